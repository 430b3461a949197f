//! What `show` makes of Devices and Streams documents with the traits of real files.

use super::machine;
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
    assert!(table[0].contains("TIME") && table[0].contains("COMPONENT") && piped.contains(id));
    assert_eq!(table.len(), 1 + 16);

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
