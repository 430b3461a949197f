//! What the reference agent has really published, for a subscriber from the start and for a late one.

use std::collections::BTreeMap;

use mtconnect::{Cause, Freshness, MirrorStatus};

use super::messages::Message;
use super::{Fed, tools};
use crate::common::{files, name, shared, text};

/// The messages of a scenario, each with its time in seconds.
fn scenario(folder: &str, number: u32) -> Vec<(f64, Message)> {
    let all = files(shared(&format!("agent/mqtt/{folder}")), ".jsonl");
    let file = all
        .iter()
        .find(|file| name(file).starts_with(&format!("{number:02}")))
        .unwrap();
    let message = |line: &str| {
        let fields: serde_json::Value = serde_json::from_str(line).unwrap();
        let field = |name: &str| fields[name].as_str().unwrap().to_owned();
        (
            fields["t"].as_f64().unwrap(),
            (field("topic"), field("payload")),
        )
    };
    text(file).lines().map(message).collect()
}

/// A subscriber from the start, and what the broker retains for a late one.
struct Replay {
    folder: &'static str,
    fed: Fed,
    retained: BTreeMap<String, String>,
}

impl Replay {
    fn new(folder: &'static str) -> Self {
        Self {
            folder,
            fed: Fed::late(&[]),
            retained: BTreeMap::new(),
        }
    }

    fn play(&mut self, number: u32) -> Vec<String> {
        let (mut events, mut clock) = (Vec::new(), 0.0);
        for (time, message) in scenario(self.folder, number) {
            events.extend(self.fed.wait(time - std::mem::replace(&mut clock, time)));
            events.extend(self.fed.live(std::slice::from_ref(&message)));
            self.retained.insert(message.0, message.1);
        }
        events.extend(self.fed.wait(2.5));
        events
    }

    fn late(&self) -> Fed {
        Fed::late(&self.retained.clone().into_iter().collect::<Vec<Message>>())
    }
}

/// The mill's freshness, three of its values, and its tools. `!` marks a list of tools that is not complete.
fn summary(fed: &Fed) -> String {
    let values =
        ["xpos", "exec", "vars"].map(|id| fed.value("mill-1", id).replace("UNAVAILABLE", "-"));
    let mark = if *fed.0.mirror_status() == MirrorStatus::Complete {
        ""
    } else {
        "!"
    };
    format!(
        "{:?} | {} | {}{mark}",
        fed.0.freshness("mill-1"),
        values.join(" "),
        tools(&fed.0)
    )
    .trim()
    .to_owned()
}

/// Plays scenarios, each with the summaries for a subscriber from the start and for a late one. Returns all events
/// of the first.
fn check(replay: &mut Replay, rows: &[(u32, &str, &str)]) -> Vec<String> {
    let mut events = Vec::new();
    let mut actual = Vec::new();
    for &(number, ..) in rows {
        events.extend(replay.play(number));
        actual.push((number, summary(&replay.fed), summary(&replay.late())));
    }
    let expected: Vec<_> = rows
        .iter()
        .map(|row| (row.0, row.1.to_owned(), row.2.to_owned()))
        .collect();
    assert_eq!(actual, expected);
    events
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn each_scenario_ends_with_what_the_adapter_sent_or_says_what_is_unknown() {
    let mut replay = Replay::new("service");
    let events = check(
        &mut replay,
        &[
            (1, "Live | - - - |", "Live | - - - |"),
            (2, "Live | - ACTIVE - |", "Behind | - - - |"),
            (
                3,
                "Live | - ACTIVE d=4 |",
                "Behind | - ACTIVE a=2 b=2.5 c=two words |",
            ),
            (4, "Live | - ACTIVE d=4 |", "Live | - ACTIVE d=4 |"),
            (
                5,
                "Live | - ACTIVE d=4 | T1 a/b",
                "Behind | - ACTIVE d=4 | T1 a/b",
            ),
            (7, "Live | - ACTIVE d=4 | T4", "Live | - ACTIVE d=4 | T4"),
            (8, "Live | - ACTIVE d=4 | T4", "Live | - ACTIVE d=4 | T4"),
            (9, "Live | - - - | T4", "Behind | - - - | T4"),
            (10, "Stale | - - - | T4?!", "Stale | - - - | T4?!"),
            (12, "Live | - - - |", "Live | - - - |"),
        ],
    );
    let notices: Vec<&String> = events
        .iter()
        .filter(|event| {
            [
                "gap",
                "restart",
                "connected",
                "disconnected",
                "warning",
                "unreadable",
            ]
            .iter()
            .any(|word| event.starts_with(word))
        })
        .collect();
    assert_eq!(
        notices,
        [
            "connected",
            "disconnected: the agent agent-1 is not available, so its values are stale",
            "restart",
            "connected"
        ]
    );
    assert_eq!(
        events
            .iter()
            .filter(|event| event.starts_with("xpos"))
            .collect::<Vec<_>>()[1..4],
        ["xpos 1.5", "xpos 2.123456789", "xpos 0.0000001"]
    );

    // The broker restarts, and has retained nothing.
    replay.fed.0.failed(Cause::Connection("reset".to_owned()));
    replay.fed.retained(&[]);
    replay.retained.clear();
    let events = check(
        &mut replay,
        &[
            (14, "Live | 79 - - | T5", "Behind | 79 - - | T5"),
            (15, "Stale | 79 - - | T5?!", "Stale | 79 - - | T5?!"),
        ],
    );
    assert!(events.contains(&"gap".to_owned()) && events.contains(&"xpos 78".to_owned()));
    assert_eq!(
        events
            .iter()
            .filter(|event| event.ends_with("rate 0.2"))
            .count(),
        2,
        "a repeated sample counts once"
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_recorded_late_subscribers_get_no_tool_that_is_gone() {
    for (number, expected) in [
        (6, "Behind | - ACTIVE d=4 | T1 a/b"),
        (11, "Stale | - - - | T4?!"),
        (13, "Live | - - - |"),
    ] {
        let retained: Vec<Message> = scenario("service", number)
            .into_iter()
            .map(|(_, message)| message)
            .collect();
        assert_eq!(summary(&Fed::late(&retained)), expected);
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn evictions_and_an_agent_that_the_broker_keeps_dropping() {
    let mut replay = Replay::new("service");
    replay.play(1);
    let events = check(
        &mut replay,
        &[
            (16, "Live | - - - | B C", "Behind | - - - | A? B? C!"),
            (17, "Stale | - - - | B? C?!", "Stale | - - - | A? B? C?!"),
        ],
    );
    assert!(!events.contains(&"connected".to_owned()));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn json_version_1_is_followed_alike() {
    let mut replay = Replay::new("service-json1");
    let events = check(
        &mut replay,
        &[
            (1, "Live | - - - |", "Live | - - - |"),
            (2, "Live | - ACTIVE - |", "Behind | - - - |"),
            (
                5,
                "Live | - ACTIVE - | T1 a/b",
                "Behind | - ACTIVE - | T1 a/b",
            ),
        ],
    );
    assert!(
        !events
            .iter()
            .any(|event| event == "gap" || event.starts_with("warning"))
    );
    assert_eq!(
        replay.fed.0.machines().unwrap()[0].freshness(),
        Some(Freshness::Live)
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_recorded_entity_sink_is_named() {
    assert!(Replay::new("entity").play(1)[0].contains("MqttEntitySink"));
}
