//! `diff` and `audit`.

use mtconnect_codegen::Config;
use serde_json::Value;

use super::official::snapshot_sources;
use crate::common::scratch::put;
use crate::common::{
    Outcome, binary, codegen, fixture, official_xsd, root, shared, snapshot, text,
};

fn diff(old: &str, new: &str, format: &str) -> String {
    codegen(root(), &[&"diff", &old, &new, &"--format", &format])
        .ok()
        .out
}

#[test]
fn releases_are_compared() {
    let files = diff("1.6", "1.7", "text");
    let tasks = diff("2.6", "2.7", "markdown");
    assert!(
        [
            "Asset.File\n",
            "Asset.FileArchetype",
            "LocationType.RETURN_POT",
            "LocationType.STANDBY  [breaks old documents"
        ]
        .iter()
        .all(|part| files.contains(part))
    );
    assert!(
        ["Part", "Process", "Task", "TaskArchetype"]
            .iter()
            .all(|name| tasks.contains(&format!("| `Asset.{name}` | asset type |")))
    );
    snapshot!("diff_1.6_1.7", &files);
    snapshot!("diff_2.6_2.7", &tasks);
    snapshot!("diff_2.5_2.6", &diff("2.5", "2.6", "text"));
    let json: Value = serde_json::from_str(&diff("1.2", "1.3", "json")).unwrap();
    assert!(
        json["changes"]
            .as_array()
            .unwrap()
            .iter()
            .any(|change| change["change"] == "deprecated"
                && change["subject"] == "CuttingTool.CuttingToolDefinition")
    );
    assert!(diff("2.1", "2.1", "text").contains("Changes: 0."));
    codegen(root(), &[&"diff", &"1.9", &"2.0"]).fails(2, "release 1.9 is not in the snapshot");
}

#[test]
fn sources_are_compared_and_audited() {
    let folder = tempfile::tempdir().unwrap();
    let old = text(fixture("schemas/all.xsd"));
    let new = old
        .replace("all:1.0", "all:1.1")
        .replace("xs:int\"", "xs:dateTime\"")
        .replace(
            r#"name="Note" type="xs:string" minOccurs="0""#,
            r#"name="Owner" type="xs:string""#,
        );
    let [old, new] = [("old.xsd", old), ("new.xsd", new)]
        .map(|(name, text)| put(folder.path().join(name), text));
    snapshot!(
        "diff_sources",
        &codegen(&folder, &[&"diff", &old, &new]).ok().out,
    );
    snapshot!(
        "audit_sources",
        &codegen(&folder, &[&"audit", &old, &new]).ok().out,
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_official_sources_are_audited() {
    let standard = shared("standard");
    let sources = snapshot_sources(&standard);
    let report = codegen(
        root(),
        &[
            &"audit",
            &official_xsd(&standard.join("xsd"), "2.6"),
            sources.last().unwrap(),
        ],
    )
    .ok()
    .out;
    for lacking in [
        "DriveAngle",
        "ToolOrientation",
        "ChamferFlatLength",
        "ChamferWidth",
        "InsertWidth",
        "hash",
    ] {
        assert!(
            report.contains(&format!(".{lacking}: XSD 2.6 lacks it; SysML has it")),
            "{lacking}"
        );
    }
    snapshot!("audit_2.6", &report);
    assert!(
        Config::new()
            .sources(&sources)
            .audit()
            .unwrap()
            .ends_with("Open: 0.\n")
    );
    assert!(
        diff(
            "2.7",
            standard
                .join("xsd/MTConnectAssets_2.7.xsd")
                .to_str()
                .unwrap(),
            "text"
        )
        .contains("Changes: 0.")
    );
}

fn diff_of(arguments: &[&str]) -> Outcome {
    let mut command = binary("mtconnect-codegen");
    Outcome::of(command.current_dir(root()).arg("diff").args(arguments), b"")
}

fn headings(report: &str) -> Vec<&str> {
    let lines = report.lines();
    lines.filter_map(|line| line.strip_prefix("### ")).collect()
}

#[test]
fn each_document_that_is_asked_for_has_a_heading() {
    let both = ["--document", "streams", "--document", "devices"];
    let report = diff_of(&[&["2.6", "2.7", "--format", "markdown"], &both[..]].concat());
    assert_eq!(headings(&report.ok().out), ["Devices", "Streams"]);

    let all = diff_of(&["1.1", "1.2", "--format", "markdown", "--document", "all"])
        .ok()
        .out;
    assert_eq!(headings(&all), ["Assets", "Devices", "Streams", "Errors"]);
    assert!(all.contains("### Assets\n\nNot compared: release 1.1 is not in the snapshot"));

    let json = diff_of(&["2.5", "2.6", "--format", "json", "--document", "all"])
        .ok()
        .out;
    let json: Value = serde_json::from_str(&json).unwrap();
    let is_new_error = |change: &Value| {
        change["document"] == "errors" && change["subject"] == "ErrorKind.OutOfRange"
    };
    assert!(json["changes"].as_array().unwrap().iter().any(is_new_error));
}

#[test]
fn a_change_of_every_asset_type_is_one_row_and_a_list_is_called_one() {
    let report = diff("2.5", "2.6", "text");
    let rows: Vec<&str> = report
        .lines()
        .filter(|line| line.contains(".deviceUuid"))
        .collect();
    assert_eq!(
        rows,
        ["  field       Asset.deviceUuid: now required in the XSD  [breaks old documents]"]
    );
    assert!(diff("2.6", "2.7", "text").contains("Collaborators (required list of Collaborator)"));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn two_sysml_models_are_compared_in_every_document() {
    let [old, new] = ["2.3", "2.6"].map(|release| {
        shared(&format!(
            "standard/sysml/MTConnectSysMLModel_{release}.mdzip"
        ))
    });
    let paths = [old.to_str().unwrap(), new.to_str().unwrap()];
    let report = diff_of(&[paths[0], paths[1], "--document", "all"]).ok().out;
    for added in [
        "Asset.Pallet",
        "ComponentKind.CuttingTorch",
        "DataItemType.RESISTIVITY",
        "Observation.quality",
        "ErrorKind.OutOfRange",
    ] {
        assert!(report.contains(added), "{added}: {report}");
    }
}
