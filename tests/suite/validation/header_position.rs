//! The rules that involve the header hold wherever the header stands.

use mtconnect::{ReadOptions, streams};
use serde_json::Value as Json;

use crate::common::any_document;
use crate::common::any_document::{findings, machine, probe};
use crate::common::{files, fixture, mtconnect, name, rule_ids, text};

/// The document with its header as the last child of the root. `None` if it has no header.
fn with_header_last(xml: &str) -> Option<String> {
    let document = roxmltree::Document::parse(xml).ok()?;
    let mut children = document.root_element().children();
    let header = children.find(|child| child.has_tag_name("Header"))?.range();
    let end = xml.rfind("</")?;
    let pieces = [
        &xml[..header.start],
        &xml[header.end..end],
        &xml[header],
        &xml[end..],
    ];
    Some(pieces.concat())
}

/// The sorted rule ids, without the warning that the XSD wants the header first.
fn sorted_rules(xml: &str, flags: &[&str]) -> Vec<String> {
    let arguments = [&["validate", "-", "--format", "json"], flags].concat();
    let mut rules = Vec::new();
    for line in mtconnect(&arguments, xml).out.lines() {
        let finding: Json = serde_json::from_str(line).unwrap();
        let is_at_header = finding["path"].as_str().unwrap().ends_with("/Header");
        if !(finding["rule"] == "element-order" && is_at_header) {
            rules.push(finding["rule"].as_str().unwrap().to_owned());
        }
    }
    rules.sort();
    rules
}

#[test]
fn every_rule_fixture_gives_the_same_rules_with_its_header_last() {
    let mut compared = 0;
    for folder in ["rules", "devices-rules", "streams-rules", "errors-rules"] {
        for file in files(fixture(folder), ".xml") {
            let xml = text(&file);
            let Some(moved) = with_header_last(&xml) else {
                continue;
            };
            let flags = super::other_rules::flags(name(&file).split('.').next().unwrap());
            assert_eq!(
                sorted_rules(&moved, flags),
                sorted_rules(&xml, flags),
                "{file:?}"
            );
            compared += 1;
        }
    }
    assert!(compared > 60, "only {compared} fixtures have a header");
}

fn stale_current() -> String {
    machine("current.xml")
        .replace(r#"lastSequence="20""#, r#"lastSequence="5""#)
        .replace(r#"nextSequence="21""#, r#"nextSequence="6""#)
}

#[test]
fn a_stale_last_sequence_is_one_finding_with_a_count() {
    for xml in [stale_current(), with_header_last(&stale_current()).unwrap()] {
        let found = findings(&xml, &ReadOptions::new());
        assert_eq!(rule_ids(&found), ["sequence-range"]);
        assert_eq!(
            found[0].message,
            "`lastSequence` is 5, and 12 observations have higher sequences, up to 17"
        );
        let forgetful = findings(&xml, &ReadOptions::new().forget_ids(true));
        assert_eq!(rule_ids(&forgetful), ["sequence-range"]);
    }
}

#[test]
fn a_header_that_comes_last_in_json_is_checked_too() {
    let xml = stale_current().replace(r#"instanceId="17""#, r#"instanceId="18""#);
    let json: Json =
        serde_json::from_str(&any_document::rewritten(&xml, mtconnect::Format::JsonV2)).unwrap();
    let root = &json["MTConnectStreams"];
    let moved = format!(
        r#"{{"MTConnectStreams": {{"Streams": {}, "Header": {}}}}}"#,
        root["Streams"], root["Header"]
    );
    let found: Vec<_> = streams::validate_against(moved.as_bytes(), &probe(), &ReadOptions::new())
        .map(Result::unwrap)
        .collect();
    assert_eq!(rule_ids(&found), ["probe-stale", "sequence-range"]);
}
