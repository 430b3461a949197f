//! Converting a device file to another release, or for the reference agent.

use mtconnect::{Dialect, WriteOptions};

use super::device_file::device_file;
use crate::common::any_document::document;
use crate::common::mtconnect;

fn with_criticality(release: &str, spelling: &str) -> String {
    let configuration = format!(
        r#"<Configuration><Relationships><DeviceRelationship id="r" type="PEER" criticality="{spelling}" deviceUuidRef="robot-1"/></Relationships></Configuration>"#
    );
    device_file(
        release,
        &format!(r#"<Components><Path id="p">{configuration}</Path></Components>"#),
    )
}

#[test]
fn a_criticality_gets_the_spelling_of_the_release_or_of_the_agent() {
    let (old, new) = (
        with_criticality("1.6", "NON_CRITICAL"),
        with_criticality("2.7", "NONCRITICAL"),
    );
    for (input, options, expected) in [
        (&old, &["--release", "2.7"][..], "\"NONCRITICAL\""),
        (&new, &["--release", "1.6"], "\"NON_CRITICAL\""),
        (
            &old,
            &["--release", "2.7", "--dialect", "agent"],
            "\"NON_CRITICAL\"",
        ),
        (&new, &["--dialect", "agent"], "\"NON_CRITICAL\""),
    ] {
        let outcome = mtconnect(&[&["convert", "-"], options].concat(), input).ok();
        assert!(outcome.out.contains(expected), "{options:?}: {outcome:?}");
        assert!(
            !outcome.err.contains("criticality") && !outcome.err.contains("--dialect"),
            "{outcome:?}"
        );
    }
    let for_agent = document(&new).to_text(&WriteOptions::new().dialect(Dialect::Agent));
    assert!(for_agent.unwrap().contains("\"NON_CRITICAL\""));
}

#[test]
fn converting_for_the_agent_warns_of_what_it_would_lose() {
    let file = device_file(
        "2.0",
        r#"<DataItems><DataItem id="a" type="LOAD" category="SAMPLE" nativeUnits="PERCENT"/></DataItems>"#,
    );
    mtconnect(&["convert", "-", "--dialect", "agent"], file).fails(0, "warning[agent-loses]");
}

#[test]
fn a_reference_to_a_data_item_gets_the_form_of_the_release() {
    let file = |release: &str, reference: &str| {
        let item = r#"<DataItem id="a" type="BLOCK" category="EVENT"/>"#;
        device_file(
            release,
            &format!("<DataItems>{item}</DataItems><References>{reference}</References>"),
        )
    };
    let old = file("1.3", r#"<Reference dataItemId="a" name="up"/>"#);
    let new = file("2.7", r#"<DataItemRef idRef="a" name="up"/>"#);
    for (input, release, expected) in [(&old, "2.7", &new), (&new, "1.3", &old)] {
        let output = mtconnect(&["convert", "-", "--release", release], input)
            .ok()
            .out;
        assert_eq!(document(&output), document(expected));
    }
}
