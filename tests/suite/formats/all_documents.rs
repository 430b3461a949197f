//! What holds for each of the four documents, in every format.

use mtconnect::{AnyDocument, Finding, Format, ReadOptions, TypedDocument, WriteOptions};

use crate::common::any_document::{converted, document, findings, machine, rewritten, value};
use crate::common::{fixture, text};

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
