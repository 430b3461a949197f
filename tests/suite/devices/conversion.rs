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

#[test]
fn an_option_completes_the_header_for_the_xsd_of_any_release() {
    let items =
        r#"<Description/><DataItems><DataItem id="a" type="BLOCK" category="EVENT"/></DataItems>"#;
    let without_header = device_file("1.1", items);
    let with_header = without_header.replace(
        "<Devices>",
        r#"<Header sender="cell-3" bufferSize="16"/><Devices>"#,
    );
    for input in [&without_header, &with_header] {
        let plain = mtconnect(&["convert", "-", "--release", "1.4"], input);
        plain.fails(0, "help: --complete-header supplies what the header lacks");
        for release in ["1.1", "1.4", "2.7"] {
            let completed = mtconnect(
                &["convert", "-", "--release", release, "--complete-header"],
                input,
            )
            .ok();
            assert_eq!(completed.err, "");
            assert_eq!(completed.out.contains("cell-3"), input == &with_header);
            mtconnect(&["validate", "-", "--profile", "xsd"], completed.out).ok();
        }
    }

    let time = "2026-03-01T08:00:00Z";
    let both = [
        "convert",
        "-",
        "--release",
        "2.7",
        "--complete-header",
        "--device-model-change-time",
        time,
    ];
    assert!(mtconnect(&both, &without_header).ok().out.contains(time));
    let of_assets = mtconnect(&["convert", "documents/shop.xml", "--complete-header"], "");
    of_assets.fails(0, "--complete-header does not apply to assets");
}
