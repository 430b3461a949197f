//! Agents and adapters. Every server here is our own, on loopback.

mod adapter_server;
mod adapters;
mod asset_lists;
mod async_agent;
mod broker;
mod commands;
mod control;
mod data_lines;
mod data_recordings;
mod encodings;
mod examples;
mod fake_agent;
mod faults;
mod following;
mod live_adapter;
mod machine;
mod manners;
mod model;
mod options;
mod present_values;
mod recordings;
mod recovery;
mod requests;
mod running;
mod saved_streams;
mod server;
mod simulation;
mod tls;
mod wire;
mod world;

use std::time::Duration;

use mtconnect::{Event, FollowOptions, Following};

fn quickly() -> FollowOptions {
    let short = Duration::from_millis(5);
    FollowOptions::new()
        .interval(short)
        .first_pause(short)
        .heartbeat(Duration::from_secs(5))
}

/// An event in a few words.
fn describe(event: &Event) -> String {
    match event {
        Event::Observation(observed) => format!(
            "{} {}",
            observed.observation.data_item_id, observed.observation.value
        ),
        Event::Assets(changes) => {
            let ids = changes.iter().map(|change| {
                format!(
                    " {}{}",
                    if change.removed { "-" } else { "+" },
                    change.asset_id
                )
            });
            format!("assets{}", ids.collect::<String>())
        }
        Event::Disconnected(cause) => format!("disconnected: {cause}"),
        Event::Unreadable(element) => format!("unreadable {}", element.name),
        Event::ModeChanged(mode, _) => format!("mode {mode}"),
        Event::Mirror(status) => status.to_string(),
        other => format!("{other:?}").to_lowercase(),
    }
}

/// The events up to and with the one that starts so.
fn until(following: &mut Following, last: &str) -> Vec<String> {
    let mut all: Vec<String> = Vec::new();
    while !all.last().is_some_and(|text| text.starts_with(last)) {
        assert!(all.len() < 50, "{all:?}");
        all.push(describe(&following.next().unwrap()));
    }
    all
}
