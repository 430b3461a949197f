//! Each rule of the three documents: where it fires, where it does not, and what it says.

use mtconnect::assets::Rule;
use mtconnect::{ReadOptions, assets, devices, errors, streams};

use crate::common::any_document;
use crate::common::any_document::{findings, machine, probe};
use crate::common::{files, fixture, mtconnect, rule_ids, snapshot, text};

/// The command-line flags without which a rule does not apply.
pub(super) fn flags(rule: &str) -> &'static [&'static str] {
    match rule {
        "availability-missing" | "asset-events-missing" | "agent-missing" => &["--role", "probe"],
        "agent-stops" | "agent-loses" | "agent-drops" => &["--profile", "agent"],
        "current-repeats" | "condition-mixed" | "condition-duplicate" => &["--role", "current"],
        "observation-missing" => &["--role", "current", "--probe", "machine/probe.xml"],
        "probe-stale"
        | "unknown-device"
        | "component-mismatch"
        | "unknown-data-item"
        | "wrong-component"
        | "element-mismatch"
        | "attribute-mismatch"
        | "outside-constraints" => &["--probe", "machine/probe.xml"],
        _ => &[],
    }
}

fn check_fixtures(document: &str, all: &[Rule]) {
    let specific: Vec<_> = all
        .iter()
        .filter(|rule| !assets::rules::ALL.contains(rule))
        .collect();
    for rule in &specific {
        let trigger = format!("{document}-rules/{}.xml", rule.id);
        let validate =
            |file: &str, flags: &[&str]| mtconnect(&[&["validate", file], flags].concat(), "").out;
        let message = validate(&trigger, flags(rule.id));
        let headings: Vec<_> = message
            .lines()
            .filter_map(|line| Some(line.split_once("]: ")?.0))
            .collect();
        let heading = format!("{}[{}", rule.severity, rule.id);
        assert!(
            !headings.is_empty() && headings.iter().all(|printed| *printed == heading),
            "{message}"
        );
        snapshot!(&format!("rule_{document}_{}", rule.id), &message);
        let silence = "0 errors and 0 warnings in 1 file\n";
        assert_eq!(
            validate(&trigger.replace(".xml", ".near-miss.xml"), flags(rule.id)),
            silence
        );
        if !flags(rule.id).is_empty() {
            assert!(
                !validate(&trigger, &[]).contains(&heading),
                "{trigger} without its flags"
            );
        }
    }
    assert_eq!(
        files(fixture(&format!("{document}-rules")), "").len(),
        2 * specific.len()
    );
}

#[test]
fn each_rule_of_devices_has_a_trigger_a_near_miss_and_a_message() {
    check_fixtures("devices", devices::rules::ALL);
}

#[test]
fn each_rule_of_streams_has_a_trigger_a_near_miss_and_a_message() {
    check_fixtures("streams", streams::rules::ALL);
}

#[test]
fn each_rule_of_errors_has_a_trigger_a_near_miss_and_a_message() {
    check_fixtures("errors", errors::rules::ALL);
}

#[test]
fn json_gets_the_findings_of_its_xml() {
    for folder in ["devices-rules", "streams-rules"] {
        for file in files(fixture(folder), ".xml") {
            let xml = text(&file);
            let rules = |text: &str| rule_ids(&findings(text, &ReadOptions::new()));
            for format in [mtconnect::Format::JsonV1, mtconnect::Format::JsonV2] {
                assert_eq!(
                    rules(&any_document::rewritten(&xml, format)),
                    rules(&xml),
                    "{file:?} {format:?}"
                );
            }
        }
    }
}

#[test]
fn a_change_of_a_sound_document_breaks_just_the_rule_that_it_should() {
    let cases = [
        ("current.xml", ">8000<", ">8000,5<", "invalid-value"),
        ("current.xml", ">41<", ">many<", "invalid-value"),
        ("current.xml", ">10 20.5 -3<", ">10 20.5<", "invalid-value"),
        ("current.xml", "0.01 -0.02", "0.01 x", "invalid-value"),
        ("current.xml", "07:59:59Z<", "noon<", "invalid-value"),
        (
            "current.xml",
            r#""run""#,
            r#""run" nativeCode="7""#,
            "unknown-attribute",
        ),
        (
            "current.xml",
            r#" sampleCount="3""#,
            "",
            "missing-attribute",
        ),
        ("current.xml", r#"type="SYSTEM" "#, "", "missing-attribute"),
        (
            "current.xml",
            r#"sequence="2""#,
            r#"sequence="0""#,
            "sequence-range",
        ),
        (
            "current.xml",
            r#"bufferSize="128""#,
            r#"bufferSize="19""#,
            "sequence-header",
        ),
        (
            "error-2.5.xml",
            "Errors>",
            "Faults>",
            "errors-empty unknown-element",
        ),
        ("current.xml", "Warning", "Caution", "unknown-element"),
        ("sample.xml", "Execution", "Line", "deprecated"),
        ("sample.xml", "RotaryVelocity", "SpindleSpeed", "deprecated"),
        ("probe.xml", r#" uuid="mill-1""#, "", "missing-attribute"),
        (
            "probe.xml",
            r#"<DataItemRef idRef="speed""#,
            "<DataItemRef",
            "missing-attribute",
        ),
        (
            "probe.xml",
            "<ComponentRef",
            "<ComponentReference",
            "unknown-element",
        ),
        ("probe.xml", r#""PART_COUNT""#, r#""LINE""#, "deprecated"),
        (
            "probe.xml",
            r#""PART_COUNT""#,
            r#""PART_ASSET_ID""#,
            "not-in-release",
        ),
    ];
    for (file, old, new, expected) in cases {
        let xml = machine(file);
        assert!(xml.contains(old), "{old}");
        let changed = xml.replace(old, new);
        let mut rules = rule_ids(&findings(&changed, &ReadOptions::new()));
        rules.dedup();
        assert_eq!(rules.join(" "), expected, "{new}");
        let written = any_document::rewritten(&changed, mtconnect::Format::Xml);
        assert_eq!(
            crate::common::tree::lost(&changed, &written),
            [""; 0],
            "{new}"
        );
    }
}

#[test]
fn a_device_file_may_lack_what_its_agent_adds() {
    let mut file = probe();
    file.header = None;
    file.devices.remove(0);
    file.devices[0].data_items.clear();
    assert_eq!(file.validate(&ReadOptions::new()), []);
    let as_probe = file.validate(&ReadOptions::new().role(mtconnect::Role::Probe));
    assert!(rule_ids(&as_probe).contains(&"missing-element"));

    let current: streams::Document = machine("current.xml").parse().unwrap();
    let options = ReadOptions::new().role(mtconnect::Role::Current);
    assert_eq!(current.validate_against(&file, &options), []);
    assert_eq!(current.validate_against(&probe(), &options), []);
}

#[test]
fn a_rule_says_whether_it_is_about_the_agent_whatever_its_id_starts_with() {
    use mtconnect::{assets, devices};

    let all = assets::rules::ALL.iter().chain(devices::rules::ALL);
    let about_agent: Vec<_> = all.filter(|rule| rule.is_about_agent).collect();
    assert_eq!(
        about_agent,
        [
            &assets::rules::AGENT_REFUSES,
            &assets::rules::AGENT_DROPS,
            &devices::rules::AGENT_STOPS,
            &devices::rules::AGENT_LOSES,
            &devices::rules::AGENT_DROPS
        ]
    );
    assert_eq!(devices::rules::AGENT_MISSING.id, "agent-missing");
}
