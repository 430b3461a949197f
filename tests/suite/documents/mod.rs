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

use mtconnect::{Finding, Format, Kind, ReadOptions, Release, WriteOptions};

use crate::common::{fixture, text};

fn machine(file: &str) -> String {
    text(fixture("machine").join(file))
}

fn probe() -> mtconnect::devices::Document {
    machine("probe.xml").parse().unwrap()
}

/// Runs the body with `$module` as the module of the text's kind.
macro_rules! by_kind {
    ($text:expr, $module:ident => $body:expr) => {
        match Kind::of($text.as_bytes()).unwrap().0 {
            Kind::Devices => {
                use mtconnect::devices as $module;
                $body
            }
            Kind::Streams => {
                use mtconnect::streams as $module;
                $body
            }
            Kind::Errors => {
                use mtconnect::errors as $module;
                $body
            }
            _ => {
                use mtconnect::assets as $module;
                $body
            }
        }
    };
}

fn findings(text: &str, options: &ReadOptions) -> Vec<Finding> {
    by_kind!(text, module => module::validate(text.as_bytes(), options).map(Result::unwrap).collect())
}

fn rewritten(text: &str, format: Format) -> String {
    let options = WriteOptions::new().format(format);
    by_kind!(text, module => text.parse::<module::Document>().unwrap().to_text(&options).unwrap())
}

fn converted(text: &str, release: Release) -> String {
    by_kind!(text, module => text.parse::<module::Document>().unwrap().convert(release).unwrap().value.to_xml().unwrap())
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
    let mut value = by_kind!(text, module => serde_json::to_value(text.parse::<module::Document>().unwrap()).unwrap());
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
        let (kind, input) = Kind::of(&wide[..]).unwrap();
        assert_eq!(kind, Kind::of(xml.as_bytes()).unwrap().0);
        by_kind!(xml, module => assert_eq!(module::read(input).unwrap().value, xml.parse().unwrap()));
        let shallow = ReadOptions::new().limits(mtconnect::Limits::new().depth(3));
        assert_eq!(
            findings(&xml, &shallow).last().unwrap().rule,
            "limit-exceeded"
        );
    }
}
