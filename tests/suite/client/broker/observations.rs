//! What a subscriber makes of currents, samples and availability.

use mtconnect::{Cause, Format, Freshness, Subscription};

use super::messages::{CELL, Publisher};
use super::{Fed, tools};
use crate::common::any_document::rewritten;

const NOTHING: [&str; 0] = [];
const OTHER: Publisher = Publisher {
    agent: "other",
    machine: "lathe",
    ..CELL
};

fn started() -> Fed {
    Fed::late(&CELL.connecting(&[], 2, &[(1, "x", "1")]))
}

#[test]
fn a_current_that_overtakes_its_sample_is_no_gap() {
    let mut fed = started();
    assert_eq!(fed.live(&CELL.currents(4, &[(3, "x", "3")])), NOTHING);
    assert_eq!(fed.wait(0.5), NOTHING);
    assert_eq!(
        fed.live(&[CELL.sample(&[(4, "x", "4"), (2, "x", "2"), (3, "x", "3")])]),
        ["x 2", "x 3", "x 4"]
    );
    assert_eq!(fed.wait(5.0), NOTHING);
    assert_eq!(fed.value("mill", "x"), "4");
}

#[test]
fn a_current_reveals_a_lost_sample() {
    let mut fed = started();
    fed.live(&CELL.currents(4, &[(3, "x", "3")]));
    assert_eq!(fed.wait(2.0), ["gap", "x 3"]);
    assert_eq!(fed.live(&[CELL.sample(&[(3, "x", "3")])]), NOTHING);
}

#[test]
fn a_lost_sample_that_cleared_a_fault_is_a_gap() {
    let mut fed = Fed::late(&CELL.connecting(
        &[],
        3,
        &[(1, "system", "Fault A"), (2, "system", "Fault B")],
    ));
    fed.live(&[CELL.sample(&[(4, "x", "4")])]);
    fed.live(&CELL.currents(5, &[(2, "system", "Fault B"), (4, "x", "4")]));
    assert_eq!(fed.wait(2.0)[0], "gap");
    assert_eq!(fed.0.state().active_conditions().count(), 1);
}

#[test]
fn both_json_versions_give_the_same_events() {
    let messages = CELL
        .at(9)
        .connecting(&["T1"], 3, &[(1, "x", "1.5"), (2, "count", "1")]);
    let in_version_1: Vec<_> = messages
        .iter()
        .map(
            |(topic, payload)| match payload.starts_with(r#"{"MTConnect"#) {
                true => (topic.clone(), rewritten(payload, Format::JsonV1)),
                false => (topic.clone(), payload.clone()),
            },
        )
        .collect();
    let events = Fed::new(Subscription::new()).retained(&messages);
    assert_eq!(
        events,
        [
            "connected",
            "probe",
            "x 1.5",
            "count CuttingTool=1",
            "assets +T1"
        ]
    );
    assert_eq!(
        Fed::new(Subscription::new()).retained(&in_version_1),
        events
    );
}

#[test]
fn one_of_two_agents_with_the_same_instance_id_dies_and_restarts() {
    let mut fed = Fed::late(
        &[
            CELL.at(9)
                .connecting(&["T1"], 3, &[(1, "x", "1"), (2, "count", "1")]),
            OTHER
                .at(9)
                .connecting(&["L1"], 9, &[(7, "x", "7"), (8, "count", "1")]),
        ]
        .concat(),
    );
    assert_eq!(
        fed.live(&[OTHER.availability("UNAVAILABLE")])[..2],
        [
            "disconnected: the agent other is not available, so its values are stale",
            "assets +L1"
        ]
    );
    let machines = fed.0.machines().unwrap();
    let freshness: Vec<_> = machines
        .iter()
        .map(|machine| machine.freshness().unwrap())
        .collect();
    assert_eq!(freshness, [Freshness::Stale, Freshness::Live]);
    assert_eq!(tools(&fed.0), "L1? T1");

    let events = fed.live(
        &Publisher {
            instance: 2,
            ..OTHER
        }
        .at(20)
        .connecting(&[], 2, &[(1, "x", "0")]),
    );
    assert_eq!(events[..2], ["restart", "connected"]);
    assert_eq!(
        [
            fed.value("mill", "x"),
            fed.value("lathe", "x"),
            fed.value("lathe", "count")
        ],
        ["1", "0", "none"]
    );
    assert_eq!(tools(&fed.0), "T1");
}

#[test]
fn an_agent_that_dies_without_a_will_is_found_by_its_silence() {
    let mut fed = started();
    assert_eq!(fed.wait(29.0), NOTHING);
    assert!(fed.wait(2.0)[0].contains("has published nothing"));
    assert_eq!(fed.0.freshness("mill"), Freshness::Stale);
    assert_eq!(
        fed.live(&CELL.currents(2, &[(1, "x", "1")]))[0],
        "connected"
    );
    assert_eq!(fed.0.freshness("mill"), Freshness::Live);
}

#[test]
fn a_live_current_outweighs_a_will_that_came_late() {
    let mut fed = started();
    fed.live(&[CELL.availability("UNAVAILABLE")]);
    assert_eq!(
        fed.live(&CELL.currents(2, &[(1, "x", "1")]))[0],
        "connected"
    );
    assert_eq!(fed.0.freshness("mill"), Freshness::Live);
}

#[test]
fn what_is_missed_while_the_connection_is_broken_is_a_gap() {
    let mut fed = started();
    fed.0.failed(Cause::Connection("reset".to_owned()));
    assert_eq!(fed.events()[0], "disconnected: reset");
    let retained = [
        CELL.connecting(&[], 2, &[(1, "x", "1")]),
        vec![CELL.sample(&[(5, "x", "5")])],
    ]
    .concat();
    assert_eq!(fed.retained(&retained)[..3], ["connected", "gap", "x 5"]);
    assert_eq!(fed.0.freshness("mill"), Freshness::Behind);
    assert_eq!(fed.live(&CELL.currents(6, &[(5, "x", "5")])), NOTHING);
    assert_eq!(fed.0.freshness("mill"), Freshness::Live);
}

#[test]
fn a_device_of_an_earlier_run_is_left_out() {
    let sold = Publisher {
        machine: "sold",
        ..CELL
    }
    .connecting(&["S1"], 2, &[(1, "x", "9")]);
    let present = Publisher {
        instance: 2,
        ..CELL
    }
    .connecting(&[], 2, &[(1, "x", "1")]);
    let mut fed = Fed::new(Subscription::new());
    let events = fed.retained(&[&sold[1..3], &sold[4..], &present[..]].concat());
    assert!(
        events
            .iter()
            .any(|event| event.contains("sold is left out")),
        "{events:?}"
    );
    assert_eq!(
        [
            fed.value("sold", "x"),
            fed.value("mill", "x"),
            tools(&fed.0)
        ],
        ["none", "1", ""]
    );
}

#[test]
fn a_prefix_and_a_device_narrow_what_is_followed() {
    let both = [
        CELL.connecting(&[], 2, &[(1, "x", "1")]),
        OTHER.connecting(&[], 9, &[(7, "x", "7")]),
    ]
    .concat();
    let prefixed: Vec<_> = both
        .iter()
        .map(|(topic, payload)| (format!("plant/a/{topic}"), payload.clone()))
        .collect();
    let only = |device: &str| {
        Fed::new(
            Subscription::new()
                .prefix("plant/a")
                .device(device.to_owned()),
        )
    };
    for name in ["lathe", "LATHE"] {
        assert_eq!(
            only(name).retained(&prefixed)[..3],
            ["connected", "probe", "x 7"]
        );
    }
    assert!(
        only("saw").retained(&prefixed)[0].contains("has the device saw; they have lathe, mill")
    );
    assert!(
        only("lathe").retained(&both)[0].contains("no agent has published a current on plant/a/#")
    );
}

#[test]
fn an_empty_broker_gets_a_warning_and_then_counts_as_a_failure() {
    let mut fed = Fed::new(Subscription::new());
    assert!(fed.retained(&[])[0].starts_with("warning"));
    assert!(fed.wait(31.0)[0].starts_with("disconnected: no agent has published"));
}

#[test]
fn the_entity_sink_is_named() {
    let observation = (
        "MTConnect/Devices/mill/Observations/x".to_owned(),
        "{}".to_owned(),
    );
    assert!(
        Fed::late(&[]).live(&[observation])[0].contains("MqttEntitySink, which is not covered")
    );
}

#[test]
fn a_payload_that_is_not_mtconnect_is_reported_once() {
    for junk in [
        "hello",
        r#"{"a": 1}"#,
        "<a/>",
        "[",
        &CELL.tool("T1").1,
        &OTHER.sample(&[(2, "x", "2")]).1,
    ] {
        let mut fed = started();
        let message = ("MTConnect/Sample/mill".to_owned(), junk.to_owned());
        let events = fed.live(&[message.clone(), message]);
        assert!(
            events.len() == 1 && events[0].contains("sample/mill is left out"),
            "{events:?}"
        );
        assert_eq!(fed.0.freshness("mill"), Freshness::Behind);
    }
}

#[test]
fn an_unreadable_observation_takes_the_place_of_the_old_value() {
    let mut fed = started();
    let (topic, payload) = CELL.sample(&[(2, "x", "2")]);
    let faulty = payload.replace(r#""timestamp":"2026"#, r#""timestamp":"soon"#);
    assert_eq!(fed.live(&[(topic, faulty)]), ["unreadable Position"]);
    assert_eq!(
        (
            fed.value("mill", "x").as_str(),
            fed.0.state().unreadable().count()
        ),
        ("none", 1)
    );
}

#[test]
fn a_new_probe_is_a_change_of_the_model() {
    let (topic, payload) = CELL.probe();
    assert_eq!(
        started().live(&[(topic, payload.replace("POSITION", "LENGTH"))]),
        ["modelchanged", "probe"]
    );
}
