//! What fixing promises for any file: no new error, nothing lost, and nothing to do a second time.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use mtconnect::{Finding, FixOptions, Profile, ReadOptions, devices};

use super::device_file::deployed;
use crate::common::any_document::machine;
use crate::common::{fixture, snapshot, text};

fn errors(input: &[u8]) -> Vec<Finding> {
    let findings =
        devices::validate(input, &ReadOptions::new().profile(Profile::Agent)).map(Result::unwrap);
    findings
        .filter(|finding| finding.is_error() && finding.rule != "agent-loses")
        .collect()
}

fn count_by_rule(errors: &[Finding]) -> BTreeMap<&'static str, usize> {
    let mut counts = BTreeMap::new();
    for error in errors {
        *counts.entry(error.rule).or_default() += 1;
    }
    counts
}

/// What an independent parser finds in a file.
struct Contents {
    namespace: Option<String>,
    /// The id, name, type and category of each data item, sorted.
    data_items: Vec<[Option<String>; 4]>,
    comments: Vec<String>,
}

impl Contents {
    fn of(text: &str) -> Self {
        let document = roxmltree::Document::parse(text.trim_start()).unwrap();
        let is_data_item =
            |node: &roxmltree::Node| node.tag_name().name().eq_ignore_ascii_case("DataItem");
        let identity = |item: roxmltree::Node| {
            ["id", "name", "type", "category"].map(|name| item.attribute(name).map(str::to_owned))
        };
        let mut data_items: Vec<_> = document
            .descendants()
            .filter(is_data_item)
            .map(identity)
            .collect();
        data_items.sort();
        let comments = document.descendants().filter(roxmltree::Node::is_comment);
        Self {
            namespace: document
                .root_element()
                .tag_name()
                .namespace()
                .map(str::to_owned),
            data_items,
            comments: comments
                .map(|comment| comment.text().unwrap().to_owned())
                .collect(),
        }
    }
}

/// Fixes a file, checks every promise, and returns the result.
fn fix_and_check(input: &[u8], all: bool, label: &str) -> Vec<u8> {
    let options = FixOptions::new().all(all);
    let fixed = devices::fix(input, &options).unwrap();

    let before = count_by_rule(&errors(input));
    for (rule, count) in count_by_rule(&errors(&fixed.bytes)) {
        assert!(Some(&count) <= before.get(rule), "{label} gains {rule}");
    }
    let (old, mut new) = (Contents::of(&fixed.before), Contents::of(&fixed.after));
    assert_eq!(old.data_items.len(), new.data_items.len(), "{label}");
    for comment in &old.comments {
        let index = new.comments.iter().position(|other| other == comment);
        new.comments
            .remove(index.unwrap_or_else(|| panic!("{label} loses {comment}")));
    }
    if !all {
        assert_eq!(
            (old.namespace, old.data_items),
            (new.namespace, new.data_items),
            "{label}"
        );
    }
    assert_eq!(
        devices::fix(&fixed.bytes, &options).unwrap().applied,
        [""; 0],
        "{label}"
    );
    fixed.bytes
}

/// Faults that people make, each as a text and what it becomes.
const SLIPS: &[(&str, &str)] = &[
    (" id=\"", " ID=\""),
    (" id=\"", " id=\"x\" name2=\""),
    (" id=\"", " id=\"pos\" nativeName=\""),
    (" id=\"", " nativeName=\""),
    (" units=\"", " nativeUnits=\""),
    (" units=\"", " unit=\""),
    (" units=\"", " units=\"\" nativeUnits=\""),
    (" type=\"", " type=\"MY_"),
    (" type=\"", " subType=\"over ride\" type=\""),
    ("MILLIMETER", "inch"),
    ("MILLIMETER", "DEGREE"),
    ("REVOLUTION/MINUTE", "PERCENT"),
    ("ROTARY_VELOCITY", "SPINDLE_SPEED"),
    ("\"EVENT\"", "\"SAMPLE\""),
    ("\"SAMPLE\"", "\"event\""),
    ("Devices:2.7", "Devices:1.1"),
    ("instanceId=\"", "instanceId=\"no"),
    (
        "<DataItem ",
        "</DataItems><!-- between --><DataItems><DataItem ",
    ),
    ("<DataItem ", "stray <DataItem "),
    (
        "</DataItems>",
        "</DataItems>\n<!-- above -->\n<DataItem id=\"extra\" type=\"BLOCK\" category=\"EVENT\"/> <!-- beside -->",
    ),
    (
        "</DataItems>",
        "<Door><DataItems><!-- none --></DataItems></Door></DataItems>",
    ),
    ("<Components>", "<Components/><Components>"),
    (
        "<Components>",
        "<Components><DataItem id=\"inner\" type=\"LOAD\" category=\"SAMPLE\"/>",
    ),
];

/// Takes the tags of one list away, which leaves its members outside any list.
fn unwrap_a_list(text: &mut String, random: &mut Rng) {
    let name = ["Components", "DataItems"][random.usize(..2)];
    let Ok(document) = roxmltree::Document::parse(text) else {
        return;
    };
    let lists: Vec<_> = document
        .descendants()
        .filter(|node| node.has_tag_name(name) && node.has_children())
        .collect();
    if let Some(range) = random.choice(lists).map(|list| list.range()) {
        text.replace_range(range.end - name.len() - 3..range.end, "");
        text.replace_range(range.start..range.start + name.len() + 2, "");
    }
}

fn spoiled(sound: &str, random: &mut Rng) -> String {
    let mut text = sound.to_owned();
    for _ in 0..random.usize(1..10) {
        let (old, new) = SLIPS[random.usize(..SLIPS.len())];
        let places: Vec<usize> = text.match_indices(old).map(|(at, _)| at).collect();
        match random.choice(places) {
            Some(at) if random.u8(..6) > 0 => text.replace_range(at..at + old.len(), new),
            _ => unwrap_a_list(&mut text, random),
        }
    }
    match random.u8(..4) {
        0 => text.replace('\n', "\r\n"),
        1 => text.replace('\n', ""),
        _ => text,
    }
}

#[test]
fn the_promises_hold_for_randomly_spoiled_files() {
    let sources = [
        machine("probe.xml"),
        text(fixture("device-files/broken.xml")),
    ];
    let mut changed = 0;
    let mut fixable: BTreeSet<&str> = BTreeSet::new();
    for seed in 0..300 {
        let broken = spoiled(&sources[seed % 2], &mut Rng::with_seed(seed as u64));
        if roxmltree::Document::parse(&broken).is_err() {
            assert!(
                devices::fix(broken.as_bytes(), &FixOptions::new()).is_err(),
                "seed {seed}"
            );
            continue;
        }
        let findings = devices::validate(
            broken.as_bytes(),
            &ReadOptions::new().profile(Profile::Agent).fixes(true),
        );
        fixable.extend(
            findings
                .flatten()
                .filter(|finding| finding.fix.is_some())
                .map(|finding| finding.rule),
        );
        for all in [false, true] {
            changed += usize::from(
                fix_and_check(broken.as_bytes(), all, &format!("seed {seed}")) != broken.as_bytes(),
            );
        }
    }
    assert!(
        changed > 400 && fixable.len() >= 14,
        "{changed} {fixable:?}"
    );
    for rule in fixable {
        assert!(
            devices::rules::by_id(rule).unwrap().fix.is_some(),
            "the manual does not mark {rule} as fixable"
        );
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_promises_hold_for_deployed_files_and_most_of_them_are_mended() {
    let has_no_error = |bytes: &[u8]| {
        devices::validate(bytes, &ReadOptions::new())
            .flatten()
            .all(|finding| !finding.is_error())
    };
    let files = deployed();
    let mut sound = [0; 3];
    for file in &files {
        let (input, label) = (std::fs::read(file).unwrap(), file.display().to_string());
        let versions = [
            fix_and_check(&input, false, &label),
            fix_and_check(&input, true, &label),
        ];
        for (count, bytes) in sound.iter_mut().zip([&input, &versions[0], &versions[1]]) {
            *count += usize::from(has_no_error(bytes));
        }
    }
    let [before, by_default, by_all] = sound;
    assert!(by_all * 100 >= files.len() * 70);
    snapshot!(
        "fix_deployed_files",
        format!(
            "Of {} files, {before} have no error, {by_default} after `fix`, and {by_all} after `fix --all`.",
            files.len()
        )
    );
}
