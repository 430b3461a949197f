//! What `generate` does to the files that it finds.

use std::fs;

use crate::common::scratch::{cargo, edit, put};
use crate::common::{codegen, fixture, root, text};

#[test]
fn only_its_own_changed_files_are_touched() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("generated");
    let run = |source: &str, flag: &str| codegen(&folder, &[&"generate", &fixture(source), &flag]);
    assert!(
        run("schemas/lists.xsd", "--check")
            .fails(1, "stale")
            .out
            .contains("missing: generated/src/lists.rs\n")
    );
    assert!(!out.exists());
    run("schemas/lists.xsd", "--name=mtconnect-assets").ok();
    let ours = out.join("src/lists.rs");
    let theirs = put(out.join("src/notes.rs"), "// mine");
    let pristine = text(&ours);
    let modified = || {
        fs::metadata(out.join("src/rules.rs"))
            .unwrap()
            .modified()
            .unwrap()
    };
    let before = modified();

    edit(&ours, "pub struct Lists", "pub struct Edited");
    let stale = run("schemas/lists.xsd", "--check").fails(1, "stale in 1 of its files");
    assert!(stale.out.contains("-pub struct Edited") && stale.out.contains("+pub struct Lists"));
    put(&ours, "damaged beyond recognition");
    assert_eq!(
        run("schemas/lists.xsd", "--name=mtconnect-assets").ok().out,
        "wrote generated/src/lists.rs\n"
    );
    assert_eq!(text(&ours), pristine);

    put(out.join("src/all.rs"), "// mine too");
    run("schemas/all.xsd", "--name=mtconnect-assets")
        .fails(2, "src/all.rs was not written by mtconnect-codegen");
    run("rules/malformed.xml", "--name=mtconnect-assets").fails(1, "malformed.xml:4:");
    run("schemas/lists.xsd", "--check").ok();

    assert!(
        run("schemas/unions.xsd", "--name=mtconnect-assets")
            .ok()
            .out
            .contains("removed generated/src/lists.rs")
    );
    assert!(!ours.exists() && text(theirs) == "// mine" && modified() == before);
    run("schemas/unions.xsd", "--name=two words").fails(2, "cannot be the crate's name");
}

#[test]
fn away_from_a_checkout_the_crate_carries_the_runtime() {
    let folder = tempfile::tempdir().unwrap();
    codegen(
        &folder,
        &[
            &"generate",
            &fixture("schemas/all.xsd"),
            &"--name",
            &"far-away",
        ],
    )
    .ok();
    let out = folder.path().join("generated");
    assert!(!text(out.join("Cargo.toml")).contains(root().to_str().unwrap()));
    // This also shows that the runtime's list of its own files is complete.
    cargo(
        &out,
        &[
            "check",
            "--quiet",
            "--features",
            "mtconnect-runtime/codegen",
        ],
    )
    .ok();
}

#[test]
fn stored_snapshots_and_overlays_keep_opening() {
    let folder = crate::common::scratch::folder("stored");
    put(
        folder.join("model/snapshot.xmi"),
        text(fixture("stored/snapshot-1.xmi")),
    );
    let config = mtconnect_codegen::Config::new()
        .checkout(&folder)
        .overlay(fixture("stored/overlay-1.toml"));
    crate::common::snapshot!("stored_format_1", &config.describe().unwrap());
    edit(
        folder.join("model/snapshot.xmi"),
        "format=\"1\"",
        "format=\"5\"",
    );
    assert!(
        config
            .describe()
            .unwrap_err()
            .to_string()
            .contains("has format 5, and this generator reads formats 1 to 4")
    );
}

#[test]
fn a_snapshot_holds_nillable_elements_and_defaults_in_format_2() {
    let folder = crate::common::scratch::folder("stored_2");
    let children = "<xs:element name='N' type='xs:integer' nillable='true'/><xs:element name='F' type='xs:string' fixed='mm'/>";
    let root = super::foreign::element("MTConnectAssets", children);
    let source = put(
        folder.join("own.xsd"),
        super::foreign::schema("urn:mtconnect.org:MTConnectAssets:2.7", &root),
    );
    put(
        folder.join("model/overlay.toml"),
        text(crate::common::root().join("model/assets/overlay.toml")),
    );
    let config = mtconnect_codegen::Config::new().checkout(&folder);
    config.clone().sources(&[&source]).import().unwrap();
    let snapshot = folder.join("model/snapshot.xmi");
    assert!(text(&snapshot).contains("format=\"2\""));

    let generated = |config: mtconnect_codegen::Config| {
        config.out_dir(&folder).compile().unwrap();
        text(folder.join("mtconnect_assets.rs"))
    };
    let expected = generated(config.clone().sources(&[source]));
    assert!(expected.contains("nillable()") && expected.contains(".fixed(\"mm\")"));
    assert_eq!(generated(config.clone()), expected);
    put(snapshot, text(fixture("stored/snapshot-2.xmi")));
    assert_eq!(generated(config), expected);
}

#[test]
fn templates_of_an_earlier_release_give_way_to_the_bundled_ones_with_a_note() {
    let checkout = crate::common::scratch::checkout("old_templates");
    for file in [
        "templates/root.rs",
        "templates/helpers/io.rs",
        "templates/errors/root.rs",
    ] {
        put(checkout.join(file), "compile_error!(\"outdated\");");
    }
    let report = mtconnect_codegen::Config::new()
        .checkout(&checkout)
        .document(mtconnect_codegen::Document::Errors)
        .generate()
        .unwrap();
    assert!(
        report.notes[0].contains("the bundled templates are used"),
        "{:?}",
        report.notes
    );
    for file in crate::common::files_below(&checkout.join("generated/src")) {
        assert!(
            !text(&file).contains("compile_error!(\"outdated"),
            "{file:?}"
        );
    }
}

#[test]
fn a_users_crate_has_its_own_name_and_version_and_none_of_our_metadata() {
    let folder = tempfile::tempdir().unwrap();
    let source = fixture("schemas/lists.xsd");
    let generate = |version: &str| {
        codegen(
            &folder,
            &[
                &"generate",
                &source,
                &"--name=acme-lists",
                &"--crate-version",
                &version,
            ],
        )
    };
    generate("2.4.0-rc.1").ok();
    let manifest = text(folder.path().join("generated/Cargo.toml"));
    assert!(manifest.contains("name = \"acme-lists\"\nversion = \"2.4.0-rc.1\"\n"));
    let pin = format!(
        "mtconnect-runtime = {{ version = \"={}\"",
        env!("CARGO_PKG_VERSION")
    );
    assert!(manifest.contains(&pin));
    let ours = text(root().join("generated/Cargo.toml"));
    for key in ["license", "description", "keywords", "categories"] {
        assert!(ours.contains(key) && !manifest.contains(key), "{key}");
    }
    assert!(!folder.path().join("generated/README.md").exists());

    generate("2.4").fails(2, "`2.4` cannot be the crate's version");
    assert_eq!(text(folder.path().join("generated/Cargo.toml")), manifest);
}
