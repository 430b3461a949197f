//! The whole `model/` folder of each earlier release still generates a crate, with no `templates/`
//! beside it, and the programs of that release work with that crate.

use std::path::PathBuf;

use crate::common::scratch::{cargo, copy_folder, folder, put};
use crate::common::{codegen, fixture, root, text};

/// Generates a crate called `name` from the `model/` of a commit, and returns the crate's folder.
fn generate_from(commit: &str, name: &str) -> PathBuf {
    let scratch = folder(name);
    copy_folder(&fixture(&format!("stored/checkout-{commit}")), &scratch);
    let runtime = root().join("runtime");
    let outcome = codegen(
        &scratch,
        &[&"generate", &"--name", &name, &"--runtime", &runtime],
    );
    assert_eq!(outcome.ok().err, "", "nothing is left out");
    scratch.join("generated")
}

fn run_first_releases_program(commit: &str, name: &str) {
    let out = generate_from(commit, name);
    let program = text(fixture("stored/program-0.1.rs")).replace("mtconnect_assets", name);
    put(out.join(format!("examples/use_{name}.rs")), program);
    let example = format!("use_{name}");
    let arguments = ["run", "--quiet", "--all-features", "--example", &example];
    assert_eq!(cargo(&out, &arguments).ok().out, "works\n");
}

#[test]
fn the_flat_model_of_the_first_release() {
    run_first_releases_program("fcb167b", "first_model");
}

#[test]
fn the_model_of_the_release_with_four_documents() {
    run_first_releases_program("d6396d3", "second_model");
}
