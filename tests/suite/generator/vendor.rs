//! Vendors' schemas, from the command line and from `build.rs`.

use mtconnect_codegen::Config;

use super::config;
use crate::common::scratch::{cargo, edit, folder, lint, put, run_program};
use crate::common::{codegen, official_xsd, root, shared, snapshot, text};

/// A copy of an example crate, whose dependencies still lead to the checkout.
fn example(name: &str, paths: &[&str]) -> std::path::PathBuf {
    let source = root().join("examples").join(name);
    let copy = folder(name);
    for path in paths.iter().chain(&["Cargo.toml", "src/main.rs"]) {
        put(
            copy.join(path),
            text(source.join(path)).replace(
                "\"../..",
                &format!("\"{}", root().display()).replace('\\', "/"),
            ),
        );
    }
    copy
}

#[test]
fn a_plain_program_depends_on_nothing_of_the_generator() {
    let copy = example("tool-lengths", &[]);
    let dependencies = cargo(&copy, &["tree", "--prefix", "none"]).ok().out;
    assert!(
        ["syn ", "quote ", "xmltree ", "heck ", "prettyplease "]
            .iter()
            .all(|name| !dependencies.contains(&format!("\n{name}"))),
        "{dependencies}"
    );
}

#[test]
fn a_build_script_regenerates_only_after_an_edit() {
    let copy = example(
        "vendor-schema",
        &[
            "build.rs",
            "cell.xml",
            "schema/acme.xsd",
            "schema/coatings.xsd",
            "schema/observations.xsd",
            "schema/shop.toml",
        ],
    );
    snapshot!(
        "vendor_example",
        &cargo(&copy, &["run", "--quiet"]).ok().out,
    );
    assert!(!cargo(&copy, &["build"]).ok().err.contains("Compiling"));
    assert!(!cargo(&copy, &["tree"]).ok().out.contains("clap"));
    // The file that is edited is only included by the source.
    edit(
        copy.join("schema/coatings.xsd"),
        "xs:positiveInteger",
        "xs:nonNegativeInteger",
    );
    assert!(
        !cargo(&copy, &["run", "--quiet"])
            .ok()
            .out
            .contains("`layers`")
    );
    edit(
        copy.join("schema/coatings.xsd"),
        "base=\"acme:CompoundType\"",
        "base=\"acme:Compound\"",
    );
    cargo(&copy, &["build"]).fails(
        101,
        "Error: schema/coatings.xsd:8:9: the type `acme:Compound` is not declared",
    );
}

#[test]
#[cfg_attr(not(has_clippy), ignore = "needs clippy")]
fn a_vendors_types_survive_every_format() {
    let out = folder("acme");
    let example = root().join("examples/vendor-schema");
    config("acme", &out)
        .sources(&[example.join("schema/acme.xsd")])
        .extend(true)
        .generate()
        .unwrap();
    lint(&out);
    let program = format!(
        "use acme::*;
        fn main() {{
            let document = read({:?}.as_bytes()).unwrap().value;
            for format in [Format::Xml, Format::JsonV1, Format::JsonV2] {{
                assert_eq!(read(document.to_text(&WriteOptions::new().format(format)).unwrap().as_bytes()).unwrap().value.assets, document.assets);
            }}
            document.assets.iter().for_each(|asset| println!(\"{{}}\", asset.to_adapter_line().unwrap()));
            document.validate(&ReadOptions::new().profile(Profile::Xsd)).iter().for_each(|finding| println!(\"{{finding}}\"));
            println!(\"{{:?}}\", measurements::by_name(Scope::Tool, \"Runout\").unwrap());
        }}",
        text(example.join("cell.xml"))
    );
    snapshot!("vendor_crate", &run_program(&out, "use_acme", &program));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_vendors_schema_needs_its_release_and_stays_out_of_the_snapshot() {
    let scratch = tempfile::tempdir().unwrap();
    let schema = root().join("examples/vendor-schema/schema");
    codegen(&scratch, &[&"generate", &schema.join("acme.xsd")])
        .fails(1, "extend the snapshot (--extend)");
    codegen(&scratch, &[&"import", &schema.join("acme.xsd")])
        .fails(1, "give a vendor's schema to `generate --extend`");
    let official = shared("standard/xsd");
    let alone = Config::new()
        .sources(&[schema.join("acme.xsd"), official_xsd(&official, "2.7")])
        .describe()
        .unwrap();
    assert!(alone.contains("releases 2.7\n") && alone.contains("acme:Runout, TIR, MILLIMETER"));
}

#[test]
fn what_a_user_renames_or_drops_keeps_or_loses_its_doc_sentence() {
    let out = tempfile::tempdir().unwrap();
    let overlay = "format = 1
        [names]
        StockForm = ['FormEnum', 'FormType']
        [[patch]]
        at = ['RawMaterial.containerType']
        rust = 'packaging'
        reason = 'Our word for it.'
        [[patch]]
        at = ['RawMaterial.processKind']
        drop = true
        reason = 'We have no use for it.'";
    let overlay = put(out.path().join("shop.toml"), overlay);
    let report = config("renamed", &out.path().join("crate"))
        .overlay(overlay)
        .generate()
        .unwrap();
    assert_eq!(report.notes, Vec::<String>::new());
    let code = text(out.path().join("crate/src/raw_material.rs"));
    assert!(code.contains("pub form: StockForm") && code.contains("pub packaging:"));
    assert!(!code.contains("process_kind"));
}
