//! Prints each tool that stops being ready to cut. The argument is the agent's URL.

use mtconnect::{Agent, ClientError, Event, FollowOptions};

fn main() -> Result<(), ClientError> {
    let url = std::env::args().nth(1).unwrap_or_default();
    let mut events = Agent::new(&url)?.follow(FollowOptions::new());
    let mut ready_before: Vec<String> = Vec::new();

    while let Some(event) = events.next() {
        match event {
            Event::Disconnected(cause) => eprintln!("{cause}"),
            Event::Assets(_) => {
                let mut ready_now: Vec<String> = Vec::new();
                for tool in events.tools() {
                    if tool.is_ready() {
                        ready_now.extend(tool.asset_id);
                    }
                }
                for id in &ready_before {
                    if !ready_now.contains(id) {
                        println!("{id:?} is no longer ready");
                    }
                }
                ready_before = ready_now;
            }
            _ => {}
        }
    }
    Ok(())
}
