//! What `show` makes of Devices and Streams documents with the traits of real files.

use crate::common::any_document::machine;
use crate::common::{Outcome, binary, mtconnect};

fn show(flags: &[&str], input: &str) -> Outcome {
    mtconnect(&[&["show", "-"], flags].concat(), input)
}

#[test]
fn a_pipe_gets_all_columns_and_a_terminal_keeps_an_id_whole() {
    let id = "cell_3_mill_controller_path_1_execution";
    let xml = machine("current.xml")
        .replace(r#""run""#, &format!(r#""{id}""#))
        .replace(">ECO<", &format!(">{}<", "word ".repeat(20)));
    let piped = show(&[], &xml).ok().out;
    let table: Vec<&str> = piped.split("\n\n").next().unwrap().lines().collect();
    assert!(table[1].contains("TIME") && table[1].contains("COMPONENT") && piped.contains(id));
    assert_eq!(table.len(), 2 + 16);

    let on_terminal = Outcome::of(
        binary("mtconnect").args(["show", "-"]).env("COLUMNS", "80"),
        xml.as_bytes(),
    )
    .ok()
    .out;
    assert!(
        on_terminal.contains(id) && on_terminal.lines().all(|line| line.chars().count() <= 80),
        "{on_terminal}"
    );
}

#[test]
fn csv_quotes_an_id_that_looks_like_a_number() {
    let xml = machine("current.xml").replace(r#""speed""#, r#""7.10""#);
    let csv = show(&["--format", "csv"], &xml).ok().out;
    assert!(csv.contains(r#","7.10","ROTARY_VELOCITY",5,"#), "{csv}");
    let tool = crate::common::tool_with("").replacen(' ', " assetId='007' ", 1);
    assert!(
        show(&["--format", "csv"], &tool)
            .ok()
            .out
            .contains(r#""CuttingTool","007","#)
    );
}

fn rows(input: &str) -> Vec<serde_json::Value> {
    serde_json::from_str(&show(&["--format", "json"], input).ok().out).unwrap()
}

#[test]
fn an_unreadable_fault_is_listed_and_counted() {
    let xml = machine("current.xml").replace(
        r#""10" timestamp="2026-03-01T08:00:00Z""#,
        r#""10" timestamp="2026-03-01 08:00:00""#,
    );
    let table = show(&[], &xml).ok().out;
    assert!(
        table.contains("Fault: Door is open")
            && table.ends_with("15 observations; 1 active condition, 1 unreadable\n"),
        "{table}"
    );
    let fault = &rows(&xml)[8];
    assert_eq!(
        serde_json::json!([
            fault["sequence"],
            fault["value"],
            fault["message"],
            fault["unreadable"]
        ]),
        serde_json::json!([10, "Fault", "Door is open", true])
    );
}

#[test]
fn a_message_with_elements_shows_their_text_or_a_mark() {
    for (content, shown) in [
        (
            "<Alarms><Alarm number='108'>axis overload</Alarm></Alarms>",
            "axis overload",
        ),
        ("two <b>words</b>", "two words"),
        ("<Alarms/>", "(unreadable)"),
    ] {
        let xml = machine("current.xml")
            .replace("x:PumpMode", "Message")
            .replace("ECO", content);
        let table = show(&[], &xml).ok().out;
        assert!(table.contains(shown), "{table}");
        assert_eq!(rows(&xml)[15]["value"], shown);
    }
}

#[test]
fn a_device_without_an_id_and_a_component_out_of_place_are_shown() {
    let xml = "<MTConnectDevices><Devices><Device name='Saw' uuid='saw-1'>
        <DataItems><DataItem id='up' type='AVAILABILITY' category='EVENT'/></DataItems>
        <Systems id='systems'><DataItems><DataItem id='air' type='PRESSURE' category='SAMPLE'/></DataItems></Systems>
        </Device></Devices></MTConnectDevices>";
    let tree = show(&[], xml).ok().out;
    assert!(
        tree.starts_with("Device Saw (no id)") && tree.contains("air: PRESSURE"),
        "{tree}"
    );
    assert!(tree.contains("Unreadable, or in the wrong place"), "{tree}");
    assert!(tree.ends_with("1 device, 1 data item, 1 unreadable\n"));
    assert_eq!(rows(xml)[1]["dataItemId"], "air");
    let findings = mtconnect(&["validate", "-"], xml).out;
    assert!(findings.contains("belongs in `Components`"), "{findings}");
}

#[test]
fn a_device_is_chosen_by_its_name_too_and_a_missing_one_is_an_error() {
    for file in ["current.xml", "probe.xml"] {
        let xml = machine(file);
        let by_name = show(&["--device", "Mill"], &xml).ok().out;
        assert!(by_name.contains("EXECUTION"));
        assert_eq!(by_name, show(&["--device", "mill-1"], &xml).ok().out);
        let missing = show(&["--device", "Mil"], &xml).fails(1, "no device `Mil`; its devices are");
        assert!(missing.out.is_empty() && missing.err.contains("`Mill` (uuid `mill-1`)"));
    }

    let tools = |flags: &[&str]| {
        mtconnect(
            &[&["show", "documents/shop.xml", "--device", "Mill"], flags].concat(),
            "",
        )
        .ok()
    };
    assert!(
        tools(&["--probe", "machine/probe.xml"])
            .out
            .contains("3 tools")
    );
    assert!(
        tools(&[])
            .err
            .starts_with("warning: the input has no device `Mill`")
    );
}

#[test]
fn an_asset_outside_the_list_is_counted() {
    let xml = "<MTConnectAssets><Assets/><CuttingTool assetId='T1' toolId='1'/></MTConnectAssets>";
    assert_eq!(
        show(&[], xml).ok().out,
        "0 tools, 0 not ready to cut; 0 other assets; 1 unreadable\n"
    );
}

#[test]
fn the_errors_of_a_probe_are_told() {
    let probe = machine("probe.xml").replace(
        r#"type="EXECUTION" category="EVENT""#,
        r#"type="EXECUTION" category="event""#,
    );
    let outcome = mtconnect(&["validate", "machine/current.xml", "--probe", "-"], probe).ok();
    assert!(
        outcome.err.contains("has 1 error, which `validate` shows"),
        "{outcome:?}"
    );
}
