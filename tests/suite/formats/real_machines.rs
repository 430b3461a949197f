//! What real machines have sent.

use std::collections::BTreeMap;

use mtconnect::{Format, ReadOptions};

use crate::common::any_document::{findings, rewritten};
use crate::common::tree::lost;
use crate::common::{files, mtconnect, name, shared, snapshot, text};

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn each_file_is_written_back_whole_and_has_its_findings() {
    let folder = shared("field/machines");
    let mut report = String::new();
    let agent_style = ["current", "probe"]
        .map(|request| folder.join(format!("dotnet-cppagent-style.{request}.json")));
    for file in files(&folder, ".xml").into_iter().chain(agent_style) {
        let source = text(&file);
        let written = rewritten(&source, Format::Xml);
        if name(&file).ends_with(".xml") {
            assert_eq!(lost(&source, &written), [""; 0], "{file:?}");
        }
        assert_eq!(rewritten(&written, Format::Xml), written, "{file:?}");
        let mut kinds = BTreeMap::new();
        for finding in findings(&source, &ReadOptions::new()) {
            kinds.entry(finding.rule).or_insert((0, finding)).0 += 1;
        }
        report += &format!("{}\n", name(&file));
        for (count, first) in kinds.values() {
            report += &format!(
                "  {count} {}[{}], as in line {}: {}\n",
                first.severity,
                first.rule,
                first.position.unwrap().line,
                first.message
            );
        }
    }
    snapshot!("field_machines", &report);
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_camel_case_form_of_devices_and_streams_is_refused_by_name() {
    let folder = shared("field/machines");
    for file in ["dotnet-own.current.json", "dotnet-own.probe.json"] {
        mtconnect(&["show", folder.join(file).to_str().unwrap()], "")
            .fails(1, "camelCase JSON of MTConnect.NET");
    }
}
