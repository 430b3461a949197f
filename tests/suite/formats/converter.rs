//! The converter that reads one item at a time gives what converting the whole document gives.

use std::io::{Cursor, Read};

use mtconnect::{
    AnyDocument, ConversionNotice, ConvertOptions, Dialect, DocumentConverter, Error, Finding,
    Format, Limits, ReadOptions, Release, WriteOptions, streams,
};

use crate::common::{FORMATS, files, fixture, mtconnect, text};

fn convert(input: &str, options: &ConvertOptions) -> (String, Vec<ConversionNotice>) {
    let mut notices = Vec::new();
    let scratch = Cursor::new(Vec::new());
    let mut text = AnyDocument::convert_input(input.as_bytes(), scratch, options, |notice| {
        notices.push(notice)
    })
    .unwrap();
    assert_eq!(
        text.is_complete(),
        !notices.iter().any(ConversionNotice::makes_incomplete)
    );
    let (mut written, mut read) = (Vec::new(), String::new());
    text.write_to(&mut written).unwrap();
    text.reader().read_to_string(&mut read).unwrap();
    assert!(written == read.as_bytes());
    (read, notices)
}

fn sorted(findings: impl Iterator<Item = Finding>) -> Vec<(String, String)> {
    let mut all: Vec<_> = findings
        .map(|finding| (finding.path, finding.message))
        .collect();
    all.sort();
    all
}

#[track_caller]
fn assert_same_as_whole(input: &str, release: Option<Release>) {
    let mut whole: AnyDocument = input.parse().unwrap();
    let mut expected_notices = Vec::new();
    if let Some(release) = release {
        let conversion = whole.convert(release).unwrap();
        expected_notices = [conversion.lost, conversion.lacking].concat();
        whole = conversion.value;
    }
    for (format, one_line) in FORMATS
        .into_iter()
        .flat_map(|format| [(format, false), (format, true)])
    {
        let expected = whole
            .to_text_lossy(&WriteOptions::new().format(format).one_line(one_line))
            .unwrap();
        let options = ConvertOptions::new()
            .release(release)
            .format(format)
            .one_line(one_line);
        let (text, notices) = convert(input, &options);
        assert_eq!(text, expected.value, "{release:?} {format:?}");
        let about_output = notices.into_iter().filter_map(|notice| match notice {
            ConversionNotice::NotInRelease(finding)
            | ConversionNotice::Lacking(finding)
            | ConversionNotice::NotInFormat(finding) => Some(finding),
            _ => None,
        });
        assert_eq!(
            sorted(about_output),
            sorted(expected_notices.iter().cloned().chain(expected.lost)),
            "{release:?} {format:?}"
        );
    }
}

const RELEASES: [Option<Release>; 3] = [None, Some(Release::new(1, 3)), Some(Release::new(2, 2))];

#[test]
fn each_kind_of_document_is_converted_as_a_whole_one_is() {
    let mut inputs = files(fixture("machine"), ".xml");
    inputs.push(fixture("documents/shop.xml"));
    for file in inputs {
        let document: AnyDocument = text(&file).parse().unwrap();
        for format in FORMATS {
            let input = document
                .to_text(&WriteOptions::new().format(format))
                .unwrap();
            for release in RELEASES {
                assert_same_as_whole(&input, release);
            }
        }
    }
}

fn observation(name: &str, sequence: usize, rest: &str) -> String {
    format!(
        "<{name} dataItemId='d' sequence='{sequence}' timestamp='2026-03-01T08:00:00Z' {rest}>1</{name}>"
    )
}

/// A document with one device, whose components have these attributes and contents.
fn sample(components: &[(&str, String)]) -> String {
    let components: String = components
        .iter()
        .map(|(attributes, content)| {
            format!("<ComponentStream component='Path' componentId='p' {attributes}>{content}</ComponentStream>")
        })
        .collect();
    format!(
        "<MTConnectStreams xmlns='urn:mtconnect.org:MTConnectStreams:2.7' xmlns:x='urn:root'><Streams>\
         <DeviceStream name='Mill' uuid='m'>{components}</DeviceStream></Streams></MTConnectStreams>"
    )
}

#[test]
fn unusual_lists_are_converted_as_a_whole_document_is() {
    let load = observation("Load", 1, "");
    let vendors = observation("x:Drag", 2, "y:unit='N' xmlns:y='urn:y'");
    let normal = observation("Normal", 3, "type='SYSTEM'");
    for components in [
        // The lists are out of order, and one component has none.
        vec![
            ("", String::new()),
            (
                "",
                format!("<Condition>{normal}</Condition><Samples>{load}</Samples>"),
            ),
        ],
        // A prefix means something else in each component.
        vec![
            (
                "xmlns:x='urn:first'",
                format!("<Samples>{vendors}</Samples>"),
            ),
            ("", format!("<Samples>{vendors}</Samples>")),
            (
                "",
                format!("<Samples xmlns:x='urn:third'>{vendors}{load}{vendors}</Samples>"),
            ),
        ],
        vec![(
            "",
            format!("<Samples note='kept'>{load}stray{vendors}</Samples><Events/>"),
        )],
        vec![(
            "",
            format!("<Samples>{load}</Samples><x:Note/><Condition>{normal}</Condition>"),
        )],
        vec![("", format!("<x:Note/><Samples>{load}</Samples>"))],
        vec![(
            "",
            format!("<Samples><Angle sequence='unreadable'/>{load}</Samples>"),
        )],
    ] {
        for release in RELEASES {
            assert_same_as_whole(&sample(&components), release);
        }
    }
}

/// The converter has a fast path for a flat observation in JSON, and a whole document does not take it.
#[test]
fn each_kind_of_value_and_attribute_is_converted_as_in_a_whole_document() {
    let with_text =
        |name: &str, text: &str| observation(name, 1, "").replace(">1<", &format!(">{text}<"));
    let events = [
        with_text("Load", "-1.50"),
        with_text("Load", "INF"),
        with_text("Load", "UNAVAILABLE"),
        with_text("Load", ""),
        with_text("PathPosition", "1 2 3"),
        with_text("LoadTimeSeries", "1"),
        with_text("VariableDataSet", ""),
        with_text("WorkOffsetTable", "UNAVAILABLE"),
        with_text("Block", "\"G1\" \\ &lt;é&gt;&#10;"),
        with_text("ClockTime", "2026-03-01T09:00:00+01:00"),
        with_text("Tool-Kind", "1"),
        observation(
            "PartCount",
            1,
            "name='a\"b' subType='x:MINE' duration='2.5' deprecated='true'",
        ),
        observation("Load", 1, "").replace("08:00:00Z", "09:00:00.5+01:00"),
        observation("Load", 1, "unknown='1'"),
    ];
    let conditions = [
        observation("Normal", 1, "type='SYSTEM'").replace(">1<", "><"),
        observation("Fault", 1, "type='SYSTEM' nativeCode='007' qualifier='LOW'"),
        observation("Unavailable", 1, "type='SYSTEM'").replace(">1<", "><"),
    ];
    let lists = format!(
        "<Events>{}</Events><Condition>{}</Condition>",
        events.concat(),
        conditions.concat()
    );
    for release in RELEASES {
        assert_same_as_whole(&sample(&[("", lists.clone())]), release);
    }
}

#[test]
fn a_second_list_of_one_category_is_kept() {
    let [first, second] = [1, 2].map(|sequence| observation("Load", sequence, ""));
    let input = sample(&[(
        "",
        format!("<Samples>{first}</Samples><Samples>{second}</Samples>"),
    )]);
    assert_same_as_whole(&input, None);
    let (older, _) = convert(&input, &ConvertOptions::new().release(Release::new(1, 3)));
    assert_eq!(older.matches("<Load ").count(), 2);
}

#[test]
fn a_list_that_fills_many_chunks_keeps_its_order() {
    let names = ["Load", "Position", "Angle"];
    let observations: String = (1..8000)
        .map(|sequence| observation(names[sequence % 3], sequence, ""))
        .collect();
    assert_same_as_whole(
        &sample(&[("", format!("<Samples>{observations}</Samples>"))]),
        None,
    );
}

#[test]
fn a_number_in_json_stays_a_number_when_its_observation_loses_an_attribute() {
    let events = format!(
        "<Events>{}</Events>",
        observation("PartCount", 1, "compositionId='c'")
    );
    let (json, _) = convert(
        &sample(&[("", events)]),
        &ConvertOptions::new().format(Format::JsonV2),
    );
    let json = json.replace(r#""value":"1""#, r#""value":1"#);
    let (older, _) = convert(&json, &ConvertOptions::new().release(Release::new(1, 3)));
    assert!(
        older.contains(r#""value":1"#) && !older.contains("compositionId"),
        "{older}"
    );
}

#[test]
fn the_agents_dialect_names_what_the_agent_would_refuse() {
    let input =
        "<MTConnectAssets><Assets><CuttingTool assetId='T' toolId='T'/></Assets></MTConnectAssets>";
    let refusals = |dialect: Dialect| {
        let (_, notices) = convert(input, &ConvertOptions::new().dialect(dialect));
        let paths = notices.into_iter().filter_map(|notice| match notice {
            ConversionNotice::RefusedByAgent(finding) => Some(finding.path),
            _ => None,
        });
        paths.collect::<Vec<_>>()
    };
    assert_eq!(
        refusals(Dialect::Agent)[0],
        "/MTConnectAssets/Assets/CuttingTool[1]"
    );
    assert!(refusals(Dialect::Xsd).is_empty());
}

fn read_streams(
    input: &str,
    options: &ConvertOptions,
) -> Result<DocumentConverter<streams::Document, Cursor<Vec<u8>>>, Error> {
    DocumentConverter::read(input.as_bytes(), Cursor::default(), options, drop)
}

#[test]
fn the_header_can_be_changed_and_a_device_cannot_be_removed() {
    let input = text(fixture("machine/sample.xml"));
    let mut converter = read_streams(&input, &ConvertOptions::new()).unwrap();
    converter.document_mut().header.as_mut().unwrap().sender = "another".to_owned();
    let mut output = Vec::new();
    converter
        .finish(drop)
        .unwrap()
        .write_to(&mut output)
        .unwrap();
    assert_eq!(
        streams::read(&output[..]).unwrap().value,
        input.replace("cell-3", "another").parse().unwrap()
    );

    let mut converter = read_streams(&input, &ConvertOptions::new()).unwrap();
    converter.document_mut().devices.clear();
    assert_eq!(
        converter.finish(drop).unwrap_err().to_string(),
        "an element around some observations is no longer in the document"
    );
}

#[test]
fn only_the_unreadable_observations_count_against_the_limit_for_a_whole_document() {
    let options =
        ConvertOptions::new().read(ReadOptions::new().limits(Limits::new().document_bytes(1000)));
    let readable = format!(
        "<Samples>{}</Samples>",
        observation("Load", 1, "").repeat(100)
    );
    read_streams(&sample(&[("", readable.clone())]), &options).unwrap();
    let unreadable = readable.replace("2026-03-01T", "");
    let error = read_streams(&sample(&[("", unreadable)]), &options).unwrap_err();
    assert!(
        error.to_string().contains(
            "the observations that cannot be read are larger than the limit of 1000 bytes"
        )
    );
}

#[test]
fn a_fault_that_a_bare_asset_had_already_does_not_block_its_conversion() {
    let outcome = mtconnect(
        &[
            "convert",
            "rules/speed-limits-missing.xml",
            "--release",
            "1.8",
        ],
        "",
    )
    .ok();
    assert!(outcome.out.contains("MTConnectAssets:1.8"));
    assert!(
        !outcome.err.contains("speed-limits-missing]"),
        "{}",
        outcome.err
    );
}
