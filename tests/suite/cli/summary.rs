//! `show --summary` of a stream.

use mtconnect::Format;
use serde_json::{Value, json};

use crate::common::any_document::rewritten;
use crate::common::{FORMATS, Outcome, binary, mtconnect, snapshot};

/// A document with an observation for each `(second, element, id, attributes, text)`, in that order.
fn sample(observations: &[(u32, &str, &str, &str, &str)]) -> String {
    let mut lists = [
        ("Samples", String::new()),
        ("Events", String::new()),
        ("Condition", String::new()),
    ];
    for (sequence, (second, element, id, attributes, text)) in (1..).zip(observations) {
        let (list, r#type) = match *id {
            "load" => (0, ""),
            "alarm" => (2, "type='SYSTEM'"),
            _ => (1, ""),
        };
        lists[list].1 += &format!(
            "<{element} dataItemId='{id}' sequence='{sequence}' timestamp='2026-03-01T08:00:{second:02}Z' {type} {attributes}>{text}</{element}>"
        );
    }
    let lists: String = lists
        .iter()
        .filter(|(_, content)| !content.is_empty())
        .map(|(name, content)| format!("<{name}>{content}</{name}>"))
        .collect();
    format!(
        "<MTConnectStreams xmlns='urn:mtconnect.org:MTConnectStreams:1.5'><Header creationTime='2026-03-01T08:01:00Z' sender='s' \
         instanceId='1' version='1.5' bufferSize='128' firstSequence='1' lastSequence='99' nextSequence='100'/><Streams>\
         <DeviceStream name='Mill' uuid='m'><ComponentStream component='Path' componentId='p'>{lists}</ComponentStream>\
         </DeviceStream></Streams></MTConnectStreams>"
    )
}

fn shift() -> String {
    sample(&[
        (0, "Execution", "run", "", "READY"),
        (0, "Load", "load", "", "10"),
        (0, "PartCount", "parts", "", "7"),
        (1, "Normal", "alarm", "", ""),
        (10, "Execution", "run", "", "ACTIVE"),
        (10, "Load", "load", "", "90.5"),
        (11, "Fault", "alarm", "nativeCode='A'", "Door is open"),
        (12, "Warning", "alarm", "nativeCode='B'", "Oil is low"),
        (13, "Normal", "alarm", "nativeCode='B'", ""),
        (20, "Load", "load", "", "UNAVAILABLE"),
        (30, "Load", "load", "", "50"),
        (40, "Load", "load", "", "-2"),
        (40, "PartCount", "parts", "", "8"),
    ])
}

fn rows(input: &str, fields: &[&str]) -> Value {
    let out = mtconnect(&["show", "-", "--summary", "--format", "json"], input)
        .ok()
        .out;
    let mut rows: Vec<Value> = serde_json::from_str(&out).unwrap();
    rows.sort_by_key(|row| row["dataItemId"].to_string());
    rows.iter()
        .map(|row| {
            fields
                .iter()
                .map(|field| row[field].clone())
                .collect::<Value>()
        })
        .collect()
}

#[test]
fn each_data_item_has_its_count_last_value_range_and_shares_in_every_format() {
    let fields = [
        "deviceUuid",
        "dataItemId",
        "type",
        "count",
        "last",
        "minimum",
        "maximum",
        "shares",
        "activeConditions",
    ];
    let expected = json!([
        ["m", "alarm", "SYSTEM", 4, "Normal", null, null, null, 1],
        ["m", "load", "LOAD", 5, -2.0, -2.0, 90.5, null, null],
        ["m", "parts", "PART_COUNT", 2, 8, 7, 8, null, null],
        ["m", "run", "EXECUTION", 2, "ACTIVE", null, null, {"ACTIVE": 0.75, "READY": 0.25}, null],
    ]);
    for format in FORMATS {
        let input = if format == Format::Xml {
            shift()
        } else {
            rewritten(&shift(), format)
        };
        assert_eq!(rows(&input, &fields), expected, "{format:?}");
    }
}

#[test]
fn the_table_fits_80_and_140_columns() {
    let at_width = |columns: &str| {
        let mut command = binary("mtconnect");
        Outcome::of(
            command
                .args(["show", "-", "--summary"])
                .env("COLUMNS", columns),
            shift().as_bytes(),
        )
        .ok()
        .out
    };
    snapshot!(
        "summary_at_80_and_140_columns",
        &[at_width("80"), at_width("140")].join("\n")
    );
}

#[test]
fn a_summary_that_lacks_observations_says_so() {
    let last_line = |input: &str| {
        mtconnect(&["show", "-", "--summary"], input)
            .out
            .lines()
            .last()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        last_line(&shift().replace("2026-03-01T08:00:11Z", "noon")),
        "12 observations of 4 data items; 0 active conditions, 1 unreadable"
    );
    let cut = &shift()[..shift().find("<Condition>").unwrap()];
    assert!(
        last_line(cut)
            .ends_with("0 active conditions; INCOMPLETE: the input could not be read to the end")
    );
}

#[test]
fn a_saved_stream_counts_a_repeat_once_and_goes_on_after_a_restart() {
    let part = |xml: String| {
        format!(
            "--edge\r\nContent-type: text/xml\r\nContent-length: {}\r\n\r\n{xml}\r\n",
            xml.len()
        )
    };
    let ready = (0, "Execution", "run", "", "READY");
    let stream = [
        sample(&[ready]),
        sample(&[ready, (1, "Execution", "run", "", "ACTIVE")]),
        sample(&[(2, "Execution", "run", "", "STOPPED")])
            .replace("instanceId='1'", "instanceId='2'"),
    ];
    assert_eq!(
        rows(&stream.map(part).concat(), &["count", "last"]),
        json!([[3, "STOPPED"]])
    );
}
