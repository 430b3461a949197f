//! A run of observations against a probe. The fixtures of the rules each have only one.

use mtconnect::{ReadOptions, streams};

use crate::common::any_document::probe;

/// The rule of each finding for the `events` of the mill's path, and its path within that list.
fn findings(events: &[String]) -> Vec<String> {
    let sample = format!(
        "<MTConnectStreams xmlns='urn:mtconnect.org:MTConnectStreams:2.7'><Streams>\
         <DeviceStream name='Mill' uuid='mill-1'><ComponentStream component='Path' componentId='path'>\
         <Events>{}</Events></ComponentStream></DeviceStream></Streams></MTConnectStreams>",
        events.concat()
    );
    let all = streams::validate_against(sample.as_bytes(), &probe(), &ReadOptions::new());
    all.map(Result::unwrap)
        .filter_map(|finding| {
            Some(format!(
                "{} {}",
                finding.rule,
                finding.path.split_once("/Events/")?.1
            ))
        })
        .collect()
}

fn execution(id: &str, sequence: u32, rest: &str) -> String {
    format!(
        "<Execution dataItemId='{id}' sequence='{sequence}' timestamp='2026-03-01T08:00:00Z' {rest}>READY</Execution>"
    )
}

#[test]
fn an_observation_is_not_taken_for_one_of_the_data_item_before_it() {
    let events = [
        execution("run", 1, ""),
        execution("runs", 2, ""),
        execution(" run ", 3, ""),
        execution("parts", 4, ""),
        execution("run", 5, "name='other'"),
        execution("run", 6, "compositionId='motor'"),
        execution("run", 7, "qualifier='LOW'"),
        execution("run", 8, ""),
    ];
    assert_eq!(
        findings(&events),
        [
            "unknown-data-item Execution[2]/@dataItemId",
            "element-mismatch Execution[4]",
            "attribute-mismatch Execution[5]/@name",
            "attribute-mismatch Execution[6]/@compositionId",
            "unknown-attribute Execution[7]/@qualifier",
        ]
    );
}

#[test]
fn an_observation_that_cannot_be_typed_is_checked_like_any_other() {
    let untyped =
        execution("run", 1, "name='other' qualifier='LOW'").replace("2026-03-01T08:00:00Z", "soon");
    let mut found = findings(&[execution("run", 1, ""), untyped]);
    found.sort();
    assert_eq!(
        found,
        [
            "attribute-mismatch Execution[2]/@name",
            "duplicate-sequence Execution[2]/@sequence",
            "invalid-value Execution[2]/@timestamp",
            "unknown-attribute Execution[2]/@qualifier",
        ]
    );
}
