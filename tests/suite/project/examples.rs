//! The programs in examples/.

use std::path::Path;

use mtconnect_assets::Profile;

use crate::common::scratch::cargo_with_input;
use crate::common::{Outcome, binary, findings, fixture, root, snapshot, text};

fn source(example: &str) -> String {
    text(root().join("examples").join(example).join("src/main.rs"))
}

fn run(example: &str, input: &Path) -> String {
    let folder = root().join("examples").join(example);
    cargo_with_input(&folder, &["run", "--quiet"], text(input).as_bytes())
        .ok()
        .out
}

#[test]
fn the_readmes_example_finds_sizes_on_the_items() {
    let example = source("tool-lengths");
    let code = example.split_once("\n\n").unwrap().1;
    assert!(text(root().join("README.md")).contains(code));
    assert_eq!(
        run("tool-lengths", &fixture("documents/sizes-on-items.xml")),
        "D8: 101.6 mm\nEM10: ~75 mm\n"
    );
}

#[test]
fn the_readme_prints_the_state_of_a_machine() {
    let code = text(root().join("client/examples/machine-state.rs"));
    let code = code.split_once("\n\n").unwrap().1;
    assert!(text(root().join("README.md")).contains(code));
    let input = text(fixture("machine/current.xml"));
    let printed = Outcome::of(&mut binary("examples/machine-state"), input.as_bytes());
    assert_eq!(printed.ok().out, "Mill turns at 8000\nMill is ACTIVE\n");
}

#[test]
fn the_monitor_lists_worn_tools_in_inches() {
    assert_eq!(
        run("monitor", &fixture("documents/sizes-on-items.xml")),
        "D8: 10% left, 4.000 in\n"
    );
}

#[test]
fn the_presetter_prints_a_valid_tool() {
    let xml = run("presetter", &fixture("documents/shop.xml"));
    assert_eq!(findings(&xml, Profile::Agent), []);
    snapshot!("example_presetter", &xml);
}

#[test]
fn the_validator_checks_a_vendors_observation() {
    let folder = root().join("examples/vendor-schema");
    let arguments = [
        "run",
        "--quiet",
        "--bin",
        "validate",
        "streams",
        "current.xml",
    ];
    let outcome = cargo_with_input(&folder, &arguments, b"");
    assert_eq!((outcome.status, outcome.err.as_str()), (1, ""));
    assert_eq!(outcome.out.lines().count(), 1, "{}", outcome.out);
    assert!(
        text(root().join("docs/vendor-schema.md")).contains(&outcome.out),
        "{}",
        outcome.out
    );
}
