//! What becomes of an adapter's data lines.

use mtconnect::shdr::{Event, Interpreter};
use mtconnect::streams::Observation;
use mtconnect::{Limits, ReadOptions, devices, streams};
use serde_json::{Value as Json, json};

use crate::common::{assets, fixture, mtconnect, snapshot, text};

pub const PROBE: [&str; 2] = ["--probe", "adapter/lathe.xml"];

pub fn lathe() -> devices::Document {
    text(fixture("adapter/lathe.xml")).parse().unwrap()
}

pub fn interpreter() -> Interpreter {
    Interpreter::new(&ReadOptions::new()).with_probe(&lathe())
}

fn in_words(observation: &Observation) -> String {
    let details = [
        observation
            .native_code
            .as_ref()
            .map(|code| format!(" code {code}")),
        observation
            .condition_id
            .as_ref()
            .map(|id| format!(" id {id}")),
        observation
            .reset_triggered
            .as_ref()
            .map(|reset| format!(" reset {reset}")),
        observation.sample_rate.map(|rate| format!(" rate {rate}")),
        observation
            .duration
            .map(|duration| format!(" for {duration}")),
    ];
    format!(
        "{} {}{}",
        observation.data_item_id,
        observation.value,
        details.into_iter().flatten().collect::<String>()
    )
}

/// An event in a few words. A finding is its rule after a `!`.
pub fn describe(event: &Event) -> String {
    match event {
        Event::Observation(observed) => in_words(observed),
        Event::Finding(finding) => format!("!{}", finding.rule.trim_start_matches("adapter-")),
        Event::Asset(_) => "asset".to_owned(),
        Event::Text { key, text } => format!("{key} {text}"),
        Event::Disconnected(cause) => format!("disconnected: {cause}"),
        other => format!("{other:?}").to_lowercase(),
    }
}

fn outcome(interpreter: Interpreter, log: &str) -> String {
    let events = interpreter
        .read(log.as_bytes())
        .map(|event| describe(&event.unwrap()));
    events
        .filter(|event| event != "!never-sent")
        .collect::<Vec<_>>()
        .join("; ")
}

fn check(cases: &[(&str, &str)]) {
    for (log, expected) in cases {
        assert_eq!(outcome(interpreter(), log), *expected, "{log}");
    }
}

#[test]
fn a_key_is_an_id_a_name_or_a_source_and_may_name_its_device() {
    check(&[
        ("|pos|1|Zact|2|Z_ABS|3", "pos 1; pos 2; pos 3"),
        (
            "|Feeder:up|AVAILABLE|feeder-1:bars|3|pos|1",
            "feeder_up AVAILABLE; bars 3; pos 1",
        ),
        (
            "|bars|3|zact|1|Saw:pos|1|pos|2",
            "pos 2; !unknown-key; !unknown-key; !unknown-key",
        ),
        ("* device: Feeder\n|bars|3|Lathe:pos|1", "bars 3; pos 1"),
        ("* device: Saw\n|pos|1", "!misread; !unknown-key"),
        ("|pos|1|", "pos 1"),
    ]);
    assert_eq!(
        outcome(
            interpreter().with_device("feeder-1").unwrap(),
            "|up|AVAILABLE"
        ),
        "feeder_up AVAILABLE"
    );
}

#[test]
fn each_kind_of_value_is_read_and_converted() {
    check(&[
        (
            "|inches|6|heat|212|tip|1 2.5 -3",
            "inches 76.2; heat 100; tip 1 2.5 -3",
        ),
        ("* conversionRequired: no\n|inches|6", "inches 6"),
        ("* calibration: inches|2|1\n|inches|6", "inches 14"),
        (
            r#"|program| "a\|b.nc" |run|active"#,
            "program A|B.NC; run ACTIVE",
        ),
        (
            "|pos|1|pos|Unavailable|pos|2|pos|",
            "pos 1; pos UNAVAILABLE; pos 2; pos UNAVAILABLE",
        ),
        ("|shake|9|50|1 2", "shake 1 2 rate 50"),
        ("|note|N1|Mind the step", "note Mind the step code N1"),
        (
            "|note||--multiline--A\none\ntwo\n--multiline--A",
            "note one\ntwo",
        ),
        (
            "2026-03-01T08:00:00Z@30|parts|0:shift|program|O1:DAY",
            "parts 0 reset SHIFT for 30; program O1:DAY for 30",
        ),
        ("|up|AVAILABLE|mode|MANUAL", "parts 0; up AVAILABLE"),
        ("|pos|1|@REMOVE_ASSET@|T1", "pos 1; asset"),
    ]);
}

#[test]
fn repeats_are_dropped_and_filters_apply() {
    let at = |second: u32, volts: u32| format!("2026-03-01T08:00:{second:02}Z|volts|{volts}\n");
    let periods = [
        at(0, 1),
        at(4, 2),
        at(8, 3),
        at(12, 4),
        at(45, 5),
        at(46, 6),
    ]
    .concat();
    check(&[
        (
            "|pos|1|pos|1.0|run|READY|run|ready|block|M30|block|M30",
            "pos 1; run READY; block M30; block M30",
        ),
        ("|pos|UNAVAILABLE", ""),
        ("|note|A|same\n|note|B|same", "note same code A"),
        ("|load|50|load|59|load|41|load|60", "load 50; load 60"),
        (&periods, "volts 1; volts 3; volts 4; volts 5; volts 6"),
    ]);
}

#[test]
fn conditions_and_entries_are_compared_with_those_that_hold() {
    check(&[
        (
            "|alarm|normal\n|alarm|NORMAL||||\n|alarm|NORMAL|A|||",
            "alarm Normal",
        ),
        (
            "|alarm|FAULT|A:left|||Hot\n|alarm|FAULT|A:left|||Hot\n|alarm|FAULT|A:right|||Hot\n|alarm|NORMAL|A:left|||",
            "alarm Fault: Hot code A id left; alarm Fault: Hot code A id right; alarm Normal code A id left",
        ),
        (
            "|vars|b=007 a='x y'\n|vars|b=7 a\n|vars|b=7",
            "vars a=x y b=7; vars a=(removed)",
        ),
        ("|vars|a=1\n|vars|:day a=1", "vars a=1; vars a=1 reset DAY"),
        (
            "|offsets|G54={X=1 Y=2} G55={X=3}\n|offsets|G54={X=1 Y=2} G55={Y=4}",
            "offsets G54={X=1 Y=2} G55={X=3}; offsets G55={Y=4}",
        ),
    ]);
}

#[test]
fn where_the_agent_misreads_a_line_we_give_its_result_and_a_finding() {
    check(&[
        ("|pos|12,5", "!misread; pos 12"),
        ("|pos|1|pos|high", "pos 1; !misread; pos UNAVAILABLE"),
        (
            "|parts|7.9|parts|many|parts|8.0",
            "!misread; parts 7; !misread; parts 8",
        ),
        ("|tip|1 2", "!misread"),
        ("|run|READY|run", "run READY; !misread; run UNAVAILABLE"),
        ("|alarm|NORMAL|||||pos|1", "alarm Normal; !misread"),
        (
            "* shdrVersion: 2\n|alarm|NORMAL|||||pos|1",
            "alarm Normal; pos 1",
        ),
        ("|alarm|BROKEN|A|||", "!misread"),
        ("|siren|FAULT|A|1|HIGH|Hot|pos|1", "pos 1; !unknown-key"),
        (
            "|siren|FAULT|A|1|HIGH|Hot|bell|FAULT|A|1|HIGH|Hot",
            "!unknown-key; !unknown-key",
        ),
        ("|sign|S1|Some text|pos|1", "!misread; !unknown-key"),
        ("|offsets|G54=5", "!misread; offsets "),
        ("pos|1", "!misread"),
        ("2026-03-01T08:00:00|pos|1", "!misread; pos 1"),
        ("2026-03-01 08:00:00|pos|1", "!misread; pos 1"),
        ("* relativeTime: YES", "!misread"),
        ("|program|a\0b|pos|1", "!misread; program A"),
        ("|program|a\u{1b}", "!misread; program A\u{fffd}"),
    ]);
}

#[test]
fn times_are_those_that_the_agent_would_give() {
    let times = |log: &str| -> Vec<mtconnect::Timestamp> {
        let time = |event| {
            if let Ok(Event::Observation(observed)) = event {
                Some(observed.timestamp)
            } else {
                None
            }
        };
        interpreter()
            .read(log.as_bytes())
            .filter_map(time)
            .collect()
    };
    assert_eq!(
        times("2026-03-01T10:00:00.1234567+02:00|pos|1")[0].to_string(),
        "2026-03-01T10:00:00.123456Z"
    );
    for log in [
        "1000|pos|1\n3500|pos|2",
        "* relativeTime: yes\n2001-01-01T00:00:00Z|pos|1\n2001-01-01T00:00:02.5Z|pos|2",
    ] {
        let times = times(log);
        assert!(
            (times[1] - times[0]).as_millis() == 2500 && times[0].unix_seconds() > 1_700_000_000,
            "{times:?}"
        );
    }
}

#[test]
fn every_faulty_value_breaks_the_rule_of_a_stream_even_after_sound_ones() {
    check(&[
        (
            "|run|READY|run|BUSY|run|READY|run|BUSY",
            "run READY; run BUSY; !vocabulary; run READY; run BUSY; !vocabulary",
        ),
        (
            "|heat|32|heat|302|heat|50",
            "heat 0; heat 150; !outside-constraints; heat 10",
        ),
        (
            "|Feeder:bars|1|Feeder:bars|few",
            "bars 1; bars FEW; !invalid-value",
        ),
        (
            "|alarm|FAULT|A||HIGH|\n|alarm|FAULT|B||UP|",
            "alarm Fault code A id A; alarm Fault code B id B; !invalid-value",
        ),
    ]);
}

#[test]
fn a_data_item_that_the_agent_would_lose_is_an_unknown_key() {
    let probe = text(fixture("adapter/lathe.xml"))
        .replace(r#"units="CELSIUS" "#, "")
        .parse()
        .unwrap();
    let interpreter = Interpreter::new(&ReadOptions::new()).with_probe(&probe);
    let findings: Vec<_> = interpreter
        .validate(&b"|heat|50|pos|1"[..])
        .map(Result::unwrap)
        .collect();
    assert!(
        findings[0].message.contains(
            "`heat`, which is sent 1 time; the device file has it, but the agent would lose it"
        ),
        "{findings:?}"
    );
}

#[test]
fn a_line_past_the_limit_or_a_value_without_an_end_is_an_error_and_the_other_lines_count() {
    let limited = || {
        Interpreter::new(&ReadOptions::new().limits(Limits::new().asset_bytes(40)))
            .with_probe(&lathe())
    };
    let long = format!("|pos|1\n|program|{}\n|pos|2", "x".repeat(40));
    assert_eq!(outcome(limited(), &long), "pos 1; !limit-exceeded; pos 2");
    check(&[
        ("|pos|1\n|note||--multiline--A\n|pos|2", "pos 1; !malformed"),
        (
            "|pos|1\n|@ASSET@|T|Part|--multiline--A\n|pos|2",
            "pos 1; asset; !malformed",
        ),
    ]);
    let open = "|pos|1\n|note||--multiline--A\n";
    let shown = mtconnect(
        &[&["show", "-", "--observations"], &PROBE[..]].concat(),
        open,
    )
    .fails(1, "in line 2, no line");
    assert!(shown.out.contains("1 observation;"));
}

fn run(command: &str, options: &[&str]) -> crate::common::Outcome {
    mtconnect(
        &[&[command, "adapter/lathe.shdr"], options, &PROBE].concat(),
        "",
    )
}

#[test]
fn validate_tells_each_finding_at_its_line() {
    let outcome = run("validate", &["--format", "short"]);
    assert_eq!(outcome.status, 1);
    snapshot!("data_line_findings", &outcome.out);
    run("validate", &["--device", "Saw"])
        .fails(1, "no device `Saw`; its devices are `Lathe`, `Feeder`");
}

#[test]
fn show_lists_and_summarises_the_observations() {
    let rows = |options: &[&str]| -> Vec<Json> {
        serde_json::from_str(
            &run(
                "show",
                &[&["--observations", "--format", "json"], options].concat(),
            )
            .ok()
            .out,
        )
        .unwrap()
    };
    let all = rows(&[]);
    assert_eq!(
        json!([
            all.len(),
            all[1]["dataItemId"],
            all[1]["sequence"],
            all[11]["deviceUuid"]
        ]),
        json!([12, "up", 2, "feeder-1"])
    );
    let summary = rows(&["--summary"]);
    let position = summary
        .iter()
        .find(|row| row["dataItemId"] == "pos")
        .unwrap();
    assert_eq!(
        json!([position["count"], position["last"], position["minimum"]]),
        json!([2, -12.0, -12.0])
    );
    assert_eq!(rows(&["--device", "Feeder"])[0]["dataItemId"], "feeder_up");
    assert!(
        run("show", &["--observations"])
            .err
            .contains("lathe.shdr:4: for `Zact`, the agent would cut `-12,5` to -12")
    );
    assets(&["show", "adapter/lathe.shdr", "--observations"], "").fails(2, "takes assets alone");
}

#[test]
fn without_a_probe_show_lists_each_key() {
    snapshot!(
        "keys_of_a_log",
        &mtconnect(&["show", "adapter/lathe.shdr", "--observations"], "")
            .ok()
            .out
    );
}

#[test]
fn convert_writes_a_sample_that_is_valid_against_the_probe_in_any_release() {
    // This is enough for the text of a group to be kept in several pieces.
    let positions: String = (0..600)
        .map(|step| format!("|pos|{step}|block|N{step}\n"))
        .collect();
    let log = positions + "|pump|eco|Feeder:bars|3\n|alarm|FAULT|A|||<Hot>\n";
    let folder = tempfile::tempdir().unwrap();
    for release in ["2.7", "1.5"] {
        let probe = text(fixture("adapter/lathe.xml")).replace(":2.7", &format!(":{release}"));
        let probe = crate::common::scratch::put(folder.path().join("probe.xml"), probe);
        let probe = ["--probe", probe.to_str().unwrap()];
        let xml = mtconnect(
            &[&["convert", "-", "--observations"], &probe[..]].concat(),
            &log,
        )
        .ok()
        .out;
        let sample: streams::Document = xml.parse().unwrap();
        let sequences: Vec<u64> = sample
            .in_sequence()
            .iter()
            .map(|located| located.sequence)
            .collect();
        assert_eq!(sequences, (1..=1203).collect::<Vec<u64>>());
        assert_eq!(
            (
                sample.release.to_string().as_str(),
                sample.devices[0].components.len()
            ),
            (release, 2)
        );
        let validated = mtconnect(
            &[&["validate", "-", "--role", "sample"], &probe[..]].concat(),
            &xml,
        );
        assert_eq!(validated.out, "0 errors and 0 warnings in 1 file\n");
    }
}

#[test]
fn each_command_takes_the_device_of_the_adapter() {
    assert!(
        run("validate", &["--device", "Feeder"])
            .out
            .contains("did you mean `Lathe:run`?")
    );
    assert!(
        run("convert", &["--observations", "--device", "Feeder"])
            .ok()
            .out
            .contains("feeder_up")
    );
}

#[test]
fn a_sound_log_with_every_kind_of_line_has_no_finding() {
    mtconnect(
        &[
            &["validate", "adapter/every-kind.shdr", "--deny-warnings"],
            &PROBE[..],
        ]
        .concat(),
        "",
    )
    .ok();
}
