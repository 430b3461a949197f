//! From a maker's files to archetypes, on the command line.

use std::io::{Cursor, Write};

use mtconnect::assets::{Document, ToolMeasurementKind};
use mtconnect::iso13399::{self, Package};
use mtconnect::{Limits, Profile};

use super::tool_data::maker;
use crate::common::{
    assets, files, findings, mtconnect, read, rule_ids, scratch, shared, snapshot, write,
};

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn assortment(files: &[&str]) -> String {
    let items: String = files
        .iter()
        .map(|file| format!("<item><p21_file_url>/product_data_files/{file}</p21_file_url></item>"))
        .collect();
    format!("<package_assortment>{items}</package_assortment>")
}

fn ids(xml: &str) -> Vec<String> {
    read(xml)
        .assets
        .iter()
        .map(|asset| asset.asset_id().unwrap().to_owned())
        .collect()
}

#[test]
fn each_tool_holder_and_assembly_becomes_a_valid_archetype() {
    let mut all = String::new();
    for file in ["drill.p21", "face-mill.p21", "assembly.ctf", "chuck.xml"] {
        let xml = assets(
            &[
                "convert",
                &format!("tool-data/{file}"),
                "--device",
                "mill-1",
            ],
            "",
        )
        .ok()
        .out;
        assert_eq!(findings(&xml, Profile::Agent), [], "{xml}");
        all += &read(xml).assets[0].to_xml().unwrap();
    }
    snapshot!("archetypes_of_a_maker", &all);
}

#[test]
fn a_measured_tool_is_resolved_against_such_an_archetype() {
    let mut document: Document = read(mtconnect(&["convert", "tool-data/drill.p21"], "").ok().out);
    let tool = r#"<CuttingTool assetId="T1" toolId="DR_8.5-040_K10" serialNumber="1">
        <CuttingToolArchetypeReference>1001</CuttingToolArchetypeReference><CuttingToolLifeCycle>
        <Measurements><OverallToolLength>88.7</OverallToolLength></Measurements></CuttingToolLifeCycle></CuttingTool>"#;
    document.assets.push(tool.parse().unwrap());
    let resolved = document.resolved_tools().next().unwrap();
    let life_cycle = resolved.life_cycle.as_ref().unwrap();
    let length = life_cycle
        .measurement(ToolMeasurementKind::OverallToolLength)
        .unwrap();
    assert_eq!(
        (
            length.value,
            length.nominal,
            resolved.diameter().unwrap().millimeters
        ),
        (Some(88.7), Some(89.0), 8.5)
    );
}

#[test]
fn an_insert_alone_is_no_asset_and_what_is_left_out_is_counted() {
    let shown = mtconnect(&["show", "tool-data/insert.p21"], "").ok();
    assert!(
        shown
            .out
            .ends_with("1 insert left out, since an insert alone is no asset\n"),
        "{shown:?}"
    );
    assert_eq!(
        mtconnect(&["convert", "tool-data/insert.p21"], "")
            .fails(1, "an insert alone is no asset")
            .out,
        ""
    );
    assert!(
        mtconnect(&["show", "tool-data/drill.p21"], "")
            .err
            .contains("no place for 3 properties")
    );
    assert!(
        mtconnect(&["show", "tool-data"], "")
            .ok()
            .out
            .contains("4 other assets; 1 insert left out")
    );
    assert!(
        mtconnect(
            &["show", "tool-data/insert.p21", "tool-data/insert.p21"],
            ""
        )
        .out
        .ends_with("no asset (in each of 2 inputs)\n")
    );
    mtconnect(&["fix", "tool-data/drill.p21"], "").fails(1, "only a document can be fixed");
}

#[test]
fn a_directory_and_a_package_each_become_one_document() {
    let (drill, mill, insert) = (
        maker("drill.p21"),
        maker("face-mill.p21"),
        maker("insert.p21"),
    );
    let listing = assortment(&["a.p21", "b.stp"]);
    let members = [
        ("package_assortment.xml", listing.as_str()),
        ("documents/model.stp", "ISO-10303-21; a model for CAD"),
        ("product_data_files/a.p21", &drill),
        ("product_data_files/c.P21", &drill),
        ("product_data_files/d.p21", &insert),
        ("__MACOSX/product_data_files/._a.p21", "junk"),
        ("product_data_files/b.stp", &mill),
    ];
    let outcome = mtconnect(&["convert", "-", "--device", "mill-1"], zip(&members)).ok();
    assert_eq!(ids(&outcome.out), ["1001", "1002", "1001.2"]);
    assert_eq!(
        (
            findings(&outcome.out, Profile::Standard),
            outcome.err.matches("no place for").count()
        ),
        (vec![], 1)
    );

    let folder = tempfile::tempdir().unwrap();
    for (name, content) in &members[..6] {
        scratch::put(folder.path().join(name), content);
    }
    assert_eq!(
        ids(
            &mtconnect(&["convert", folder.path().to_str().unwrap()], "")
                .ok()
                .out
        ),
        ["1001", "1001.2"]
    );
}

#[test]
fn a_package_that_lacks_a_file_or_has_a_faulty_one_is_incomplete() {
    let (drill, listing) = (maker("drill.p21"), assortment(&["a.p21", "gone.p21"]));
    let package = zip(&[
        ("package_assortment.xml", &listing),
        ("a.p21", &drill),
        ("../cut.p21", &drill[..900]),
    ]);
    let shown = mtconnect(&["show", "-"], &package).fails(
        1,
        "the assortment lists `gone.p21`, and the package lacks it",
    );
    assert!(
        shown.err.contains("cut.p21:")
            && shown
                .out
                .contains("1 other asset; INCOMPLETE: 2 files could not be read"),
        "{shown:?}"
    );
    assert_eq!(
        mtconnect(&["convert", "-"], &package)
            .fails(1, "2 files could not be read")
            .out,
        ""
    );
    assert_eq!(
        ids(&mtconnect(&["convert", "-", "--allow-loss"], &package)
            .ok()
            .out),
        ["1001"]
    );

    mtconnect(&["show", "-"], &package[..package.len() / 2]).fails(1, "may be cut off");
    mtconnect(&["show", "-"], zip(&[("notes.txt", "")])).fails(1, "no package of tool data");
}

#[test]
fn a_package_that_unpacks_past_a_limit_is_refused() {
    let spaces = " ".repeat(1000);
    let package = zip(&[("a.p21", &spaces), ("b.p21", &spaces), ("c.p21", &spaces)]);
    for (limits, sound, limit) in [
        (
            Limits::new().asset_bytes(999),
            0,
            "999 bytes for one member",
        ),
        (
            Limits::new().document_bytes(1500),
            1,
            "1500 bytes for a whole package",
        ),
    ] {
        let members: Vec<_> = Package::new(Cursor::new(&package), &limits)
            .unwrap()
            .collect();
        assert_eq!(members.len(), sound + 1);
        assert!(
            members[sound]
                .as_ref()
                .unwrap_err()
                .to_string()
                .contains(limit)
        );
    }
}

#[test]
fn an_embedded_definition_gives_its_properties_and_is_held_against_the_sizes() {
    for (file, nominal) in [
        ("drill.p21", r#"nominal="89""#),
        ("assembly.ctf", r#"nominal="12""#),
        ("chuck.xml", r#"nominal="70""#),
    ] {
        let path = format!("tool-data/{file}");
        let xml = mtconnect(
            &["convert", &path, "--embed-definition", "--device", "mill-1"],
            "",
        )
        .ok()
        .out;
        assert_eq!(
            rule_ids(&findings(&xml, Profile::Standard)),
            ["deprecated"],
            "{file}"
        );
        let document = read(&xml);
        let definition = document.assets[0]
            .as_cutting_tool_archetype()
            .unwrap()
            .definition
            .as_ref()
            .unwrap();
        assert_eq!(
            iso13399::of_definition(definition).unwrap(),
            iso13399::read(maker(file).as_bytes()).unwrap()
        );

        let changed = read(xml.replace(nominal, r#"nominal="11""#));
        for format in [mtconnect::Format::Xml, mtconnect::Format::JsonV2] {
            let rules = rule_ids(&findings(write(&changed, format), Profile::Standard));
            assert!(
                rules.contains(&"definition-differs") && !rules.contains(&"definition-unreadable"),
                "{file} {format:?} {rules:?}"
            );
        }
    }
}

#[test]
fn a_definition_is_unreadable_only_if_it_is_not_of_its_format() {
    for (format, content, is_unreadable) in [
        ("EXPRESS", "#1=A(#2);", true),
        ("EXPRESS", "<uos/>", true),
        ("XML", "twist drill", true),
        (
            "XML",
            r#"<uos><Item id="a"><Name><text ref="b"/></Name></Item></uos>"#,
            true,
        ),
        ("XML", r#"<Tool xmlns="urn:example:maker"/>"#, false),
        ("XML", "<![CDATA[<Tool/>]]>", false),
        ("TEXT", "twist drill", false),
    ] {
        let xml = format!(
            r#"<CuttingToolArchetype assetId="A"><CuttingToolDefinition format="{format}">{content}</CuttingToolDefinition></CuttingToolArchetype>"#
        );
        assert_eq!(
            rule_ids(&findings(xml, Profile::Standard)).contains(&"definition-unreadable"),
            is_unreadable,
            "{content}"
        );
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_archetypes_of_real_files_have_no_finding() {
    let folder = shared("content/iso13399");
    let mut count = 0;
    for file in [
        files(&folder, ".p21"),
        files(&folder, ".ctf"),
        vec![folder.join("part28-sample.xml")],
    ]
    .concat()
    {
        let outcome = mtconnect(
            &["convert", file.to_str().unwrap(), "--device", "mill-1"],
            "",
        );
        if !outcome.err.contains("no asset to make") {
            let xml = outcome.ok().out;
            assert_eq!(findings(&xml, Profile::Agent), [], "{file:?}");
            count += ids(&xml).len();
        }
    }
    assert_eq!(count, 11 + 1 + 9);
}
