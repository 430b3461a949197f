//! The profile `agent`, which predicts what the reference agent does with a device file.

use std::collections::HashMap;

use mtconnect::{Finding, Profile, ReadOptions, Role, devices};

use super::device_file::{deployed, device_file, with_data_item};
use crate::common::any_document::machine;
use crate::common::{mtconnect, shared, text};

fn about_agent(input: &[u8], options: ReadOptions) -> Vec<Finding> {
    let findings = devices::validate(input, &options.profile(Profile::Agent)).map(Result::unwrap);
    findings
        .filter(|finding| devices::rules::by_id(finding.rule).unwrap().is_about_agent)
        .collect()
}

/// The gravest thing that the profile predicts.
fn outcome(input: impl AsRef<[u8]>) -> &'static str {
    let findings = about_agent(input.as_ref(), ReadOptions::new());
    let is_found = |rule: &&str| findings.iter().any(|finding| finding.rule == *rule);
    let gravest = ["agent-stops", "agent-loses", "agent-drops"]
        .into_iter()
        .find(is_found);
    gravest.unwrap_or("loads")
}

/// The rows of a table with tabs, each by the names of its columns.
fn rows(path: &str) -> Vec<HashMap<String, String>> {
    let table = text(shared(path));
    let mut lines = table
        .lines()
        .map(|line| line.split('\t').map(str::to_owned));
    let names = lines.next().unwrap();
    lines
        .map(|cells| names.clone().zip(cells).collect())
        .collect()
}

#[test]
fn each_trait_of_a_data_item_has_its_outcome() {
    for (attributes, expected) in [
        (
            r#"type="NO_SUCH_TYPE" category="SAMPLE" units="FURLONG""#,
            "loads",
        ),
        (
            r#"type="LOAD" category="SAMPLE" sampleRate="5 Hz" originalId="b""#,
            "loads",
        ),
        (
            r#"type="LOAD" category="SAMPLE" sampleRate="fast""#,
            "agent-drops",
        ),
        (
            r#"type="LOAD" category="SAMPLE" representation="value""#,
            "agent-drops",
        ),
        (r#"type="LOAD" category="sample""#, "agent-loses"),
        (r#"type="LOAD""#, "agent-loses"),
        (
            r#"type="LOAD" category="SAMPLE" nativeUnits="PERCENT""#,
            "agent-loses",
        ),
        (
            r#"type="LOAD" category="SAMPLE" unit="PERCENT""#,
            "agent-loses",
        ),
        (
            r#"type="LOAD" category="SAMPLE" statistic="AVERAGE""#,
            "loads",
        ),
        (
            r#"type="PART_COUNT" category="EVENT" statistic="AVERAGE""#,
            "agent-stops",
        ),
        (
            r#"type="LOAD" category="CONDITION" representation="TABLE""#,
            "agent-stops",
        ),
        (r#"type="x:LOAD_TABLE" category="CONDITION""#, "agent-stops"),
    ] {
        assert_eq!(
            outcome(with_data_item("2.0", attributes)),
            expected,
            "{attributes}"
        );
    }
}

#[test]
fn each_trait_of_the_tree_has_its_outcome() {
    let item = r#"<DataItem id="a" type="EXECUTION" category="EVENT"/>"#;
    let lost_item = r#"<DataItem id="a" type="EXECUTION"/>"#;
    let list = format!("<DataItems>{item}</DataItems>");
    for (content, expected) in [
        (
            format!(r#"<Components><Pump id="mill">{list}</Pump></Components>"#),
            "loads",
        ),
        (format!("<Description/><Description/>{list}"), "agent-drops"),
        (format!(r#"{list}<Door id="d"/>"#), "agent-drops"),
        (format!(r#"<Door id="d">{list}</Door>"#), "agent-loses"),
        (
            format!("<Components><Door>{list}</Door></Components>"),
            "agent-loses",
        ),
        (
            format!("{list}{}", list.replace("\"a\"", "\"b\"")),
            "agent-loses",
        ),
        (format!("text{list}"), "agent-loses"),
        (
            format!("<DataItems>{item}{item}</DataItems>"),
            "agent-stops",
        ),
        (
            format!("<DataItems>{item}{lost_item}</DataItems>"),
            "agent-loses",
        ),
        (list.replace("\"a\"", "\"mill_avail\""), "agent-stops"),
        (list.replace("\"a\"", "\"device_added\""), "agent-stops"),
    ] {
        assert_eq!(outcome(device_file("2.0", &content)), expected, "{content}");
    }
}

#[test]
fn what_the_agents_parser_refuses_stops_it() {
    let sound = with_data_item("2.0", r#"type="EXECUTION" category="EVENT""#);
    let mistyped = r#"<MTConnectDevices xmlns:xsi="https://www.w3.org/2001/XMLSchema-instance""#;
    for broken in [
        format!("\n<?xml version=\"1.0\"?>{sound}"),
        sound.replace("</Devices>", ""),
        sound.replace("<MTConnectDevices", mistyped),
    ] {
        let outcome = mtconnect(&["validate", "-", "--profile", "agent"], &broken);
        assert_eq!(outcome.status, 1);
        assert!(
            outcome.out.contains("error[agent-stops]"),
            "{broken}: {outcome:?}"
        );
    }
}

#[test]
fn a_lost_component_counts_its_data_items() {
    let items = r#"<DataItem id="a" type="DOOR_STATE" category="EVENT"/><DataItem id="b" type="LOCK_STATE" category="EVENT"/>"#;
    let file = device_file(
        "2.0",
        &format!(r#"<Door id="d"><DataItems>{items}</DataItems></Door>"#),
    );
    let findings = about_agent(file.as_bytes(), ReadOptions::new());
    assert_eq!(findings.len(), 1);
    assert!(
        findings[0]
            .message
            .contains("`Door` `d` with its 2 data items"),
        "{findings:?}"
    );
}

#[test]
fn a_probe_is_not_judged_as_a_device_file() {
    let probe = machine("probe.xml");
    assert_eq!(outcome(&probe), "agent-loses");
    assert_eq!(
        about_agent(probe.as_bytes(), ReadOptions::new().role(Role::Probe)),
        []
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn each_recorded_case_has_the_outcome_that_it_had_in_the_agent() {
    let cases = rows("agent/device-files/expected.tsv");
    assert!(cases.len() >= 60);
    for case in cases {
        let expected = match case["outcome"].as_str() {
            "stops" => "agent-stops",
            "drops-device" | "drops-item" => "agent-loses",
            "drops-part" => "agent-drops",
            other => other,
        };
        let file = shared("agent/device-files").join(&case["file"]);
        assert_eq!(outcome(std::fs::read(file).unwrap()), expected, "{case:?}");
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn each_deployed_file_has_the_outcome_that_it_had_in_the_agent() {
    let records = rows("deployed/device-files/SOURCES.tsv");
    assert_eq!(records.len(), deployed().len());
    for record in records {
        let is_complete = record["missing_ids"].is_empty() && record["missing_devices"].is_empty();
        // The records do not say whether a smaller part was left out.
        let expected: &[&str] = match record["verdict"].as_str() {
            "refuses" => &["agent-stops"],
            _ if is_complete => &["loads", "agent-drops"],
            _ => &["agent-loses"],
        };
        let file = shared("deployed/device-files").join(&record["file"]);
        let found = outcome(std::fs::read(file).unwrap());
        assert!(expected.contains(&found), "{found}: {record:?}");
    }
}
