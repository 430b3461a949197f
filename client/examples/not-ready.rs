//! Prints each tool that stops being ready to cut. The argument is the agent's URL.

use mtconnect::{Agent, ClientError, Event, FollowOptions};

fn main() -> Result<(), ClientError> {
    let url = std::env::args().nth(1).unwrap_or_default();
    let mut events = Agent::new(&url)?.follow(FollowOptions::new());
    let mut were_ready: Vec<String> = Vec::new();
    while let Some(event) = events.next() {
        if let Event::Disconnected(cause) = event {
            eprintln!("{cause}");
        } else if let Event::Assets(_) = event {
            let tools = events.tools().into_iter().filter(|tool| tool.is_ready());
            let ready: Vec<String> = tools.filter_map(|tool| tool.asset_id).collect();
            let others = were_ready.iter().filter(|id| !ready.contains(id));
            others.for_each(|id| println!("{id:?} is no longer ready"));
            were_ready = ready;
        }
    }
    Ok(())
}
