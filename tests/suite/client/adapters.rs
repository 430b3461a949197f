//! Adapters' logs.

use std::io::Read;

use mtconnect::assets::{Asset, AssetQuery, CutterStatus};
use mtconnect::{Limits, ReadOptions, devices, shdr};
use serde_json::Value as Json;

use super::requests::tool;
use crate::common::{fixture, mtconnect, rule_ids, shared, snapshot, text};

fn entries(log: impl Read) -> Vec<shdr::Entry> {
    shdr::Reader::new(log, &ReadOptions::new())
        .map(Result::unwrap)
        .collect()
}

fn held(entries: Vec<shdr::Entry>) -> Vec<Asset> {
    let mut store = shdr::Store::new();
    entries.into_iter().for_each(|entry| store.apply(entry));
    store
        .assets()
        .find(AssetQuery::new().include_removed())
        .cloned()
        .collect()
}

#[test]
fn a_log_ends_in_what_an_agent_would_hold_however_it_was_saved() {
    let log = text(fixture("adapter/sound.shdr"));
    let assets = held(entries(log.as_bytes()));
    let brief: Vec<_> = assets
        .iter()
        .map(|asset| (asset.asset_id().unwrap(), asset.is_removed()))
        .collect();
    assert_eq!(
        brief,
        [
            ("T3", false),
            ("T2", false),
            ("T1", false),
            ("bar", true),
            ("old", true)
        ]
    );
    assert_eq!(assets[0].description().unwrap().text(), "a|b");
    assert_eq!(
        assets[2].timestamp().unwrap().to_string(),
        "2026-03-01T08:00:03Z"
    );

    let shown = mtconnect(&["show", "-"], &log).ok();
    assert!(
        !shown.err.contains("warning")
            && shown.out.ends_with(
                "3 tools, 1 not ready to cut; 0 other assets; 1 data line passed over\n"
            ),
        "{shown:?}"
    );
    let windows = format!("\u{feff}{}", log.replace('\n', "\r\n"));
    let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [windows.into_bytes(), wide] {
        assert_eq!(
            crate::common::assets(&["show", "-"], saved).ok().out,
            shown.out
        );
    }
    mtconnect(&["validate", "adapter/sound.shdr", "--deny-warnings"], "").ok();
}

#[test]
fn a_table_with_bars_is_no_log() {
    let outcome = mtconnect(&["validate", "-"], "tool|length\nT1|101.6\n");
    assert!(outcome.status == 1 && outcome.out.contains("malformed"));
}

#[test]
fn each_fault_is_told_at_its_line_with_what_the_agent_would_do() {
    let outcome = mtconnect(&["validate", "adapter/faulty.shdr"], "");
    assert_eq!(outcome.status, 1);
    snapshot!("adapter_faults", &outcome.out);
    let shown = mtconnect(&["show", "adapter/faulty.shdr"], "").ok();
    assert!(
        shown.out.contains("NEW")
            && shown
                .err
                .contains("faulty.shdr:2 (asset T1): the agent would drop"),
        "{shown:?}"
    );
    for rule in mtconnect::rules::ALL {
        assert!(
            mtconnect(&["explain", rule.id], "")
                .ok()
                .out
                .contains(rule.summary)
        );
    }
}

#[test]
fn a_body_past_the_limit_or_in_another_encoding_loses_only_itself() {
    let line = |id: &str, text: &str| {
        format!("|@ASSET@|{id}|Part|<Part><Description>{text}</Description></Part>\n")
    };
    let long = "x".repeat(300);
    let mut log = (line("long", &long)
        + "|@ASSET@|tall|Part|--multiline--A\n"
        + &"<Part>\n".repeat(60)
        + "--multiline--A\n"
        + &line("latin", "~"))
        .into_bytes();
    log.iter_mut()
        .filter(|byte| **byte == b'~')
        .for_each(|byte| *byte = 0xe9);
    log.extend(b"|@REMOVE_ASSET@|last");
    let options = ReadOptions::new().limits(Limits::new().asset_bytes(200));
    let all: Vec<_> = shdr::Reader::new(&log[..], &options)
        .map(Result::unwrap)
        .collect();
    for (entry, cause) in
        all.iter()
            .zip(["past the limit", "past the limit", "line 64 is not UTF-8"])
    {
        assert!(
            entry.command.is_none() && entry.findings[0].message.contains(cause),
            "{entry:?}"
        );
    }
    assert_eq!(all[3].command, Some(shdr::Command::Remove("last".into())));
}

#[test]
fn what_is_written_is_read_back_as_an_agent_would() {
    let mut asset = tool("a b/c", CutterStatus::New);
    asset.as_cutting_tool_mut().unwrap().description = Some("one|two\n--multiline--X".into());
    let lines = [
        shdr::asset_line(&asset),
        shdr::device_line("Robot"),
        shdr::asset_line(&tool("R", CutterStatus::New)),
        shdr::remove_all_line(Some("CuttingTool")),
    ];
    let log = lines.map(Result::unwrap).concat();
    let assets = held(entries(log.as_bytes()));
    assert!(assets[0].is_removed() && !assets[1].is_removed());
    assert_eq!(assets[1].description(), asset.description());
    assert!(
        held(entries(
            (log + &shdr::remove_line("a b/c").unwrap()).as_bytes()
        ))[1]
            .is_removed()
    );
    for id in ["", " ", "a|b", "a\nb", "@6"] {
        assert!(
            shdr::asset_line(&tool(id, CutterStatus::New)).is_err()
                && shdr::remove_line(id).is_err()
                && shdr::remove_all_line(Some(id)).is_err()
        );
    }

    let written = mtconnect(&["convert", "adapter/sound.shdr", "--to", "shdr"], "")
        .ok()
        .out;
    assert!(
        entries(written.as_bytes())
            .iter()
            .all(|entry| entry.findings.is_empty())
            && written.lines().count() == 3
    );
    let lossy = tool("U", CutterStatus::Unallocated).to_xml().unwrap();
    assert_eq!(
        mtconnect(&["convert", "-", "--to", "shdr"], &lossy)
            .fails(1, "would drop these assets whole")
            .out,
        ""
    );
    let shop = mtconnect(
        &[
            "convert",
            "documents/shop.xml",
            "--to",
            "shdr",
            "--allow-loss",
        ],
        "",
    )
    .ok()
    .out;
    assert!(shop.contains("* device: lathe-1\n"));
    mtconnect(&["convert", "machine/probe.xml", "--to", "shdr"], "").fails(1, "only assets");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_real_adapters_log_has_its_tools() {
    let file = shared("field/machines/okuma.shdr");
    let shown = mtconnect(&["show", file.to_str().unwrap(), "--format", "json"], "").ok();
    let rows: Vec<Json> = serde_json::from_str(&shown.out).unwrap();
    assert_eq!((rows.len(), shown.err.contains("warning")), (17, false));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_recorded_cases_end_as_they_did_in_the_agent() {
    let folder = shared("agent/live/adapter");
    let probe: devices::Document = "<MTConnectDevices><Devices><Device id='m' name='Mill' uuid='mill-1'/><Device id='r' name='Robot' uuid='robot-1'/></Devices></MTConnectDevices>".parse().unwrap();
    let log = std::fs::read(folder.join("assets.shdr")).unwrap();
    let all: Vec<_> = shdr::Reader::new(&log[..], &ReadOptions::new())
        .with_probe(&probe)
        .map(Result::unwrap)
        .collect();
    for entry in all.iter().filter(|entry| entry.command.is_none()) {
        assert!(
            rule_ids(&entry.findings)[0].starts_with("adapter-"),
            "{entry:?}"
        );
    }
    // The agent adds a hash, and stamps a removal with its own clock.
    let comparable = |mut asset: Asset| {
        asset.set_timestamp(mtconnect::Timestamp::from_unix(0, 0).unwrap());
        let mut value = serde_json::to_value(asset).unwrap();
        value
            .as_object_mut()
            .unwrap()
            .values_mut()
            .for_each(|fields| fields["hash"] = Json::Null);
        value
    };
    let agents = crate::common::read(text(folder.join("assets-final.xml"))).assets;
    let [ours, agents] =
        [held(all), agents].map(|assets| assets.into_iter().map(comparable).collect::<Vec<_>>());
    assert_eq!(ours, agents);
}

#[test]
fn an_id_that_would_start_a_body_of_several_lines_is_refused() {
    for id in ["--multiline--x", "a--multiline--"] {
        let xml = format!("<RawMaterial assetId='{id}'><Form>BAR</Form></RawMaterial>");
        let outcome = crate::common::mtconnect(&["convert", "-", "--to", "shdr"], xml)
            .fails(1, "cannot have");
        assert_eq!(outcome.out, "");
        assert!(shdr::remove_line(id).is_err());
    }
}

const STOCK_LINE: &str =
    "2026-03-01T08:00:01Z|@ASSET@|bar|RawMaterial|<RawMaterial><Form>BAR</Form></RawMaterial>\n";

#[test]
fn a_log_is_told_by_its_first_lines() {
    for start in [
        "== capture of port 7878 ==\n\n",
        "ACTIVE|load|1.5\n",
        "[cell 3] connected\nto the mill\n",
    ] {
        let shown = mtconnect(&["show", "-"], format!("{start}{STOCK_LINE}"))
            .ok()
            .out;
        assert!(shown.contains("1 other asset"), "{shown}");
    }
    mtconnect(&["show", "-"], "Notes\n| a | b |\n|---|---|\n").fails(1, "neither XML nor JSON");
}

#[test]
fn the_data_lines_that_are_passed_over_are_counted() {
    let log = "* PONG 1000\n2026-03-01T08:00:00Z|avail|AVAILABLE\n|load|12\n";
    for command in ["validate", "show", "convert"] {
        let outcome = mtconnect(&[command, "-"], log).ok();
        assert!(
            outcome.err.contains("2 data lines passed over"),
            "{outcome:?}"
        );
        assert_eq!(
            outcome.out.ends_with("; 2 data lines passed over\n"),
            command != "convert"
        );
    }
}

#[test]
fn the_removed_assets_of_a_log_are_shown_when_asked_for() {
    let log = format!("{STOCK_LINE}|@REMOVE_ASSET@|bar\n");
    assert!(
        mtconnect(&["show", "-"], &log)
            .ok()
            .out
            .contains("0 other assets")
    );
    assert!(
        mtconnect(&["show", "-", "--removed", "only"], &log)
            .ok()
            .out
            .contains("1 other asset")
    );
}

#[test]
fn a_value_of_several_lines_hides_the_commands_in_it_and_must_end() {
    let open = format!("{STOCK_LINE}|note||--multiline--A\n|@REMOVE_ASSET@|bar\n");
    assert!(
        mtconnect(&["show", "-"], format!("{open}--multiline--A\n"))
            .ok()
            .out
            .contains("1 other asset")
    );

    let shown = mtconnect(&["show", "-"], &open)
        .fails(1, "in line 2, no line `--multiline--A` ends this value");
    assert!(shown.out.contains("1 other asset") && shown.out.contains("INCOMPLETE"));
    assert_eq!(mtconnect(&["validate", "-"], &open).status, 1);
}
