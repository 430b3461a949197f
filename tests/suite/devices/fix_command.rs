//! The command `fix`: its diff, its files and its exit status.

use std::fs;
use std::path::Path;

use super::device_file::with_data_item;
use crate::common::scratch::put;
use crate::common::{Outcome, assets, fixture, mtconnect, snapshot, text, tool_with};

const BROKEN: &str = "device-files/broken.xml";

fn fix(file: &Path, options: &[&str]) -> Outcome {
    mtconnect(&[&["fix", file.to_str().unwrap()], options].concat(), "")
}

#[test]
fn the_way_from_a_broken_file_to_one_that_works_is_pinned() {
    let before = text(fixture(BROKEN));
    let transcript = |arguments: &[&str]| {
        let Outcome { status, out, err } = mtconnect(arguments, "");
        format!(
            "$ mtconnect {}\n{out}{err}status {status}\n\n",
            arguments.join(" ")
        )
    };
    let commands: [&[&str]; 4] = [
        &[
            "validate",
            BROKEN,
            "--profile",
            "agent",
            "--only",
            "agent-stops,agent-loses",
            "--format",
            "short",
        ],
        &["validate", BROKEN],
        &["fix", BROKEN],
        &["fix", BROKEN, "--all"],
    ];
    snapshot!("fix_broken_file", commands.map(transcript).concat());
    assert_eq!(text(fixture(BROKEN)), before);

    let sound = mtconnect(&["fix", BROKEN, "--all", "-o", "-"], "").ok().out;
    mtconnect(
        &["validate", "-", "--profile", "agent", "--deny-warnings"],
        sound,
    )
    .ok();
}

#[test]
fn write_replaces_only_the_files_that_change_and_o_leaves_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let original = text(fixture(BROKEN));
    let (broken, copy) = (
        put(folder.path().join("a.xml"), &original),
        folder.path().join("b.xml"),
    );
    fix(&broken, &["--all", "-o", copy.to_str().unwrap()]).ok();
    assert_eq!(text(&broken), original);

    let written_at = fs::metadata(&copy).unwrap().modified().unwrap();
    fix(folder.path(), &["--all", "--write"]).fails(0, "b.xml: nothing to change; 0 errors left");
    assert_eq!(text(&broken), text(&copy));
    assert_eq!(fs::metadata(&copy).unwrap().modified().unwrap(), written_at);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn the_encoding_the_mark_and_the_line_ends_stay() {
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [(&str, Encode); 5] = [
        ("UTF-8", |text| format!("\u{feff}{text}").into_bytes()),
        ("UTF-16", |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        }),
        ("UTF-16", |text| {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        }),
        ("ISO-8859-1", |text| text.chars().map(|c| c as u8).collect()),
        ("cp850", |text| {
            text.chars()
                .map(|c| if c == 'ü' { 0x81 } else { c as u8 })
                .collect()
        }),
    ];
    let sound = mtconnect(&["fix", BROKEN, "--all", "-o", "-"], "").out;
    let folder = tempfile::tempdir().unwrap();
    for (label, encode) in encodings {
        let saved = |text: &str| {
            encode(
                &text
                    .replace("UTF-8", label)
                    .replace("the new", "the Kühl")
                    .replace('\n', "\r\n"),
            )
        };
        let file = put(folder.path().join("a.xml"), saved(&text(fixture(BROKEN))));
        fix(&file, &["--all", "--write"]).ok();
        assert!(fs::read(&file).unwrap() == saved(&sound), "{label}");
    }
}

#[test]
fn a_file_that_could_not_be_written_back_byte_for_byte_is_refused() {
    // Shift JIS has the sign ≒ both as 81E0 and as 8790, and an encoder writes only the first.
    let broken = with_data_item("2.0", "type='LOAD' category='SAMPLE'");
    let bytes = [
        b"<?xml version='1.0' encoding='Shift_JIS'?><!--\x87\x90-->",
        broken.as_bytes(),
    ]
    .concat();
    mtconnect(&["fix", "-"], bytes).fails(1, "save it as UTF-8");
}

#[test]
fn a_file_that_is_not_well_formed_is_left_with_its_error_and_the_others_are_fixed() {
    let folder = tempfile::tempdir().unwrap();
    let cut_short = text(fixture(BROKEN)).replace("</Coolant>", "");
    let malformed = put(folder.path().join("a.xml"), &cut_short);
    let other = put(folder.path().join("b.xml"), text(fixture(BROKEN)));
    fix(folder.path(), &["--all", "--write"])
        .fails(1, "a.xml:28:5: error[malformed]: expected `</Coolant>`");
    assert_eq!(text(&malformed), cut_short);
    assert!(text(other).contains("CELSIUS"));

    let output = folder.path().join("c.xml");
    fix(&malformed, &["-o", output.to_str().unwrap()]).fails(1, "error[malformed]");
    assert!(!output.exists());
}

#[test]
fn what_cannot_be_done_is_said() {
    mtconnect(&["fix", BROKEN, BROKEN, "-o", "-"], "").fails(2, "use --write for several");
    mtconnect(&["fix", "-", "--write"], "").fails(2, "--write can replace only a file");
    mtconnect(&["fix", BROKEN, "-o", "no/such/folder.xml"], "")
        .fails(2, "cannot write no/such/folder.xml");
    let json = mtconnect(&["convert", BROKEN, "--to", "json-v2", "--allow-loss"], "")
        .ok()
        .out;
    assert_eq!(
        mtconnect(&["fix", "-"], json)
            .fails(1, "only XML is fixed")
            .out,
        ""
    );
    let stuck = with_data_item(
        "2.0",
        "type='PART_COUNT' category='SAMPLE' representation='TIME_SERIES' units='COUNT'",
    );
    mtconnect(&["fix", "-", "--all"], stuck).fails(1, "(its fix would cause another error)");
}

#[test]
fn the_program_for_assets_fixes_too() {
    let tool = tool_with("");
    assert_eq!(
        assets(&["fix", "-", "-o", "-"], tool.replace("USED", "used"))
            .ok()
            .out,
        tool
    );
}
