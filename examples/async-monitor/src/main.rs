//! Follows several agents at once, and prints each warning and fault as it comes and goes.
//!
//! Usage: async-monitor URL...

use std::collections::BTreeSet;

use mtconnect::streams::State;
use mtconnect::{AsyncAgent, ClientError, Event, FollowOptions, printable};
use tokio::task::JoinSet;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), ClientError> {
    let mut monitors: JoinSet<()> = JoinSet::new();
    for url in std::env::args().skip(1) {
        monitors.spawn(monitor(AsyncAgent::new(&url)?));
    }
    monitors.join_all().await;
    Ok(())
}

async fn monitor(agent: AsyncAgent) {
    let say = |text: &str| println!("{}: {}", agent.url(), printable(text));
    let mut following = agent.follow(FollowOptions::new().assets(false));
    let mut earlier: BTreeSet<String> = BTreeSet::new();

    while let Some(event) = following.next().await {
        match event {
            Event::Connected => say("connected"),
            Event::Disconnected(cause) => {
                say(&format!("disconnected, so faults are not seen: {cause}"))
            }
            Event::Gap | Event::Restart => say("faults may have come and gone unseen"),
            Event::Unreadable(_) => say("an observation cannot be read, and may be a fault"),
            _ => {}
        }
        let present = alarms(following.state());
        for alarm in present.difference(&earlier) {
            say(alarm);
        }
        for alarm in earlier.difference(&present) {
            say(&format!("no longer reported: {alarm}"));
        }
        earlier = present;
    }
}

fn alarms(state: &State) -> BTreeSet<String> {
    state
        .active_conditions()
        .map(|(device, condition)| {
            format!("{device}/{} {}", condition.data_item_id, condition.value)
        })
        .collect()
}
