//! The facts of the rules between the parts of a document are data in the overlay.

use std::path::{Path, PathBuf};

use mtconnect_codegen::{Config, Document};

use crate::common::scratch::{cargo, checkout, edit, put};
use crate::common::{codegen, fixture, next_release, root, text};

/// A checkout with a release that has the attribute `partnerIdRef` on data items, the component
/// `Cells`, and the attribute `urgency` on conditions.
fn with_invented_release(name: &str) -> PathBuf {
    let scratch = checkout(name);
    let devices = text(fixture("schemas/devices-2.8.xsd"))
        .replace(r#"<attribute name="category""#, r#"<attribute name="partnerIdRef" type="string"/><attribute name="category""#)
        .replace(r#"minOccurs="0"/>"#, r#"minOccurs="0"/><element name="Components" type="m:ComponentsType" minOccurs="0"/>"#)
        .replace(
            "</schema>",
            r#"<complexType name="ComponentsType"><sequence><element ref="m:Component" maxOccurs="unbounded"/></sequence></complexType>
               <complexType name="ComponentType"><attribute name="id" type="string" use="required"/></complexType>
               <element name="Component" type="m:ComponentType" abstract="true"/>
               <element name="Cells" type="m:ComponentType" substitutionGroup="m:Component"/></schema>"#,
        );
    let streams = text(fixture("schemas/streams-2.8.xsd"))
        .replace(r#""m:EventsType" minOccurs="0"/>"#, r#""m:EventsType" minOccurs="0"/><element name="Condition" type="m:ConditionListType" minOccurs="0"/>"#)
        .replace(
            "</schema>",
            r#"<complexType name="ConditionListType"><sequence><element ref="m:Condition" maxOccurs="unbounded"/></sequence></complexType>
               <complexType name="ConditionType"><simpleContent><extension base="m:EventType">
                 <attribute name="urgency" type="string"/></extension></simpleContent></complexType>
               <element name="Condition" type="m:ConditionType" abstract="true"/>
               <element name="Fault" type="m:ConditionType" substitutionGroup="m:Condition"/></schema>"#,
        );
    let release = format!("s:{}", next_release());
    let [devices, streams] = [("devices.xsd", devices), ("streams.xsd", streams)]
        .map(|(file, xsd)| put(scratch.join(file), xsd.replace("s:2.8", &release)));
    codegen(&scratch, &[&"import", &devices, &streams]).ok();
    scratch
}

fn append(file: &Path, lines: &str) {
    put(file, text(file) + lines);
}

/// The rules that the crate of the checkout finds in a device file and in a stream that use the
/// new things.
fn rules_found(scratch: &Path, name: &str) -> String {
    codegen(
        scratch,
        &[
            &"generate",
            &"--name",
            &name,
            &"--runtime",
            &root().join("runtime"),
        ],
    )
    .ok();
    let release = next_release();
    let devices = format!(
        "<MTConnectDevices xmlns='urn:mtconnect.org:MTConnectDevices:{release}'><Devices><Device id='d' name='D' uuid='u'>
           <DataItems><DataItem id='up' type='AVAILABILITY' category='EVENT' partnerIdRef='d'/></DataItems>
           <Components><Cells id='cells'/></Components></Device></Devices></MTConnectDevices>"
    );
    let observed = "dataItemId='i' timestamp='2026-03-01T08:00:00Z' urgency='high'";
    let streams = format!(
        "<MTConnectStreams xmlns='urn:mtconnect.org:MTConnectStreams:{release}'><Streams><DeviceStream name='D' uuid='u'>
           <ComponentStream component='Device' componentId='d'><Samples><SpindleWobble sequence='1' {observed}>1</SpindleWobble></Samples>
           <Condition><Fault sequence='2' type='SPINDLE_WOBBLE' {observed}/></Condition></ComponentStream></DeviceStream></Streams></MTConnectStreams>"
    );
    let program = format!(
        r#"use {name}::{{devices, streams}};
        fn main() {{
            let findings = [devices::read({devices:?}.as_bytes()).unwrap().findings, streams::read({streams:?}.as_bytes()).unwrap().findings];
            for finding in findings.concat() {{
                if ["partnerIdRef", "Cells", "urgency"].iter().any(|new| finding.path.ends_with(new)) {{
                    println!("{{}} {{}}", finding.rule, finding.message);
                }}
            }}
        }}"#
    );
    let out = scratch.join("generated");
    put(out.join("examples/new_facts.rs"), program);
    cargo(
        &out,
        &[
            "run",
            "--quiet",
            "--features",
            "streams",
            "--example",
            "new_facts",
        ],
    )
    .ok()
    .out
}

#[test]
fn a_new_reference_organizer_and_attribute_are_checked_with_overlay_lines_alone() {
    let scratch = with_invented_release("new_facts");
    let audit = || {
        Config::new()
            .checkout(&scratch)
            .document(Document::Devices)
            .audit()
            .unwrap()
    };
    assert!(audit().starts_with("References without a target\n\n  DataItem.partnerIdRef: "));
    assert_eq!(
        rules_found(&scratch, "new_facts"),
        "component-empty `Cells` has no child, data item or reference\n"
    );

    let devices = scratch.join("model/devices/inspection.toml");
    edit(&devices, r#""Axes", "#, r#""Axes", "Cells", "#);
    append(
        &devices,
        "\n[[reference]]\nattributes = [\"partnerIdRef\"]\nto = [\"DataItem\"]\n",
    );
    append(
        &scratch.join("model/streams/inspection.toml"),
        "\n[[only-on]]\nattributes = [\"urgency\"]\nconditions = true\n",
    );
    assert!(!audit().contains("References without a target"));
    assert_eq!(
        rules_found(&scratch, "new_facts"),
        "reference-kind `partnerIdRef` is `d`, which is the id of a `Component`, not of a `DataItem`\n\
         unknown-attribute `urgency` is not an attribute of `SpindleWobble`\n"
    );
}

#[test]
fn a_fact_that_matches_nothing_is_an_error_at_its_line() {
    for (document, old, new) in [
        ("devices", r#""Axes""#, "Axxes"),
        ("devices", r#""solidModelIdRef""#, "solidModelRef"),
        ("devices", r#""DOOR_STATE""#, "DOOR_STATUS"),
        ("devices", r#""AxisDataSet""#, "AxisEntries"),
        ("streams", r#""qualifier""#, "qualifyer"),
        ("streams", r#""ASSET_*""#, "ASSETS_*"),
    ] {
        let scratch = checkout("unmatched_fact");
        let file = format!("model/{document}/inspection.toml");
        edit(scratch.join(&file), old, &format!("{new:?}"));
        let error = Config::new()
            .checkout(&scratch)
            .document(Document::Streams)
            .describe()
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(&format!("{file}:"))
                && error.contains(&format!("`{new}` matches nothing")),
            "{error}"
        );
    }
}

#[test]
fn a_model_from_before_these_facts_were_data_gets_the_bundled_ones() {
    let scratch = checkout("without_facts");
    for document in ["devices", "streams"] {
        std::fs::remove_file(scratch.join(format!("model/{document}/inspection.toml"))).unwrap();
    }
    Config::new().checkout(&scratch).generate().unwrap();
    let code = |crate_root: &Path| {
        let text = text(crate_root.join("generated/src/streams/tables/inspection.rs"));
        assert!(text.contains("nativeCode"));
        text
    };
    assert_eq!(code(&scratch), code(root()));
}

#[test]
fn the_organizers_of_the_sysml_model_need_no_overlay_line() {
    let scratch = checkout("modelled_organizers");
    edit(
        scratch.join("model/devices/inspection.toml"),
        r#""Axes", "#,
        "",
    );
    let has_axes = || {
        codegen(&scratch, &[&"generate"]).ok();
        text(scratch.join("generated/src/devices/tables/inspection.rs")).contains(r#""Axes""#)
    };
    assert!(has_axes());
    edit(
        scratch.join("model/devices/snapshot.xmi"),
        r#"<history:organizer base_Element="Axes"/>"#,
        "",
    );
    assert!(!has_axes());
}
