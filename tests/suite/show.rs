//! The tool list.

use mtconnect_tests::catalog::Catalog;

use crate::common::{assets, files, root, shared, snapshot, text};

#[test]
fn the_list_in_each_format() {
    for format in ["table", "csv", "json"] {
        snapshot(&format!("show_{format}"), &assets(&["show", "documents/shop.xml", "--format", format], "").ok().out);
    }
    snapshot("show_untidy", &assets(&["show", "documents/untidy.xml"], "").ok().out);
    assert!(text(root().join("README.md")).contains(&assets(&["show", "documents/shop.xml"], "").out));
}

fn assert_one_row_each(table: &str, tools: usize) {
    assert!(table.lines().count() == tools + 3 && table.lines().all(|line| line.chars().count() <= 100), "{table}");
}

#[test]
fn a_catalog_fits_a_hundred_columns() {
    assert_one_row_each(&assets(&["show", "-"], Catalog::of(50).text()).ok().out, 50);
}

#[test]
fn the_standards_examples_fit_a_hundred_columns() {
    let Some(folder) = shared("standard/examples") else { return };
    let examples = files(folder, ".xml");
    let arguments: Vec<_> = ["show"].into_iter().chain(examples.iter().map(|file| file.to_str().unwrap())).collect();
    assert_one_row_each(&assets(&arguments, "").ok().out, 5);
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
    let row = &serde_json::from_str::<serde_json::Value>(&assets(&["show", "-", "--format", "json"], xml).ok().out)
        .unwrap()[0];
    let shown = ["status", "lifeRemaining", "length", "diameter", "ready"].map(|key| row[key].to_string());
    assert_eq!(shown, [r#"["USED","NEW"]"#, "0.25", "120.0", "12.0", "true"]);
}

#[test]
fn a_documents_text_never_becomes_a_formula() {
    let xml = r#"<CuttingTool assetId="=1+1" deviceUuid="@x" toolId="T"><CuttingToolLifeCycle><ProgramToolNumber>-2+"Ø",3</ProgramToolNumber></CuttingToolLifeCycle></CuttingTool>"#;
    let out = assets(&["show", "-", "documents/shop.xml", "--format", "csv"], xml).ok().out;
    let rows: Vec<_> = csv::Reader::from_reader(out.strip_prefix('\u{feff}').unwrap().as_bytes())
        .into_records()
        .map(Result::unwrap)
        .collect();
    assert_eq!((rows.len(), &rows[0][2], &rows[0][3], &rows[0][4]), (7, "'=1+1", "'@x", "'-2+\"Ø\",3"));
}
