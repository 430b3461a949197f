//! No missing or faulty attribute makes a data item or an observation vanish.

use std::path::Path;

use serde_json::Value as Json;

use crate::common::any_document::machine;
use crate::common::{mtconnect, scratch};

/// The document without each attribute of each element, and with each spoiled, with a description.
fn variants(xml: &str) -> Vec<(String, String)> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let mut all = Vec::new();
    for element in document.descendants() {
        for attribute in element.attributes() {
            for (change, range, replacement) in [
                ("removed", attribute.range(), ""),
                ("emptied", attribute.range_value(), ""),
                ("spoiled", attribute.range_value(), "-? ?"),
            ] {
                let mut changed = xml.to_owned();
                changed.replace_range(range, replacement);
                all.push((
                    format!(
                        "{}/@{} {change}",
                        element.tag_name().name(),
                        attribute.name()
                    ),
                    changed,
                ));
            }
        }
    }
    all
}

/// How many data items or observations a document has, by another parser.
fn count_in_xml(xml: &str) -> usize {
    let is_counted = |node: &roxmltree::Node| {
        let list = node.parent().map_or("", |parent| parent.tag_name().name());
        node.is_element() && ["DataItems", "Samples", "Events", "Condition"].contains(&list)
    };
    roxmltree::Document::parse(xml)
        .unwrap()
        .descendants()
        .filter(is_counted)
        .count()
}

/// The number before `noun` in a summary line, or 0.
fn number_before(summary: &str, noun: &str) -> usize {
    let Some((before, _)) = summary.split_once(&format!(" {noun}")) else {
        return 0;
    };
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

fn convert_folder(from: &Path, to: &Path, format: &str) {
    let (from, to) = (from.to_str().unwrap(), to.to_str().unwrap());
    // Without `--allow-loss`, anything that is named as lost fails the command.
    mtconnect(&["convert", from, "--to", format, "-o", to], "").ok();
}

fn assert_nothing_vanishes(file: &str, noun: &str) {
    let expected = count_in_xml(&machine(file));
    let variants = variants(&machine(file));
    assert!(expected > 10 && variants.len() > 200);
    let scratch = tempfile::tempdir().unwrap();
    let folder = |name: &str| scratch.path().join(name);
    for (number, (_, xml)) in variants.iter().enumerate() {
        scratch::put(folder("input").join(format!("{number:04}.xml")), xml);
    }

    convert_folder(&folder("input"), &folder("xml"), "xml");
    for format in ["json-v1", "json-v2"] {
        convert_folder(&folder("input"), &folder(format), format);
        convert_folder(&folder(format), &folder(&format!("from-{format}")), "xml");
    }
    for output in ["xml", "from-json-v1", "from-json-v2"] {
        for (number, (change, _)) in variants.iter().enumerate() {
            let written = crate::common::text(folder(output).join(format!("{number:04}.xml")));
            assert_eq!(count_in_xml(&written), expected, "{output}: {change}");
        }
    }

    let input = folder("input");
    let tables = mtconnect(&["show", input.to_str().unwrap()], "").ok().out;
    let is_summary = |line: &&str| {
        line.starts_with(|first: char| first.is_ascii_digit()) && line.contains(&format!(" {noun}"))
    };
    let summaries: Vec<&str> = tables.lines().filter(is_summary).collect();
    assert_eq!(summaries.len(), variants.len());
    for (summary, (change, _)) in summaries.iter().zip(&variants) {
        assert_eq!(
            number_before(summary, noun) + number_before(summary, "unreadable"),
            expected,
            "{change}: {summary}"
        );
    }
    let json = mtconnect(&["show", input.to_str().unwrap(), "--format", "json"], "")
        .ok()
        .out;
    assert_eq!(
        serde_json::from_str::<Vec<Json>>(&json).unwrap().len(),
        expected * variants.len()
    );
}

#[test]
fn every_data_item_is_converted_and_shown_or_counted() {
    assert_nothing_vanishes("probe.xml", "data item");
}

#[test]
fn every_observation_is_converted_and_shown_or_counted() {
    assert_nothing_vanishes("current.xml", "observation");
}
