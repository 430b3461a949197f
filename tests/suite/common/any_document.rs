//! Helpers for tests that take any of the four documents, and the fixtures of one machine.

use mtconnect::{AnyDocument, Finding, Format, ReadOptions, Release, WriteOptions};

use super::{fixture, text};

pub fn machine(file: &str) -> String {
    text(fixture("machine").join(file))
}

pub fn probe() -> mtconnect::devices::Document {
    machine("probe.xml").parse().unwrap()
}

pub fn document(text: &str) -> AnyDocument {
    text.parse().unwrap()
}

pub fn findings(text: &str, options: &ReadOptions) -> Vec<Finding> {
    AnyDocument::validate_input(text.as_bytes(), options)
        .unwrap()
        .map(Result::unwrap)
        .collect()
}

pub fn rewritten(text: &str, format: Format) -> String {
    document(text)
        .to_text(&WriteOptions::new().format(format))
        .unwrap()
}

pub fn converted(text: &str, release: Release) -> String {
    document(text)
        .convert(release)
        .unwrap()
        .value
        .to_text(&WriteOptions::new())
        .unwrap()
}

/// The typed value, with its lists of mixed names in an order that no format changes.
pub fn value(text: &str) -> serde_json::Value {
    fn sort(value: &mut serde_json::Value) {
        value.as_array_mut().into_iter().flatten().for_each(sort);
        for (key, member) in value.as_object_mut().into_iter().flatten() {
            sort(member);
            if let Some(extras) = member.as_array_mut().filter(|_| key == "extras") {
                extras.retain(|extra| extra[0]["Note"] != "json number");
                // Where a namespace is declared means nothing.
                extras.retain(|extra| {
                    !extra[1]["Attribute"]["name"]
                        .as_str()
                        .is_some_and(|name| name.starts_with("xmlns"))
                });
            }
            let is_mixed = [
                "components",
                "references",
                "relationships",
                "specifications",
                "samples",
                "events",
                "conditions",
                "errors",
            ]
            .contains(&key.as_str());
            if let Some(list) = member.as_array_mut().filter(|_| is_mixed) {
                list.sort_by_cached_key(|entry| {
                    (
                        entry["sequence"].as_u64(),
                        entry["id"].to_string(),
                        entry.to_string(),
                    )
                });
            }
        }
    }
    let mut value = match document(text) {
        AnyDocument::Assets(document) => serde_json::json!(document),
        AnyDocument::Devices(document) => serde_json::json!(document),
        AnyDocument::Streams(document) => serde_json::json!(document),
        AnyDocument::Errors(document) => serde_json::json!(document),
        other => panic!("{other:?}"),
    };
    sort(&mut value);
    // JSON always has it.
    value["header"]["test_indicator"] = (value["header"]["test_indicator"] == true).into();
    value
}
