//! Devices, Streams and Error.

mod command_line;
mod devices;
mod differential;
mod errors;
mod field;
mod generator;
mod headers;
mod recordings;
mod rules;
mod showing;
mod spoiled;
mod state;
mod streams;
mod untidy;

use mtconnect::{AnyDocument, Finding, Format, ReadOptions, Release, TypedDocument, WriteOptions};

use crate::common::{fixture, text};

fn machine(file: &str) -> String {
    text(fixture("machine").join(file))
}

fn probe() -> mtconnect::devices::Document {
    machine("probe.xml").parse().unwrap()
}

fn document(text: &str) -> AnyDocument {
    text.parse().unwrap()
}

fn findings(text: &str, options: &ReadOptions) -> Vec<Finding> {
    AnyDocument::validate_input(text.as_bytes(), options)
        .unwrap()
        .map(Result::unwrap)
        .collect()
}

fn rewritten(text: &str, format: Format) -> String {
    document(text)
        .to_text(&WriteOptions::new().format(format))
        .unwrap()
}

fn converted(text: &str, release: Release) -> String {
    document(text)
        .convert(release)
        .unwrap()
        .value
        .to_text(&WriteOptions::new())
        .unwrap()
}

/// The typed value, with its lists of mixed names in an order that no format changes.
fn value(text: &str) -> serde_json::Value {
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
                list.sort_by_cached_key(|own| {
                    (
                        own["sequence"].as_u64(),
                        own["id"].to_string(),
                        own.to_string(),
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

#[test]
fn our_documents_are_sound_and_survive_every_format() {
    for file in crate::common::files(fixture("machine"), ".xml") {
        let xml = text(&file);
        assert_eq!(findings(&xml, &ReadOptions::new()), [], "{file:?}");
        assert_eq!(
            crate::common::tree::lost(&xml, &rewritten(&xml, Format::Xml)),
            [""; 0],
            "{file:?}"
        );
        for format in crate::common::FORMATS {
            assert_eq!(
                value(&rewritten(&xml, format)),
                value(&xml),
                "{file:?} {format:?}"
            );
        }
    }
}

#[test]
fn a_conversion_leaves_nothing_that_its_release_lacks() {
    for file in crate::common::files(fixture("machine"), ".xml") {
        for release in mtconnect::devices::RELEASES {
            let found = findings(&converted(&text(&file), *release), &ReadOptions::new());
            let is_left =
                |finding: &&Finding| ["not-in-release", "vocabulary"].contains(&finding.rule);
            assert_eq!(found.iter().find(is_left), None, "{file:?} {release}");
        }
    }
}

#[test]
fn the_namespace_of_the_first_release_is_read_and_kept() {
    let xml = machine("probe.xml").replace(
        "mtconnect.org:MTConnectDevices:2.7",
        "mtconnect.com:MTConnectDevices:1.0",
    );
    assert_eq!(
        findings(&xml, &ReadOptions::new())[0].rule,
        "unknown-release"
    );
    assert!(rewritten(&xml, Format::Xml).contains("urn:mtconnect.com:MTConnectDevices:1.0"));
}

#[test]
fn the_encodings_and_the_limits_are_those_of_assets() {
    for file in ["probe.xml", "current.xml", "error-2.7.xml"] {
        let xml = machine(file);
        let wide: Vec<u8> = "\u{feff}"
            .encode_utf16()
            .chain(xml.encode_utf16())
            .flat_map(u16::to_le_bytes)
            .collect();
        assert_eq!(
            AnyDocument::read(&wide[..], &ReadOptions::new())
                .unwrap()
                .value,
            document(&xml)
        );
        let shallow = ReadOptions::new().limits(mtconnect::Limits::new().depth(3));
        assert_eq!(
            findings(&xml, &shallow).last().unwrap().rule,
            "limit-exceeded"
        );
    }
}

#[test]
fn one_generic_function_serves_each_kind_of_document() {
    fn round_trip<D: TypedDocument + PartialEq + std::fmt::Debug>(file: &str) {
        let (xml, options) = (text(fixture(file)), ReadOptions::new());
        let read = D::read(xml.as_bytes(), &options).unwrap().value;
        assert_eq!(
            D::validate_input(xml.as_bytes(), &options).count(),
            read.validate(&options).len()
        );
        let mut written = Vec::new();
        read.write(&mut written, &WriteOptions::new()).unwrap();
        assert_eq!(D::read(&written[..], &options).unwrap().value, read);
        assert_eq!(
            read.to_text_lossy(&WriteOptions::new())
                .unwrap()
                .value
                .as_bytes(),
            written
        );
        assert_eq!(
            read.convert(D::RELEASES[0]).unwrap().value.release(),
            D::RELEASES[0]
        );
    }
    round_trip::<mtconnect::assets::Document>("documents/shop.xml");
    round_trip::<mtconnect::devices::Document>("machine/probe.xml");
    round_trip::<mtconnect::streams::Document>("machine/current.xml");
    round_trip::<mtconnect::errors::Document>("machine/error-2.7.xml");
}
