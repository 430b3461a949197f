//! The binary `mtconnect`.

use serde_json::{Value as Json, json};

use crate::common::any_document;
use crate::common::any_document::machine;
use crate::common::{assets, files, fixture, mtconnect, snapshot};

fn json_of(arguments: &[&str]) -> Json {
    serde_json::from_str(&mtconnect(arguments, "").ok().out).unwrap()
}

#[test]
fn a_probe_is_a_tree_and_a_stream_a_table() {
    snapshot!(
        "show_probe",
        &mtconnect(&["show", "machine/probe.xml"], "").ok().out,
    );
    snapshot!(
        "show_current",
        &mtconnect(
            &[
                "show",
                "machine/current.xml",
                "--probe",
                "machine/probe.xml",
            ],
            "",
        )
        .ok()
        .out,
    );
    snapshot!(
        "show_sample_csv",
        &mtconnect(&["show", "machine/sample.xml", "--format", "csv"], "")
            .ok()
            .out,
    );
    assert_eq!(
        mtconnect(&["show", "machine/error-2.7.xml"], "").ok().out,
        "OUT_OF_RANGE: from must be below 30\nNO_DEVICE: no such lathe\n"
    );
    assert!(
        mtconnect(&["show", "machine/probe.xml", "--device", "agent-1"], "")
            .ok()
            .out
            .ends_with("1 device, 1 data item\n")
    );
    mtconnect(&["show", "machine", "--format", "csv"], "").fails(2, "different kinds of document");
}

#[test]
fn a_machine_cannot_steer_the_terminal() {
    for (file, text) in [
        ("probe.xml", "Srpm"),
        ("current.xml", "Oil is low"),
        ("error-2.5.xml", "lathe"),
    ] {
        for format in ["table", "csv", "json"] {
            let shown = mtconnect(
                &["show", "-", "--format", format],
                machine(file).replace(text, "a&#x9b;2J"),
            )
            .ok()
            .out;
            assert!(shown.contains("2J") && !shown.contains('\u{9b}'), "{shown}");
        }
    }
}

#[test]
fn observations_and_types_have_their_fixed_fields_in_json() {
    let rows = json_of(&["show", "machine/current.xml", "--format", "json"]);
    let fixed = |row: &Json, keys: &[&str]| {
        Json::from_iter(keys.iter().map(|key| row.get(key).unwrap().clone()))
    };
    let keys = [
        "deviceUuid",
        "componentId",
        "dataItemId",
        "type",
        "sequence",
        "timestamp",
        "value",
    ];
    assert_eq!(
        fixed(&rows[3], &keys),
        json!([
            "mill-1",
            "c",
            "speed",
            "ROTARY_VELOCITY",
            5,
            "2026-03-01T08:00:00Z",
            8000.0
        ])
    );
    assert_eq!(fixed(&rows[4], &["value"]), json!([null]));
    assert_eq!(
        rows[14]["value"],
        json!({"G54": {"X": "1", "Y": "2"}, "G55": {"X": "5"}})
    );

    let types = json_of(&["types", "--format", "json"]);
    let door = types
        .as_array()
        .unwrap()
        .iter()
        .find(|row| row["name"] == "DOOR_STATE")
        .unwrap();
    assert_eq!(
        fixed(
            door,
            &["element", "category", "units", "subTypes", "values"]
        ),
        json!([
            "DoorState",
            "EVENT",
            null,
            [],
            ["OPEN", "CLOSED", "UNLATCHED"]
        ])
    );
    assert!(
        mtconnect(&["types"], "")
            .ok()
            .out
            .contains("Whether a door is open")
    );
}

#[test]
fn each_document_converts_and_a_loss_needs_consent() {
    for file in ["probe.xml", "current.xml", "error-2.7.xml"] {
        let path = format!("machine/{file}");
        let json = mtconnect(&["convert", &path, "--to", "json-v1"], "")
            .ok()
            .out;
        assert_eq!(
            any_document::value(&mtconnect(&["convert", "-", "--to", "xml"], json).ok().out),
            any_document::value(&machine(file))
        );
        let refused =
            mtconnect(&["convert", &path, "--release", "1.1"], "").fails(1, "error[lost]");
        assert_eq!(refused.out, "");
        assert!(
            mtconnect(&["convert", &path, "--release", "1.1", "--allow-loss"], "")
                .ok()
                .out
                .contains(":1.1\"")
        );
    }
    mtconnect(&["convert", "documents/shop.xml", "--release", "1.1"], "")
        .fails(1, "release 1.1 has no assets");
}

#[test]
fn the_second_name_takes_assets_alone() {
    for command in ["validate", "show", "convert"] {
        let arguments = [command, "documents/shop.xml"];
        assert_eq!(mtconnect(&arguments, "").out, assets(&arguments, "").out);
        let refused = assets(&[command, "machine/probe.xml"], "");
        assert!(refused.status == 1 && (refused.out + &refused.err).contains("wrong-document"));
    }
    assets(&["types"], "").fails(2, "unrecognized subcommand");
    assets(&["explain", "probe-stale"], "").fails(2, "there is no rule");
    assert!(
        mtconnect(&["explain", "probe-stale"], "")
            .ok()
            .out
            .contains("instanceId")
    );
    mtconnect(
        &[
            "validate",
            "machine/current.xml",
            "--probe",
            "machine/sample.xml",
        ],
        "",
    )
    .fails(1, "not `MTConnectDevices`");
}

#[test]
fn one_type_is_described_by_its_name_in_any_case_or_by_its_element() {
    let described = |name: &str| {
        let mut command = crate::common::binary("mtconnect");
        crate::common::Outcome::of(command.args(["types", name]).env("COLUMNS", "80"), b"")
    };
    snapshot!(
        "one_type",
        ["execution", "SpindleSpeed"]
            .map(|name| described(name).ok().out)
            .join("\n")
    );
    described("EXECUTON").fails(2, "there is no type `EXECUTON`; did you mean `EXECUTION`?");
    let json = mtconnect(&["types", "LOAD", "--format", "json"], "")
        .ok()
        .out;
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&json).unwrap()["units"],
        "PERCENT"
    );
}

#[test]
fn the_csv_of_a_stream_has_a_byte_order_mark_if_any_text_in_it_is_not_ascii() {
    let block = |sequence: u32, name: &str, text: &str| {
        format!(
            "<Block dataItemId='b' name='{name}' sequence='{sequence}' timestamp='2026-03-01T08:00:00Z'>{text}</Block>"
        )
    };
    let has_mark = |component: &str, last: String| {
        let stream = |id: &str, events: &str| {
            format!(
                "<ComponentStream component='Path' componentId='{id}'><Events>{events}</Events></ComponentStream>"
            )
        };
        let streams =
            stream("p", &block(1, "n", "G1")) + &stream(component, &(block(2, "n", "G1") + &last));
        let sample = format!(
            "<MTConnectStreams><Streams><DeviceStream name='d' uuid='d'>{streams}</DeviceStream></Streams></MTConnectStreams>"
        );
        let csv = mtconnect(&["show", "--format", "csv", "-"], sample).out;
        assert_eq!(csv.lines().count(), 4);
        csv.starts_with('\u{feff}')
    };
    assert!(!has_mark("q", block(3, "n", "(a \"note\")")));
    assert!(has_mark("q", block(3, "n", "Größe")));
    assert!(has_mark("q", block(3, "n", "G1\u{7f}")));
    assert!(has_mark("q", block(3, "ñ", "G1")));
    assert!(has_mark("ü", block(3, "n", "G1")));
    assert!(has_mark("q", block(3, "n", "é").replace("'3'", "'third'")));
}

#[test]
fn the_fixture_of_each_rule_of_streams_is_shown_in_each_format() {
    for file in files(fixture("streams-rules"), ".xml") {
        let file = file.to_str().unwrap();
        for format in ["table", "csv", "json"] {
            let outcome = mtconnect(&["show", "--format", format, file], "");
            assert!(
                matches!(outcome.status, 0 | 1),
                "{file} as {format}: {}",
                outcome.err
            );
        }
    }
}
