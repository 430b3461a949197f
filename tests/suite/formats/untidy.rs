//! Devices and Streams documents with the traits of real files.

use mtconnect::{Format, ReadOptions, devices, streams};

use crate::common::any_document;
use crate::common::any_document::{findings, machine, rewritten};
use crate::common::{rule_ids, tree};

#[test]
fn a_stream_that_lacks_an_attribute_keeps_its_observations() {
    for attribute in [
        r#" componentId="control""#,
        r#" component="Controller""#,
        r#" uuid="mill-1""#,
        r#" name="Mill""#,
    ] {
        let xml = machine("current.xml").replacen(attribute, "", 1);
        assert_eq!(
            rule_ids(&findings(&xml, &ReadOptions::new())),
            ["missing-attribute"]
        );
        let document: streams::Document = xml.parse().unwrap();
        assert_eq!(document.observations().count(), 16);
        assert_eq!(
            streams::State::from(&document).active_conditions().count(),
            2
        );

        // Nothing is lost, and no attribute is invented.
        let written = rewritten(&xml, Format::Xml);
        assert_eq!(tree::lost(&xml, &written), [""; 0]);
        assert_eq!(tree::lost(&written, &xml), [""; 0]);
    }
}

#[test]
fn a_device_without_an_id_keeps_its_data_items() {
    let xml = machine("probe.xml").replace(r#"<Device id="mill""#, "<Device");
    assert_eq!(
        rule_ids(&findings(&xml, &ReadOptions::new())),
        ["missing-attribute"]
    );
    let document: devices::Document = xml.parse().unwrap();
    assert!(
        document
            .device("Mill")
            .unwrap()
            .data_item("speed")
            .is_some()
    );
    assert_eq!(tree::lost(&rewritten(&xml, Format::Xml), &xml), [""; 0]);
}

#[test]
fn a_heartbeat_is_valid_in_every_release() {
    for release in streams::RELEASES {
        let xml = format!(
            r#"<MTConnectStreams xmlns="urn:mtconnect.org:MTConnectStreams:{release}">
                 <Header creationTime="2026-03-01T08:00:10Z" sender="cell-3" instanceId="17" version="1"
                   bufferSize="128" firstSequence="1" lastSequence="20" nextSequence="21"/>
                 <Streams/>
               </MTConnectStreams>"#
        );
        let as_sample = ReadOptions::new().role(mtconnect::Role::Sample);
        assert_eq!(findings(&xml, &as_sample), [], "{release}");
    }
}

#[test]
fn any_release_under_the_old_domain_is_read_with_a_warning() {
    for file in ["probe.xml", "current.xml", "error-2.7.xml"] {
        let xml = machine(file).replace("urn:mtconnect.org:", "urn:mtconnect.com:");
        let found = findings(&xml, &ReadOptions::new());
        assert_eq!(rule_ids(&found), ["unknown-release"], "{file}");
        assert!(found[0].message.ends_with("is read as release 2.7"));
        assert_eq!(
            any_document::value(&xml),
            any_document::value(&machine(file))
        );
    }
}

#[test]
fn a_count_past_64_bits_is_written_as_it_came() {
    for count in [
        "12345678901234567891",
        "-12345678901234567891.0",
        "9007199254740993",
    ] {
        let xml = machine("current.xml").replace(">41<", &format!(">{count}<"));
        for format in crate::common::FORMATS {
            assert!(
                rewritten(&xml, format).contains(count),
                "{count} {format:?}"
            );
        }
    }
}

#[test]
fn what_came_as_a_json_number_stays_one() {
    let with_strings = rewritten(&machine("current.xml"), Format::JsonV1);
    assert!(with_strings.contains(r#""value":"41""#));
    let with_numbers = with_strings
        .replace(r#""value":"41""#, r#""value":41"#)
        .replace(r#""value":"ECO""#, r#""value":-9.5"#);
    let document: streams::Document = with_numbers.parse().unwrap();
    let converted = document
        .convert(mtconnect::Release::new(2, 5))
        .unwrap()
        .value;
    for document in [document, converted] {
        let options = mtconnect::WriteOptions::new().format(Format::JsonV2);
        let json = document.to_text(&options).unwrap();
        assert!(
            json.contains(r#""value":41"#) && json.contains(r#""value":-9.5"#),
            "{json}"
        );
    }
    assert!(rewritten(&with_strings, Format::JsonV2).contains(r#""value":"41""#));
}

#[test]
fn the_json_of_an_agent_of_1_7_is_read() {
    let json = r#"{"MTConnectDevices": {"schemaVersion": "1.7", "Devices": [{"Device": {
        "id": "lathe", "name": "Lathe", "uuid": "lathe-1",
        "Description": {"model": "L2", "text": "Bay 4"},
        "DataItems": [{"DataItem": {
            "id": "mode", "type": "ROTARY_MODE", "category": "EVENT",
            "Source": {"text": "cmode"},
            "Constraints": {"value": ["SPINDLE", "INDEX"]}
        }}]}}]}}"#;
    assert_eq!(findings(json, &ReadOptions::new()), []);
    let xml = rewritten(json, Format::Xml);
    for expected in [
        r#"<Description model="L2">Bay 4</Description>"#,
        "<Source>cmode</Source>",
        "<Value>SPINDLE</Value>",
        "<Value>INDEX</Value>",
    ] {
        assert!(xml.contains(expected), "{expected}: {xml}");
    }
}

#[test]
fn an_attribute_that_is_called_text_stays_one_through_json() {
    for element in ["<Source>", "<ResetTrigger>"] {
        let xml = machine("probe.xml").replace(element, &element.replace('>', r#" text="a">"#));
        let through_json = rewritten(&rewritten(&xml, Format::JsonV1), Format::Xml);
        assert_eq!(tree::lost(&xml, &through_json), [""; 0], "{element}");
    }
}

fn against(probe: &str, current: &str) -> Vec<mtconnect::Finding> {
    streams::validate_against(
        current.as_bytes(),
        &probe.parse().unwrap(),
        &ReadOptions::new(),
    )
    .map(Result::unwrap)
    .collect()
}

#[test]
fn a_stream_is_not_blamed_for_a_data_item_that_the_probe_has_spoiled() {
    let probe = machine("probe.xml").replace(
        r#"type="EXECUTION" category="EVENT""#,
        r#"type="EXECUTION" category="event""#,
    );
    let document: devices::Document = probe.parse().unwrap();
    let unreadable = document.unreadable_data_items();
    assert_eq!(unreadable.len(), 1);
    assert_eq!(unreadable[0].attribute("id"), Some("run"));
    assert_eq!(against(&probe, &machine("current.xml")), []);
}

#[test]
fn another_instance_id_is_not_called_a_restart_where_the_probe_may_be_a_device_file() {
    let probe = machine("probe.xml");
    let agent = probe.find("<Agent").unwrap()..probe.find("<Device ").unwrap();
    let device_file = probe.replace(&probe[agent], "");
    let current = machine("current.xml").replace(r#"instanceId="17""#, r#"instanceId="18""#);
    let hint = |probe: &str| against(probe, &current)[0].hint.clone().unwrap();
    assert!(hint(&device_file).starts_with("if the probe is a device file"));
    assert!(hint(&probe).starts_with("the agent has restarted"));
}

const BARE_DEVICE: &str = r#"<Device id="saw" name="Saw" uuid="saw-1"><DataItems>
    <DataItem id="up" type="AVAILABILITY" category="EVENT"/></DataItems></Device>"#;

#[test]
fn a_bare_device_is_read_and_stays_bare_in_every_format() {
    assert_eq!(findings(BARE_DEVICE, &ReadOptions::new()), []);
    for format in crate::common::FORMATS {
        let written = rewritten(BARE_DEVICE, format);
        assert!(
            !written.contains("<MTConnectDevices") && !written.contains("Devices\""),
            "{written}"
        );
        let parsed = devices::read(written.as_bytes()).unwrap();
        assert_eq!((parsed.is_bare, parsed.findings), (true, vec![]));
        assert!(
            parsed
                .value
                .device("Saw")
                .unwrap()
                .data_item("up")
                .is_some()
        );
        assert_eq!(
            rewritten(&written, Format::Xml),
            rewritten(BARE_DEVICE, Format::Xml)
        );
    }
    let converted = any_document::converted(BARE_DEVICE, mtconnect::Release::new(1, 3));
    assert!(
        converted.starts_with("<Device") && converted.contains("MTConnectDevices:1.3"),
        "{converted}"
    );
}

#[test]
fn the_rules_of_devices_hold_for_a_bare_one() {
    let faulty = BARE_DEVICE.replace(r#"id="up""#, r#"id="saw" colour="red""#);
    let found = findings(&faulty, &ReadOptions::new());
    assert_eq!(rule_ids(&found), ["duplicate-id", "unknown-attribute"]);
    assert_eq!(found[1].path, "/Device/DataItems/DataItem/@colour");
}

#[test]
fn a_bare_device_that_gains_a_second_is_written_as_a_document() {
    let mut document: devices::Document = BARE_DEVICE.parse().unwrap();
    document.devices.push(document.devices[0].clone());
    assert_eq!(document.to_xml().unwrap().matches("<Device ").count(), 2);
}

#[test]
fn a_conversion_reports_the_reference_that_it_breaks_and_not_one_that_was_broken() {
    let xml = r#"<MTConnectDevices xmlns="urn:mtconnect.org:MTConnectDevices:2.7"><Devices>
      <Device id="cart" name="Cart" uuid="cart-1"><DataItems>
        <DataItem id="up" type="AVAILABILITY" category="EVENT"><Source dataItemId="nothing"/></DataItem>
        <DataItem id="battery" type="BATTERY_STATE" category="EVENT"/>
        <DataItem id="low" type="SYSTEM" category="CONDITION"><Source dataItemId="battery"/></DataItem>
      </DataItems></Device></Devices></MTConnectDevices>"#;
    let document: devices::Document = xml.parse().unwrap();
    let conversion = document.convert(mtconnect::Release::new(1, 5)).unwrap();
    assert_eq!(conversion.lost.len(), 1);
    assert_eq!(rule_ids(&conversion.lacking), ["dangling-reference"]);
    assert!(conversion.lacking[0].message.contains("`battery`"));

    let arguments = ["convert", "-", "--release", "1.5", "--allow-loss"];
    let outcome = crate::common::mtconnect(&arguments, xml).ok();
    assert!(
        outcome.err.contains("warning[dangling-reference]"),
        "{}",
        outcome.err
    );
}

#[test]
fn a_finding_names_what_is_missing_as_data() {
    let xml = machine("current.xml").replace(r#" componentId="control""#, "");
    assert_eq!(
        findings(&xml, &ReadOptions::new())[0].subject.as_deref(),
        Some("componentId")
    );
}
