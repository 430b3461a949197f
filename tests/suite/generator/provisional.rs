//! Releases whose SysML model, or whose XSD for another document, comes before their XSD.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use mtconnect_assets::{LATEST_RELEASE, Release};
use mtconnect_codegen::{Config, Document};

use crate::common::scratch::{cargo, checkout, copy_folder, folder, put};
use crate::common::{files, files_below, fixture, name, next_release, root, shared, text};

const DOCUMENTS: [&str; 4] = ["assets", "devices", "streams", "errors"];

fn import(checkout: &Path, sources: &[PathBuf]) -> Vec<String> {
    let config = Config::new().checkout(checkout).sources(sources);
    config.import().unwrap().notes
}

/// Generates the checkout's crate, and returns the text of each file of its model and its crate.
fn generate(checkout: &Path, name: &str) -> BTreeMap<PathBuf, String> {
    let config = Config::new().checkout(checkout).name(name);
    config.runtime(root().join("runtime")).generate().unwrap();
    let paths = ["model", "generated/src"].map(|folder| files_below(&checkout.join(folder)));
    let entry = |path: &PathBuf| (path.strip_prefix(checkout).unwrap().to_owned(), text(path));
    paths.concat().iter().map(entry).collect()
}

fn run(checkout: &Path, name: &str, body: &str) -> String {
    let (out, example) = (checkout.join("generated"), format!("use_{name}"));
    put(
        out.join(format!("examples/{example}.rs")),
        format!("use {name}::*; fn main() {{ {body} }}"),
    );
    let outcome = cargo(
        &out,
        &["run", "--quiet", "--all-features", "--example", &example],
    )
    .ok();
    assert_eq!(outcome.err, "", "the crate compiles without a warning");
    outcome.out
}

fn changed_lines(before: &str, after: &str) -> usize {
    let diff = similar::TextDiff::from_lines(before, after);
    let changes = diff.iter_all_changes();
    changes
        .filter(|change| change.tag() != similar::ChangeTag::Equal)
        .count()
}

/// The official XSDs of all four documents, for the releases for which `is_wanted` holds.
pub fn official_xsds(is_wanted: impl Fn(Release) -> bool) -> Vec<PathBuf> {
    let folders = ["xsd", "devices", "streams", "errors"];
    let all = folders.map(|folder| files(shared("standard").join(folder), ".xsd"));
    let has_wanted_release = |file: &PathBuf| {
        let number = name(file).trim_end_matches(".xsd").split('_').nth(1);
        number.is_some_and(|number| is_wanted(number.parse().unwrap()))
    };
    all.concat()
        .into_iter()
        .filter(has_wanted_release)
        .collect()
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_model_of_2_6_and_then_its_xsds_give_what_both_at_once_do() {
    let release = Release::new(2, 6);
    let model = [shared("standard/sysml/MTConnectSysMLModel_2.6.mdzip")];
    let xsds = official_xsds(|other| other == release);
    let in_steps = checkout("model_first");
    for document in DOCUMENTS {
        std::fs::remove_file(in_steps.join(format!("model/{document}/snapshot.xmi"))).unwrap();
    }
    import(&in_steps, &official_xsds(|other| other < release));
    let at_once = folder("model_with_xsds");
    copy_folder(&in_steps, &at_once);

    let notes = import(&in_steps, &model);
    for document in DOCUMENTS {
        let note = format!("{document} is provisional in 2.6, until the XSD is imported");
        assert!(notes.contains(&note), "{notes:?}");
    }
    assert!(
        !notes
            .iter()
            .any(|note| note.contains("no effect") || note.contains("will fail")),
        "{notes:?}"
    );
    let provisional = generate(&in_steps, "model_first");
    let refusal = text(fixture("machine/error-2.7.xml")).replace("2.7", "2.6");
    let body = format!(
        r#"println!("{{:?}}", [LATEST_RELEASE, devices::LATEST_RELEASE, streams::LATEST_RELEASE, errors::LATEST_RELEASE].map(|release| release.to_string()));
        println!("{{}} {{}}", devices::PROVISIONAL_RELEASES[0], devices::ComponentKind::CuttingTorch.releases());
        let parsed = errors::read({refusal:?}.as_bytes()).unwrap();
        println!("{{:?}} {{:?}}", parsed.value.errors[1].kind, parsed.findings);"#
    );
    assert_eq!(
        run(&in_steps, "model_first", &body),
        "[\"2.6\", \"2.6\", \"2.6\", \"2.6\"]\n2.6 2.6\nNoDevice []\n"
    );

    import(&in_steps, &xsds);
    let settled = generate(&in_steps, "model_first");
    import(&at_once, &[&xsds[..], &model].concat());
    assert!(settled == generate(&at_once, "model_first"));
    let grammar = Path::new("generated/src/tables/grammar.rs");
    let changed = changed_lines(&provisional[grammar], &settled[grammar]);
    assert!(changed < 300, "{changed} lines of the grammar change");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_model_given_beside_an_older_xsd_dates_what_it_adds() {
    let out = folder("model_beside_xsd");
    let sources = [
        shared("standard/devices/MTConnectDevices_2.5_1.0.xsd"),
        shared("standard/sysml/MTConnectSysMLModel_2.6.mdzip"),
    ];
    Config::new()
        .sources(&sources)
        .out_dir(&out)
        .generate()
        .unwrap();
    let code = text(out.join("src/devices/component.rs"));
    assert!(code.contains(" Since 2.6.\n    CuttingTorch,") && !code.contains(" In ."));
}

/// A checkout with the XSD of Devices alone for the next release.
fn with_next_devices_xsd(name: &str) -> PathBuf {
    let scratch = checkout(name);
    let xsd =
        text(fixture("schemas/devices-2.8.xsd")).replace("s:2.8", &format!("s:{}", next_release()));
    import(&scratch, &[put(scratch.join("devices.xsd"), xsd)]);
    scratch
}

#[test]
fn the_xsd_of_one_document_removes_nothing_from_the_others() {
    let scratch = with_next_devices_xsd("devices_first");
    let releases = [LATEST_RELEASE, next_release()].map(|release| release.to_string());
    let diff = |document| {
        let config = Config::new().checkout(&scratch).document(document);
        config
            .diff(
                &releases[0],
                &releases[1],
                mtconnect_codegen::DiffFormat::Text,
            )
            .unwrap()
    };
    assert!(!diff(Document::Devices).contains("BindingState"));
    for document in [Document::Assets, Document::Streams, Document::Errors] {
        let report = diff(document);
        assert!(
            report.contains("is provisional") && !report.contains("Removed"),
            "{report}"
        );
    }
}

#[test]
fn a_new_release_changes_only_its_own_lines_in_the_table_of_types() {
    let scratch = with_next_devices_xsd("types_page");
    // A checkout with the runtime's folder gets the pages of the manual too.
    put(scratch.join("runtime/Cargo.toml"), "");
    Config::new().checkout(&scratch).generate().unwrap();
    let [before, after] = [root(), &scratch].map(|folder| text(folder.join("docs/types.md")));
    let lines: Vec<&str> = before.lines().collect();
    let new_lines = after.lines().filter(|line| !lines.contains(line));
    assert_eq!(
        changed_lines(&before, &after),
        2,
        "{:#?}",
        new_lines.collect::<Vec<_>>()
    );
}

#[test]
fn a_stored_snapshot_of_format_4_keeps_opening() {
    let scratch = checkout("stored_4");
    put(
        scratch.join("model/errors/snapshot.xmi"),
        text(fixture("stored/snapshot-4-errors.xmi")),
    );
    let config = Config::new().checkout(&scratch).document(Document::Errors);
    let api = config.public_api().unwrap();
    assert!(
        api.contains("ErrorKind::OutOfRange") && api.contains("QueryParameter.maximum"),
        "{api}"
    );
}

/// Our own SysML model of the next release: the model of assets, and a little of each other
/// document.
fn next_model() -> String {
    let snapshot = text(root().join("model/assets/snapshot.xmi"));
    let (uml, _) = snapshot.split_once("<wire:Snapshot").unwrap();
    let additions =
        text(fixture("schemas/model-2.8.part")).replace("2.8", &next_release().to_string());
    // The snapshot has no stereotype for what is as old as its root class.
    let first = r#"<history:normative base_Element="Asset" introduced="1.2"/>"#;
    format!(
        "{}{first}</xmi:XMI>",
        uml.replace("</uml:Model>", &additions)
    )
}

#[test]
fn a_model_adds_to_each_document_by_its_conventions() {
    let (next, scratch) = (next_release(), checkout("own_model_first"));
    let notes = import(&scratch, &[put(scratch.join("model.xmi"), next_model())]);
    let unplaced = format!(
        "the SysML model adds Trailer.digest in {next}, which has no effect until an XSD says how it is written"
    );
    assert!(notes.contains(&unplaced), "{notes:?}");
    generate(&scratch, "own_model_first");

    let in_next = |file: &str, old: &str, new: &str| {
        let document = text(fixture("machine").join(file)).replace(":2.7", &format!(":{next}"));
        document.replacen(old, new, 1)
    };
    let item = "<DataItem id='new' type='MESSAGE' category='EVENT' urgency='SOON'><Aliases><Alias rank='1'>Note</Alias></Aliases></DataItem>";
    let probe = in_next("probe.xml", "</DataItems>", &format!("{item}</DataItems>"));
    let sample = in_next("sample.xml", " sequence=", " confidence='0.5' sequence=");
    let refusal = in_next(
        "error-2.7.xml",
        "</Errors>",
        "<Busy><RetryAfter>3</RetryAfter></Busy></Errors>",
    );
    let earlier = refusal.replace(&format!(":{next}"), ":2.7");
    let body = format!(
        r#"let probe = devices::read({probe:?}.as_bytes()).unwrap();
        let item = probe.value.data_item("new").unwrap();
        println!("{{:?}} {{:?}} {{:?}}", item.urgency, item.aliases[0].rank, probe.findings);
        let sample = streams::read({sample:?}.as_bytes()).unwrap();
        println!("{{:?}} {{:?}}", sample.value.observations().find_map(|found| found.confidence), sample.findings);
        let refusal = errors::read({refusal:?}.as_bytes()).unwrap();
        let busy = refusal.value.errors.last().unwrap();
        println!("{{:?}} {{:?}} {{:?}}", busy.kind, busy.retry_after, refusal.findings);
        println!("{{}}", errors::read({earlier:?}.as_bytes()).unwrap().findings[0].rule);
        println!("{{}}", refusal.value.validate(&ReadOptions::new().profile(Profile::Xsd))[0].message);
        assert_eq!([PROVISIONAL_RELEASES, streams::PROVISIONAL_RELEASES], [[LATEST_RELEASE]; 2]);"#
    );
    assert_eq!(
        run(&scratch, "own_model_first", &body),
        "Some(Soon) Some(1) []
Some(0.5) []
Busy Some(3) []
not-in-release
this crate was generated without an XSD of the release
"
    );
}
