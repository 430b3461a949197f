//! Which assets a subscriber believes in.

use mtconnect::MirrorStatus;

use super::messages::{CELL, Publisher};
use super::{Fed, tools};

#[test]
fn retained_tools_are_checked_against_the_count() {
    for (count, added, expected, is_complete) in [
        ("2", "UNAVAILABLE", "A B", true),
        ("1", "UNAVAILABLE", "A? B?", false),
        ("1", "B", "B", true),
        ("0", "UNAVAILABLE", "", true),
        ("0", "B", "A? B?", false),
        ("3", "B", "A B", false),
    ] {
        let fed = Fed::late(&CELL.at(9).connecting(
            &["A", "B"],
            3,
            &[(1, "added", added), (2, "count", count)],
        ));
        assert_eq!(tools(&fed.0), expected, "{count} {added}");
        assert_eq!(
            *fed.0.mirror_status() == MirrorStatus::Complete,
            is_complete,
            "{count} {added}"
        );
    }
}

#[test]
fn a_retained_tool_without_a_count_says_why_it_is_not_ready() {
    let fed = Fed::late(&CELL.at(9).connecting(&["A"], 2, &[(1, "x", "1")]));
    assert!(
        fed.0.tools()[0].obstacles()[0]
            .to_string()
            .starts_with("may be gone: the agent publishes no asset count")
    );
}

#[test]
fn a_tool_that_comes_before_its_count_raises_no_alarm() {
    let mut fed = Fed::late(&CELL.at(9).connecting(&["A"], 2, &[(1, "count", "1")]));
    assert_eq!(fed.live(&[CELL.at(10).tool("B")]), ["assets +B"]);
    fed.wait(0.5);
    fed.live(&[CELL.at(10).sample(&[(2, "added", "B"), (3, "count", "2")])]);
    assert!(fed.wait(3.0).is_empty());
    assert_eq!(tools(&fed.0), "A B");
}

#[test]
fn a_removal_that_only_an_event_tells_of_removes_the_tool() {
    let mut fed = Fed::late(&CELL.at(9).connecting(&["A", "B"], 2, &[(1, "count", "2")]));
    let events = fed.live(&[CELL
        .at(10)
        .sample(&[(2, "removed", "A"), (3, "count", "1")])]);
    assert_eq!(events.last().unwrap(), "assets -A");
    fed.live(&[CELL.at(11).tool("A")]);
    assert_eq!(tools(&fed.0), "A B");
}

#[test]
fn a_full_agent_evicts_the_tool_that_was_stored_longest_ago() {
    let small = Publisher {
        asset_buffer: 2,
        ..CELL
    };
    let mut fed = Fed::late(&small.connecting(&[], 2, &[(1, "count", "2")]));
    fed.live(&["A", "B", "A", "C"].map(|id| small.at(1).tool(id)));
    fed.wait(3.0);
    assert_eq!(
        (tools(&fed.0).as_str(), fed.0.mirror_status()),
        ("A C", &MirrorStatus::Complete)
    );

    // A late subscriber cannot tell the order of tools that were published in the same second.
    let retained = [
        small
            .at(9)
            .connecting(&["A", "B"], 3, &[(1, "added", "C"), (2, "count", "2")]),
        vec![small.at(5).tool("C")],
    ];
    assert_eq!(tools(&Fed::late(&retained.concat()).0), "A? B? C");
}

#[test]
fn a_tool_whose_last_message_is_unreadable_is_not_ready() {
    let mut fed = Fed::late(&CELL.at(9).connecting(&["A", "B"], 2, &[(1, "count", "2")]));
    fed.live(&[(CELL.tool("A").0, "junk".to_owned())]);
    assert_eq!(tools(&fed.0), "A? B");
    assert!(
        fed.0
            .mirror_status()
            .to_string()
            .contains("the asset A cannot be read")
    );
    fed.live(&[CELL.at(10).tool("A")]);
    assert_eq!(
        (tools(&fed.0).as_str(), fed.0.mirror_status()),
        ("A B", &MirrorStatus::Complete)
    );
}

#[test]
fn one_id_in_two_agents_is_told() {
    let other = Publisher {
        agent: "other",
        machine: "lathe",
        instance: 2,
        ..CELL
    };
    let fed = Fed::late(
        &[CELL, other]
            .map(|agent| agent.at(9).connecting(&["A"], 2, &[(1, "count", "1")]))
            .concat(),
    );
    assert_eq!(tools(&fed.0), "A?");
    assert!(
        fed.0
            .mirror_status()
            .to_string()
            .contains("several agents have an asset A")
    );
}

#[test]
fn a_restart_that_keeps_the_instance_id_drops_only_the_tools_of_the_old_run() {
    let mut fed = Fed::late(&[]);
    fed.live(&CELL.connecting(&["old"], 50, &[(49, "count", "1")]));
    assert_eq!(tools(&fed.0), "old");

    let events = fed.live(&CELL.connecting(&["new"], 2, &[(1, "count", "1")]));
    assert!(events.iter().any(|event| event == "restart"), "{events:?}");
    fed.wait(3.0);
    assert_eq!(
        (tools(&fed.0).as_str(), fed.0.mirror_status()),
        ("new", &MirrorStatus::Complete)
    );
}
