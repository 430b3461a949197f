//! The official XSDs and SysML models.

use std::path::{Path, PathBuf};

use mtconnect_assets::{RELEASES, Release};
use mtconnect_codegen::Config;

use super::config;
use super::provisional::official_xsds;
use crate::common::scratch::{checkout, folder, lint, run_program};
use crate::common::{codegen, files, modules, name, official_xsd, root, shared, snapshot, text};

const SNAPSHOT: &str = "model/assets/snapshot.xmi";

/// What the snapshot is made from; the SysML model is last.
pub fn snapshot_sources(standard: &Path) -> Vec<PathBuf> {
    let xsds = RELEASES
        .iter()
        .map(|release| official_xsd(&standard.join("xsd"), release));
    xsds.chain([standard.join("sysml/MTConnectSysMLModel_2.6.mdzip")])
        .collect()
}

#[test]
fn the_model_as_a_reviewer_reads_it() {
    snapshot!("model", &Config::new().describe().unwrap());
}

/// A line that goes or changes here breaks a caller.
#[test]
fn the_public_api_is_pinned() {
    snapshot!("public_api", &Config::new().public_api().unwrap());
}

#[test]
fn the_checked_in_crate_and_pages_are_fresh() {
    let report = Config::new().checkout(root()).check().unwrap();
    assert_eq!(
        (
            report
                .changes
                .iter()
                .map(|change| &change.path)
                .collect::<Vec<_>>(),
            report.notes
        ),
        (vec![], vec![])
    );
}

#[test]
#[cfg_attr(
    not(all(has_shared, has_clippy)),
    ignore = "needs ../shared and clippy"
)]
fn each_official_source_alone_generates_and_some_are_run() {
    let standard = shared("standard");
    let sources = files(standard.join("xsd"), ".xsd")
        .into_iter()
        .chain(files(standard.join("sysml"), ""))
        .filter(|file| name(file).starts_with("MTConnect"));
    let mut compiled = 0;
    for source in sources {
        let crate_name = name(&source).to_lowercase().replace(['.', '-'], "_");
        let out = folder(&crate_name);
        config(&crate_name, &out)
            .sources(&[&source])
            .generate()
            .unwrap();
        if ["_1.2.xsd", "_1.8.xsd", "_2.7.xsd", ".mdzip"]
            .iter()
            .any(|ending| name(&source).ends_with(ending))
        {
            lint(&out);
            let tool = crate::common::tool_with(
                "<Measurements><OverallToolLength code='OAL'>9.5</OverallToolLength></Measurements>",
            )
            .replace("USED", "NEW</Status><Status>USED");
            let program = format!(
                "fn main() {{ let parsed = {crate_name}::read({tool:?}.as_bytes()).unwrap(); let tool = parsed.value.cutting_tools().next().unwrap();
                print!(\"{{:?}} {{:?}}\", tool.overall_length(), parsed.findings.iter().map(|finding| finding.rule).collect::<Vec<_>>()); }}"
            );
            assert_eq!(
                run_program(&out, &format!("use_{crate_name}"), &program),
                r#"Some(9.5) ["status-conflict"]"#,
                "{source:?}"
            );
            compiled += 1;
        }
    }
    assert_eq!(compiled, 6);
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn importing_reproduces_the_snapshot_in_any_order_and_in_steps() {
    let standard = shared("standard");
    let scratch = checkout("import");
    let expected = text(root().join(SNAPSHOT));
    let mut sources = snapshot_sources(&standard);
    let newest = sources.remove(RELEASES.len() - 1);
    fastrand::Rng::with_seed(3).shuffle(&mut sources);
    std::fs::remove_file(scratch.join(SNAPSHOT)).unwrap();
    Config::new()
        .checkout(&scratch)
        .sources(&sources)
        .import()
        .unwrap();
    let newest_entry = format!("number=\"{}\"", RELEASES[RELEASES.len() - 1]);
    assert!(
        expected.contains(&newest_entry) && !text(scratch.join(SNAPSHOT)).contains(&newest_entry)
    );
    codegen(&scratch, &[&"import", &newest]).ok();
    assert!(
        text(scratch.join(SNAPSHOT)) == expected,
        "the newest release last"
    );

    // Both forms of each XSD, the file that they import, and an older model.
    let mut everything = files(standard.join("xsd"), ".xsd");
    everything.extend(files(standard.join("sysml"), ".mdzip").split_off(1));
    everything.reverse();
    std::fs::remove_file(scratch.join(SNAPSHOT)).unwrap();
    Config::new()
        .checkout(&scratch)
        .sources(&everything)
        .import()
        .unwrap();
    assert!(text(scratch.join(SNAPSHOT)) == expected, "all at once");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_official_files_give_the_code_of_the_snapshot() {
    let standard = shared("standard");
    let out = folder("direct");
    Config::new()
        .out_dir(&out)
        .sources(&snapshot_sources(&standard))
        .generate()
        .unwrap();
    // Its root has no modules for the other documents.
    let sources = |folder: &Path| {
        modules(folder)
            .iter()
            .filter(|file| name(file) != "lib.rs")
            .map(text)
            .collect::<Vec<_>>()
    };
    assert!(sources(&out) == sources(&root().join("generated")));
}

#[test]
#[cfg_attr(
    not(all(has_shared, has_clippy)),
    ignore = "needs ../shared and clippy"
)]
fn the_xsds_of_a_late_release_alone_keep_the_helpers_of_streams() {
    let out = folder("late_xsds");
    for release in [Release::new(2, 5), Release::new(2, 6), Release::new(2, 7)] {
        let sources = official_xsds(|other| other == release);
        config("late_xsds", &out)
            .sources(&sources)
            .generate()
            .unwrap();
        let helpers = files(root().join("templates/streams/helpers"), ".rs");
        for helper in helpers {
            assert!(
                out.join("src/streams").join(name(&helper)).exists(),
                "{release}: {helper:?}"
            );
        }
    }
    lint(&out);
}
