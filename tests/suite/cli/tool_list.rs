//! The tool list.

use mtconnect_tests::catalog::Catalog;

use crate::common::{assets, files, root, shared, snapshot, text, tool_with};

#[test]
fn the_list_in_each_format() {
    for format in ["table", "csv", "json"] {
        snapshot!(
            &format!("show_{format}"),
            &assets(&["show", "documents/shop.xml", "--format", format], "")
                .ok()
                .out,
        );
    }
    snapshot!(
        "show_untidy",
        &in_a_hundred_columns(&["show", "documents/untidy.xml"], ""),
    );
    assert!(
        text(root().join("README.md")).contains(&assets(&["show", "documents/shop.xml"], "").out)
    );
}

fn in_a_hundred_columns(arguments: &[&str], input: &str) -> String {
    let mut command = crate::common::binary("mtconnect-assets");
    command.args(arguments).env("COLUMNS", "100");
    crate::common::Outcome::of(&mut command, input.as_bytes())
        .ok()
        .out
}

fn assert_one_row_each(table: &str, tools: usize) {
    assert!(
        table.lines().count() == tools + 3 && table.lines().all(|line| line.chars().count() <= 100),
        "{table}"
    );
}

#[test]
fn a_catalog_fits_a_hundred_columns() {
    assert_one_row_each(
        &in_a_hundred_columns(&["show", "-"], &Catalog::of(50).text()),
        50,
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_standards_examples_fit_a_hundred_columns() {
    let folder = shared("standard/examples");
    let examples = files(folder, ".xml");
    let arguments: Vec<_> = ["show"]
        .into_iter()
        .chain(examples.iter().map(|file| file.to_str().unwrap()))
        .collect();
    assert_one_row_each(&in_a_hundred_columns(&arguments, ""), 5);
}

#[test]
fn items_speak_for_a_tool_that_says_nothing() {
    let item = |index, status, used, size| {
        format!(
            "<CuttingItem indices='{index}'><CutterStatus><Status>{status}</Status></CutterStatus><ItemLife type='MINUTES' countDirection='UP' limit='100'>{used}</ItemLife>
            <Measurements><FunctionalLength>{size}0</FunctionalLength><CuttingDiameter>{size}</CuttingDiameter></Measurements></CuttingItem>"
        )
    };
    let xml = format!(
        "<CuttingTool toolId='T'><CuttingToolLifeCycle><CuttingItems count='2'>{}{}</CuttingItems></CuttingToolLifeCycle></CuttingTool>",
        item(1, "USED", 75, 8),
        item(2, "NEW", 0, 12)
    );
    let row = &serde_json::from_str::<serde_json::Value>(
        &assets(&["show", "-", "--format", "json"], xml).ok().out,
    )
    .unwrap()[0];
    let shown =
        ["status", "lifeRemaining", "length", "diameter", "ready"].map(|key| row[key].to_string());
    assert_eq!(
        shown,
        [r#"["USED","NEW"]"#, "0.25", "120.0", "12.0", "true"]
    );
}

#[test]
fn a_documents_text_never_becomes_a_formula() {
    let xml = r#"<CuttingTool assetId="=1+1" deviceUuid="@x" toolId="T"><CuttingToolLifeCycle><ProgramToolNumber>-2+"Ø",3</ProgramToolNumber></CuttingToolLifeCycle></CuttingTool>"#;
    let out = assets(&["show", "-", "documents/shop.xml", "--format", "csv"], xml)
        .ok()
        .out;
    let rows: Vec<_> = csv::Reader::from_reader(out.strip_prefix('\u{feff}').unwrap().as_bytes())
        .into_records()
        .map(Result::unwrap)
        .collect();
    assert_eq!(
        (rows.len(), &rows[0][2], &rows[0][3], &rows[0][4]),
        (7, "'=1+1", "'@x", "'-2+\"Ø\",3")
    );
}

fn row_of(xml: &str) -> String {
    let table = assets(&["show", "-"], xml).ok().out;
    table
        .lines()
        .nth(1)
        .unwrap()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn what_controls_send_is_shown_without_a_false_alarm() {
    let life = |kind: &str, rest: &str| {
        format!(
            "<ToolLife type='{kind}' countDirection='UP' initial='0' limit='0' {rest}</ToolLife>"
        )
    };
    let unwatched =
        life("PART_COUNT", ">0") + &life("MINUTES", "warning='80'>212") + &life("WEAR", ">0");
    let sizes = "<CuttingItems count='1'><CuttingItem indices='1'><Measurements><CuttingDiameter nominal='6'>0</CuttingDiameter>
        <FunctionalLength>98.25</FunctionalLength></Measurements></CuttingItem></CuttingItems>";
    assert_eq!(
        row_of(&tool_with(&(unwatched + sizes))),
        "- - - USED 212 min used 98.25 ~6.00"
    );
    assert_eq!(
        row_of(&tool_with(
            "<ToolLife type='PART_COUNT' countDirection='DOWN'>20</ToolLife>"
        )),
        "- - - USED 20 parts left - -"
    );
    let nameless = tool_with("<Location type='POT'>7</Location>")
        .replace("toolId=\"T\"", "")
        .replace("USED", "BROKEN");
    assert_eq!(row_of(&nameless), "- - POT 7 BROKEN - - - broken, 1 error");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_demo_agents_tools_show_their_minutes_and_no_alarm() {
    let file = shared("agent/live/documents/demo-assets.xml");
    let json = assets(&["show", file.to_str().unwrap(), "--format", "json"], "")
        .ok()
        .out;
    let rows: Vec<serde_json::Value> = serde_json::from_str(&json).unwrap();
    assert!(
        rows.len() == 5
            && rows
                .iter()
                .all(|row| row["ready"] == true && row["attention"][0].is_null()),
        "{json}"
    );
    assert!(
        assets(&["show", file.to_str().unwrap()], "")
            .out
            .contains("206 min used")
    );
}

#[test]
fn a_files_own_archetype_goes_before_another_files() {
    let folder = tempfile::tempdir().unwrap();
    let tool = tool_with("<Measurements><Weight>50</Weight></Measurements>").replace(
        "</CuttingTool>",
        "<CuttingToolArchetypeReference>A</CuttingToolArchetypeReference></CuttingTool>",
    );
    let archetype = |maximum: u8| {
        format!(
            "<CuttingToolArchetype assetId='A'><CuttingToolLifeCycle><Measurements><Weight maximum='{maximum}'/></Measurements></CuttingToolLifeCycle></CuttingToolArchetype>"
        )
    };
    let files = [
        ("light", archetype(40)),
        ("heavy", archetype(60)),
        ("none", String::new()),
    ]
    .map(|(name, archetype)| {
        let xml = format!("<MTConnectAssets><Assets>{archetype}{tool}</Assets></MTConnectAssets>");
        crate::common::scratch::put(folder.path().join(name), xml)
            .to_str()
            .unwrap()
            .to_owned()
    });
    let json = assets(
        &["show", &files[0], &files[1], &files[2], "--format", "json"],
        "",
    )
    .ok()
    .out;
    let rows: Vec<serde_json::Value> = serde_json::from_str(&json).unwrap();
    assert_eq!(
        rows.iter()
            .filter_map(|row| row["ready"].as_bool())
            .collect::<Vec<_>>(),
        [false, true, false]
    );
}

fn shown(options: &str, key: &str) -> String {
    let arguments = format!("show documents/shop.xml --format json {options}");
    let json = assets(&arguments.split_whitespace().collect::<Vec<_>>(), "")
        .ok()
        .out;
    let rows: Vec<serde_json::Value> = serde_json::from_str(&json).unwrap();
    let values: Vec<_> = rows
        .iter()
        .map(|row| row[key].to_string().replace('"', ""))
        .collect();
    values.join(" ")
}

#[test]
fn rows_are_filtered_and_sorted() {
    for (options, ids) in [
        ("--device crib", "DR85"),
        (
            "--type pallet --type CuttingToolArchetype --sort id",
            "DR85 pallet-2",
        ),
        ("--removed only", "pallet-2"),
        (
            "--attention --removed exclude",
            "FM63.1 EM10.4 DR85.2 TN12.1",
        ),
        (
            "--type CuttingTool --sort life",
            "EM10.4 FM63.1 DR85.2 TN12.1",
        ),
        (
            "--type CuttingTool --sort location",
            "FM63.1 EM10.4 DR85.2 TN12.1",
        ),
        (
            "--type CuttingTool --sort diameter",
            "DR85.2 EM10.4 FM63.1 TN12.1",
        ),
    ] {
        assert_eq!(shown(options, "assetId"), ids, "{options}");
    }
}

#[test]
fn sizes_may_be_in_inches() {
    let xml =
        tool_with("<Measurements><OverallToolLength>101.6</OverallToolLength></Measurements>");
    assert!(
        assets(&["show", "-", "--inches"], &xml)
            .ok()
            .out
            .contains(" 4.0000 ")
    );
    let csv = assets(&["show", "-", "--inches", "--format", "csv"], &xml)
        .ok()
        .out;
    assert!(
        csv.contains(",4,") && csv.ends_with("\"INCH\"\r\n"),
        "{csv}"
    );
}

#[test]
fn a_wide_tool_reaches_round_a_ring() {
    let tools = ["positiveOverlap='1'>24", ">1"]
        .map(|rest| tool_with(&format!("<Location type='POT' {rest}</Location>")));
    let xml = format!(
        "<MTConnectAssets><Assets>{}</Assets></MTConnectAssets>",
        tools.concat()
    );
    let clashes = |arguments: &[&str]| {
        assets(arguments, &xml)
            .ok()
            .out
            .matches("pot clash")
            .count()
    };
    assert_eq!(
        (
            clashes(&["show", "-"]),
            clashes(&["show", "-", "--pots", "24"])
        ),
        (0, 2)
    );
}

#[test]
fn a_wide_terminal_gets_descriptions_and_files_and_stock_their_details() {
    let table = |columns: &str| {
        let mut command = crate::common::binary("mtconnect-assets");
        command
            .args(["show", "documents/dotnet-camel.json"])
            .env("COLUMNS", columns);
        crate::common::Outcome::of(&mut command, b"").ok().out
    };
    snapshot!("show_wide", &table("120"));
    assert!(!table("70").contains("DESCRIPTION"));
}

#[test]
fn an_archetype_has_its_sizes_in_its_row() {
    let xml = r#"<CuttingToolArchetype assetId="A" toolId="D8"><CuttingToolLifeCycle><Measurements>
        <OverallToolLength nominal="101.6"/><CuttingDiameterMax nominal="25.4"/>
      </Measurements></CuttingToolLifeCycle></CuttingToolArchetype>"#;
    let shown = |flags: &[&str]| {
        crate::common::mtconnect(&[&["show", "-"], flags].concat(), xml)
            .ok()
            .out
    };
    assert!(shown(&[]).contains("length ~101.60, dia ~25.40"));
    assert!(shown(&["--inches"]).contains("length ~4.0000, dia ~1.0000"));
    let rows: serde_json::Value = serde_json::from_str(&shown(&["--format", "json"])).unwrap();
    assert_eq!(
        (&rows[0]["length"], &rows[0]["isNominal"]),
        (&101.6.into(), &true.into())
    );
}
