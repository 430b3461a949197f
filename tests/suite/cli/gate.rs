//! `validate` as a gate: choosing rules, counting them, and the formats for other programs.

use unicode_width::UnicodeWidthStr;

use crate::common::any_document::machine;
use crate::common::{Outcome, assets, binary, mtconnect, snapshot};

/// Has two errors of `category-mismatch`, one of `unknown-type`, and a warning of `units-missing`.
const DEVICE: &str = r#"<Device id="mill" name="Mill" uuid="mill-1"><DataItems>
  <DataItem id="a" type="LOAD" category="SAMPLE"/>
  <DataItem id="b" type="EXECUTION" category="SAMPLE"/>
  <DataItem id="c" name="主軸の回転の割合を百分率で示すもの" type="100%" category="EVENT"/>
  <DataItem id="d" type="PROGRAM" category="SAMPLE"/>
</DataItems></Device>"#;

fn validate(options: &str, input: &str) -> Outcome {
    let arguments: Vec<&str> = ["validate", "-"]
        .into_iter()
        .chain(options.split_whitespace())
        .collect();
    mtconnect(&arguments, input)
}

fn last_line(outcome: &Outcome) -> (i32, &str) {
    (outcome.status, outcome.out.lines().last().unwrap())
}

#[test]
fn a_silenced_rule_does_not_count_and_the_last_line_says_so() {
    for (options, status, expected) in [
        ("", 1, "3 errors and 1 warning in 1 file"),
        (
            "--allow unknown-type",
            1,
            "2 errors and 1 warning in 1 file; 1 finding silenced",
        ),
        (
            "--allow unknown-type --allow category-mismatch",
            0,
            "0 errors and 1 warning in 1 file; 3 findings silenced",
        ),
        (
            "--only units-missing",
            0,
            "0 errors and 1 warning in 1 file; 3 findings silenced",
        ),
        (
            "--only units-missing --deny-warnings",
            1,
            "0 errors and 1 warning in 1 file; 3 findings silenced",
        ),
        (
            "--only units-missing,unknown-type --allow units-missing",
            1,
            "1 error and 0 warnings in 1 file; 3 findings silenced",
        ),
    ] {
        assert_eq!(
            last_line(&validate(options, DEVICE)),
            (status, expected),
            "{options}"
        );
    }
}

#[test]
fn a_file_that_could_not_be_checked_does_not_pass_for_having_none_of_the_chosen_faults() {
    let outcome = validate("--only duplicate-id", &DEVICE.replace("</Device>", ""));
    assert_eq!(last_line(&outcome), (1, "1 error and 0 warnings in 1 file"));
    let without_profile = validate("--only agent-stops", DEVICE);
    without_profile.fails(
        0,
        "--only agent-stops does not apply without --profile agent",
    );
}

#[test]
fn an_unknown_rule_is_refused_with_a_suggestion() {
    for option in ["--allow", "--only"] {
        let outcome = validate(&format!("{option} unknown-typ"), DEVICE);
        let outcome = outcome.fails(
            2,
            "there is no rule `unknown-typ`; did you mean `unknown-type`?",
        );
        assert_eq!(outcome.out, "");
    }
    assets(
        &[
            "validate",
            "rules/status-conflict.xml",
            "--allow",
            "status-conflict",
        ],
        "",
    )
    .ok();
}

#[test]
fn each_format_is_pinned() {
    let run = |options: &str| {
        format!(
            "$ validate - {options}\n{}\n",
            validate(options, DEVICE).out
        )
    };
    let all = [
        "--format short",
        "--format github",
        "--summary",
        "--summary --format json",
        "--summary --format github --only units-missing",
    ];
    snapshot!("validate_formats", all.map(run).concat());
}

#[test]
fn the_summary_counts_the_files_of_each_rule() {
    let file = "devices-rules/id-syntax.xml";
    let outcome = mtconnect(
        &[
            "validate",
            file,
            "machine/probe.xml",
            file,
            "--summary",
            "--format",
            "json",
        ],
        "",
    );
    assert_eq!(
        outcome.out,
        "{\"rule\":\"id-syntax\",\"severity\":\"warning\",\"count\":4,\"files\":2}\n"
    );
}

#[test]
fn a_finding_that_shows_only_at_the_end_is_printed_in_the_order_of_its_line() {
    // The stray text is a fault of an element that began before every observation.
    let current = machine("current.xml")
        .replace(">8000<", ">fast<")
        .replace("</Streams>", "stray</Streams>");
    let json = validate("--format json", &current).out;
    let line_of = |text: &str| {
        serde_json::from_str::<serde_json::Value>(text).unwrap()["line"]
            .as_u64()
            .unwrap()
    };
    assert!(!json.lines().map(line_of).is_sorted(), "{json}");

    for (options, marker) in [("", "--> -:"), ("--format short", "-:")] {
        let out = validate(options, &current).out;
        let places = out
            .lines()
            .filter_map(|line| line.trim_start().strip_prefix(marker));
        let lines: Vec<u64> = places
            .map(|place| place.split(':').next().unwrap().parse().unwrap())
            .collect();
        assert!(
            lines.len() == json.lines().count() && lines.is_sorted(),
            "{out}"
        );
    }
}

#[test]
fn text_fits_the_terminal() {
    for width in [40, 60, 80] {
        let mut command = binary("mtconnect");
        command
            .args(["validate", "-"])
            .env("COLUMNS", width.to_string());
        let out = Outcome::of(&mut command, DEVICE.as_bytes()).out;
        assert!(out.lines().all(|line| line.width() <= width), "{out}");
        if width == 60 {
            snapshot!("validate_in_60_columns", out);
        }
    }
}
