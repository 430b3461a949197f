//! What scripts rely on: the exit status, standard output and standard error, and the output
//! fields.

use std::process::Stdio;

use mtconnect_tests::catalog::Catalog;
use serde_json::{Value, json};

use crate::common::{Outcome, assets, binary, scratch, tool_with};

#[test]
fn the_exit_status_says_who_is_at_fault() {
    for (arguments, status) in [
        ("validate rules/too-many.near-miss.xml", 0),
        ("validate rules/out-of-tolerance.xml", 0),
        ("validate rules/out-of-tolerance.xml --deny-warnings", 1),
        ("validate rules/too-many.xml", 1),
        ("validate documents/every-asset.xml --profile xsd", 1),
        ("validate rules", 1),
        ("validate rules/too-many.xml --release 1.9", 2),
        ("validate", 2),
        ("convert rules/too-many.xml --to json-v2", 0),
        ("convert rules/malformed.xml --to xml", 1),
        ("convert absent.xml --to xml", 2),
        ("convert rules/too-many.xml --to xml -o absent/out.xml", 2),
        ("show rules/malformed.xml", 1),
    ] {
        assert_eq!(
            assets(&arguments.split(' ').collect::<Vec<_>>(), "").status,
            status,
            "{arguments}"
        );
    }
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let outcome = assets(
        &[
            "validate",
            "absent.xml",
            "rules/malformed.xml",
            "rules/too-many.xml",
        ],
        "",
    )
    .fails(2, "cannot read absent.xml");
    assert!(
        outcome.out.contains("error[malformed]")
            && outcome
                .out
                .ends_with("2 errors and 0 warnings in 2 files\n")
    );
}

#[test]
fn json_output_is_one_object_for_each_finding() {
    let outcome = assets(
        &["validate", "-", "--format", "json"],
        "<Pallet assetId='P1'>\n  <Tipe/>\n</Pallet>",
    );
    let message = "`Tipe` is not an element of `Pallet`; did you mean `Type`?";
    let expected = json!({"file": "-", "line": 2, "column": 3, "path": "/Pallet/Tipe", "assetId": "P1", "rule": "unknown-element", "severity": "error", "message": message});
    assert_eq!(
        (
            serde_json::from_str::<Value>(&outcome.out).unwrap(),
            outcome.out.lines().count(),
            outcome.err.as_str()
        ),
        (expected, 1, "")
    );
}

#[test]
fn a_flood_on_one_long_line_stays_short() {
    let xml = Catalog {
        is_faulty: true,
        is_one_line: true,
        ..Catalog::of(500)
    }
    .text();
    let report = assets(&["validate", "-"], &xml).out;
    let all = assets(&["validate", "-", "--format", "json"], &xml)
        .out
        .lines()
        .count();
    assert!(
        xml.len() > 1 << 20
            && report.lines().count() < 100
            && report.lines().all(|line| line.len() < 160)
    );
    assert!(
        report.contains(&format!("has {} more of `unknown-element`", all - 10))
            && report.contains(&format!("{all} errors"))
    );
}

#[test]
fn colour_is_for_terminals_and_honours_no_color() {
    let has_colour = |variables: &[&str]| {
        let mut command = binary("mtconnect-assets");
        command
            .args(["validate", "rules/too-many.xml"])
            .env_remove("NO_COLOR")
            .envs(variables.iter().map(|name| (name, "1")));
        Outcome::of(&mut command, b"").out.contains('\u{1b}')
    };
    assert_eq!(
        [
            &[][..],
            &["CLICOLOR_FORCE"],
            &["CLICOLOR_FORCE", "NO_COLOR"]
        ]
        .map(has_colour),
        [false, true, false]
    );
}

#[test]
fn no_control_character_reaches_the_terminal() {
    let json = r#"{"CuttingTool": {"assetId": "a\u001b[2J\u009b\u202e", "toolId": "T", "b\u0007": "1", "CuttingToolLifeCycle": {"ProgramToolNumber": "\u001b]0;x", "CutterStatus": [{"Status": "\u001b"}]}}}"#;
    for input in [
        json.to_owned(),
        tool_with("<Location type='POT'>\u{9b}2J\u{7f}</Location>"),
        "<Pallet>\u{1b}[2J</Pallet>".to_owned(),
    ] {
        for arguments in [
            "validate -",
            "validate - --format json",
            "show -",
            "show - --format csv",
            "show - --format json",
        ] {
            let outcome = assets(&arguments.split(' ').collect::<Vec<_>>(), &input);
            let printed = (outcome.out + &outcome.err).replace("\r\n", "\n");
            assert!(
                !printed.is_empty()
                    && !printed
                        .contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}'),
                "{arguments}: {printed:?}"
            );
        }
    }
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let file = scratch::put(
        scratch::folder("pipe").join("catalog.xml"),
        Catalog::of(100).text(),
    );
    let mut child = binary("mtconnect-assets")
        .args(["convert", "--to", "xml"])
        .arg(file)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[test]
fn a_directory_stands_for_its_documents() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_str().unwrap();
    scratch::put(folder.path().join("notes.txt"), "no document");
    assets(&["validate", path], "").fails(2, "has no file like *.xml or *.json");
    for file in ["b.XML", "a/deep.xml", ".hidden/c.xml"] {
        scratch::put(
            folder.path().join(file),
            format!("<Pallet assetId='{file}'/>"),
        );
    }
    assert!(
        assets(&["validate", path], "")
            .ok()
            .out
            .ends_with("in 2 files\n")
    );
    let table = assets(&["show", path], "").ok().out;
    let ids: Vec<_> = table
        .lines()
        .skip(1)
        .map_while(|row| row.split_whitespace().next())
        .collect();
    assert_eq!(ids, ["a/deep.xml", "b.XML"]);
}

#[test]
fn the_agents_profile_adds_its_warnings() {
    let xml = tool_with("").replace("USED", "UNALLOCATED");
    assert!(
        !assets(&["validate", "-"], &xml)
            .ok()
            .out
            .contains("[agent-")
    );
    assert!(
        assets(&["validate", "-", "--profile", "agent"], &xml)
            .ok()
            .out
            .contains("warning[agent-")
    );
}

#[test]
fn an_unknown_release_lists_the_known_ones() {
    assets(&["validate", "-", "--release", "1.9"], "").fails(2, "1.7, 1.8, 2.0, 2.1");
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = assets(&["completions", shell], "").ok().out;
        assert!(
            script.contains("mtconnect-assets") && script.contains("deny-warnings"),
            "{shell}"
        );
    }
}

#[test]
fn convert_keeps_the_format_unless_told() {
    for to in ["xml", "json-v1", "json-v2"] {
        let once = assets(&["convert", "documents/shop.xml", "--to", to], "")
            .ok()
            .out;
        assert_eq!(
            assets(&["convert", "-"], &once).ok().out,
            assets(&["convert", "-", "--to", to], &once).ok().out
        );
    }
}

#[test]
fn convert_supplies_the_time_of_the_device_model_only_where_it_is_lacking() {
    let old = "<MTConnectAssets xmlns='urn:mtconnect.org:MTConnectAssets:1.3'><Header creationTime='2020-01-01T00:00:00Z'
        sender='s' instanceId='1' version='1' assetBufferSize='8' assetCount='0'/><Assets/></MTConnectAssets>";
    let convert = |xml: &str, release: &str, time: &str| {
        assets(
            &[
                "convert",
                "-",
                "--release",
                release,
                "--device-model-change-time",
                time,
            ],
            xml,
        )
    };
    assets(&["convert", "-", "--release", "2.0"], old).fails(1, "help: --device-model-change-time");
    let new = convert(old, "2.0", "created").ok().out;
    assert!(new.contains("deviceModelChangeTime=\"2020-01-01T00:00:00Z\""));
    assert_eq!(convert(&new, "2.0", "now").ok().out, new);
    assert!(
        convert(old, "1.7", "2021-02-03T04:05:06Z")
            .ok()
            .out
            .contains("2021-02-03T04:05:06Z")
    );
    assert!(
        !convert(old, "1.6", "now")
            .ok()
            .out
            .contains("deviceModelChangeTime")
    );
    convert(old, "2.0", "today").fails(2, "is not a timestamp");
}

#[test]
fn a_loss_that_repeats_is_counted() {
    let xml = format!(
        "<MTConnectAssets><Assets>{}</Assets></MTConnectAssets>",
        "<Pallet/>".repeat(30)
    );
    let said = assets(&["convert", "-", "--release", "2.0"], xml)
        .fails(1, "(and in 29 more places)")
        .err;
    assert_eq!(said.matches("[lost]").count(), 1, "{said}");
}

#[test]
fn a_directory_converts_into_another() {
    let folder = tempfile::tempdir().unwrap();
    let [from, to] = ["from", "to"].map(|name| folder.path().join(name));
    scratch::put(from.join("deep/a.xml"), "<Pallet/>");
    let arguments = [
        "convert",
        from.to_str().unwrap(),
        "--to",
        "json-v2",
        "-o",
        to.to_str().unwrap(),
    ];
    assets(&arguments[..4], "").fails(2, "name the one to write with -o");
    assets(&arguments, "").ok();
    assert_eq!(
        crate::common::text(to.join("deep/a.json")),
        "{\"Pallet\":{}}\n"
    );
    scratch::put(from.join("deep/a.json"), "{\"Fixture\":{}}");
    assets(&arguments, "").fails(2, "would both become");
}
