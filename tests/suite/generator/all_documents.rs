//! The generator on the three documents: its snapshots, a new release, and a vendor's schema.

use std::path::{Path, PathBuf};

use mtconnect::devices::LATEST_RELEASE;
use mtconnect_codegen::{Config, Document};

use crate::common::any_document;
use crate::common::scratch::{cargo, checkout, folder, put};
use crate::common::{codegen, files, fixture, name, next_release, root, shared, snapshot, text};

const OTHERS: [(Document, &str); 3] = [
    (Document::Devices, "devices"),
    (Document::Streams, "streams"),
    (Document::Errors, "errors"),
];

#[test]
fn the_model_as_a_reviewer_reads_it() {
    for (document, name) in OTHERS {
        snapshot!(
            &format!("model_{name}"),
            &Config::new().document(document).describe().unwrap()
        );
    }
}

/// A line that goes or changes here breaks a caller.
#[test]
fn the_public_api_is_pinned() {
    for (document, name) in OTHERS {
        snapshot!(
            &format!("public_api_{name}"),
            &Config::new().document(document).public_api().unwrap(),
        );
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn importing_reproduces_the_snapshots() {
    let standard = shared("standard");
    let scratch = checkout("import_others");
    let snapshots = OTHERS.map(|(_, name)| format!("model/{name}/snapshot.xmi"));
    let mut sources = vec![standard.join("sysml/MTConnectSysMLModel_2.6.mdzip")];
    for ((_, folder), snapshot) in OTHERS.iter().zip(&snapshots) {
        std::fs::remove_file(scratch.join(snapshot)).unwrap();
        sources.extend(
            files(standard.join(folder), ".xsd")
                .into_iter()
                .filter(|file| name(file).starts_with("MTC")),
        );
    }
    Config::new()
        .checkout(&scratch)
        .sources(&sources)
        .import()
        .unwrap();
    for snapshot in snapshots {
        assert!(
            text(scratch.join(&snapshot)) == text(root().join(&snapshot)),
            "{snapshot}"
        );
    }
}

#[test]
fn a_build_script_emits_only_the_documents_that_it_is_asked_for() {
    let out = folder("asked_for");
    let modules = |config: Config| {
        config.out_dir(&out).compile().unwrap();
        let code = text(out.join("mtconnect_assets.rs"));
        OTHERS.map(|(_, name)| code.contains(&format!("pub mod {name} ")))
    };
    assert_eq!(modules(Config::new()), [false; 3]);
    assert_eq!(
        modules(Config::new().document(Document::Errors)),
        [false, false, true]
    );
    assert_eq!(
        modules(Config::new().document(Document::Streams)),
        [true, true, false]
    );
    let lib = text(root().join("generated/src/lib.rs"));
    for (_, name) in OTHERS {
        assert!(lib.contains(&format!("#[cfg(feature = \"{name}\")]\npub mod {name};")));
    }
    assert!(!text(root().join("generated/Cargo.toml")).contains("default"));
}

fn run_with_streams(out: &Path, name: &str, body: &str) -> String {
    put(
        out.join(format!("examples/use_{name}.rs")),
        format!("use {name}::{{devices::*, streams}}; fn main() {{ {body} }}"),
    );
    cargo(
        out,
        &[
            "run",
            "--quiet",
            "--features",
            "streams",
            "--example",
            &format!("use_{name}"),
        ],
    )
    .ok()
    .out
}

/// Our sample, with one more sample and one more event.
fn stream_with(sample: &str, event: &str) -> String {
    let element = |name_and_value: &str, sequence: u64| {
        let (name, value) = name_and_value.split_once(' ').unwrap();
        format!(
            "<{name} xmlns:x='urn:example.com:ExampleStreams:1.8' dataItemId='new{sequence}' sequence='{sequence}' timestamp='2026-03-01T08:00:00Z'>{value}</{name}>"
        )
    };
    any_document::machine("sample.xml")
        .replace("<Samples>", &format!("<Samples>{}", element(sample, 1)))
        .replace("<Events>", &format!("<Events>{}", element(event, 2)))
}

/// Imports XSDs that say that they are 2.8, and have the sample `SpindleWobble` and the event
/// `MistState` with the value `SPRAYING`.
fn check_new_release(name: &str, xsds: [String; 2]) {
    let next = next_release().to_string();
    let scratch = checkout(name);
    let write = |(xsd, file): (&String, &str)| {
        put(
            scratch.join(file),
            xsd.replace("s:2.8", &format!("s:{next}")),
        )
    };
    let sources: Vec<PathBuf> = xsds
        .iter()
        .zip(["devices.xsd", "streams.xsd"])
        .map(write)
        .collect();
    codegen(&scratch, &[&"import", &sources[0], &sources[1]]).ok();
    let notes = codegen(
        &scratch,
        &[
            &"generate",
            &"--name",
            &name,
            &"--runtime",
            &root().join("runtime"),
        ],
    )
    .ok()
    .err;
    assert!(
        notes.contains("DataItemType.SPINDLE_WOBBLE has no doc sentence"),
        "{notes}"
    );
    let diff = codegen(
        &scratch,
        &[
            &"diff",
            &LATEST_RELEASE.to_string(),
            &next,
            &"--document",
            &"devices",
        ],
    )
    .ok()
    .out;
    assert!(
        diff.contains("SPINDLE_WOBBLE") && diff.contains("MistState"),
        "{diff}"
    );

    let old = stream_with("SpindleWobble 0.5", "MistState SPRAYING");
    let new = old.replace("Streams:2.7", &format!("Streams:{next}"));
    let inputs = [new.clone(), new.replace("SPRAYING", "DRIPPING"), old];
    let body = format!(
        r#"for input in {inputs:?} {{
            let parsed = streams::read(input.as_bytes()).unwrap();
            let all = parsed.value.in_sequence();
            assert_eq!(all[0].r#type, DataItemType::SpindleWobble);
            let is_new = |finding: &&{name}::Finding| finding.path.contains("Wobble") || finding.path.contains("Mist");
            let rules: Vec<_> = parsed.findings.iter().filter(is_new).map(|finding| finding.rule).collect();
            println!("{{:?}} {{:?}} {{rules:?}}", all[0].value, all[1].value_as::<MistState>());
        }}"#
    );
    assert_eq!(
        run_with_streams(&scratch.join("generated"), name, &body),
        "Number(0.5) Some(Spraying) []\nNumber(0.5) None [\"vocabulary\"]\nNumber(0.5) Some(Spraying) [\"not-in-release\", \"not-in-release\"]\n"
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_release_that_extends_the_official_xsds() {
    let standard = shared("standard");
    let devices = text(standard.join("devices/MTConnectDevices_2.7_1.0.xsd")).replace("Devices:2.7", "Devices:2.8").replace(
        "<xs:enumeration value='WATER_HARDNESS'>",
        "<xs:enumeration value='SPINDLE_WOBBLE'/><xs:enumeration value='MIST_STATE'/><xs:enumeration value='WATER_HARDNESS'>",
    );
    let additions = "<xs:element name='SpindleWobble' type='CommonSampleType' substitutionGroup='CommonSample'/>
        <xs:element name='MistState' type='MistStateType' substitutionGroup='Event'/>
        <xs:complexType name='MistStateType'><xs:simpleContent><xs:restriction base='EventType'><xs:simpleType>
        <xs:restriction base='xs:string'><xs:enumeration value='SPRAYING'/><xs:enumeration value='UNAVAILABLE'/></xs:restriction>
        </xs:simpleType></xs:restriction></xs:simpleContent></xs:complexType></xs:schema>";
    let streams = text(standard.join("streams/MTConnectStreams_2.7_1.0.xsd"))
        .replace("Streams:2.7", "Streams:2.8")
        .replace("</xs:schema>", additions);
    let link = format!(
        "schemaLocation='{}'",
        standard.join("devices/xlink.xsd").display()
    );
    check_new_release(
        "official_next",
        [
            devices.replace("schemaLocation='xlink.xsd'", &link),
            streams,
        ],
    );
}

#[test]
fn a_release_of_our_own_making() {
    check_new_release(
        "own_next",
        ["devices-2.8.xsd", "streams-2.8.xsd"].map(|file| text(fixture("schemas").join(file))),
    );
}

/// The snapshots are what `import` made of our two XSDs, the SysML model and Streams 1.2.
#[test]
fn stored_snapshots_of_format_3_keep_opening() {
    let scratch = checkout("stored_3");
    for name in ["devices", "streams"] {
        put(
            scratch.join(format!("model/{name}/snapshot.xmi")),
            text(fixture(&format!("stored/snapshot-3-{name}.xmi"))),
        );
    }
    let described = |document| {
        Config::new()
            .checkout(&scratch)
            .document(document)
            .describe()
            .unwrap()
    };
    assert!(described(Document::Devices).contains("enum vocabulary::MistState\n  SPRAYING"));
    assert!(described(Document::Streams).contains("sequence: unsigned = @sequence"));
}

fn check_vendor(name: &str, source: &Path) {
    let out = folder(name);
    Config::new()
        .name(name)
        .out_dir(&out)
        .runtime(root().join("runtime"))
        .sources(&[source])
        .extend(true)
        .generate()
        .unwrap();
    let body = format!(
        r#"let parsed = streams::read({:?}.as_bytes()).unwrap();
        let pump = parsed.value.in_sequence()[1];
        assert_eq!(pump.r#type, DataItemType::PumpMode);
        print!("{{}} {{}} {{}}", pump.element(), pump.value, parsed.findings.len());"#,
        stream_with("Load 5", "x:PumpMode ECO")
    );
    assert_eq!(run_with_streams(&out, name, &body), "x:PumpMode ECO 0");
}

#[test]
fn a_vendors_schema_adds_an_observation() {
    check_vendor("own_pump", &fixture("schemas/streams-vendor.xsd"));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_vendors_schema_that_imports_the_official_file_does_too() {
    check_vendor(
        "shared_pump",
        &shared("faults/generator/streams-vendor.xsd"),
    );
}

#[test]
fn vendors_schemas_add_a_component_and_an_error() {
    let out = folder("own_kinds");
    let sources = ["devices", "errors"].map(|name| fixture(&format!("schemas/{name}-vendor.xsd")));
    Config::new()
        .name("own_kinds")
        .out_dir(&out)
        .runtime(root().join("runtime"))
        .sources(&sources)
        .extend(true)
        .generate()
        .unwrap();
    let vendors = |file: &str, old: &str, new: &str| {
        any_document::machine(file)
            .replace(
                &format!("<{old}"),
                &format!("<x:{new} xmlns:x='urn:example.com:shop'"),
            )
            .replace(&format!("</{old}"), &format!("</x:{new}"))
    };
    let probe =
        vendors("probe.xml", "Rotary", "Chiller").replace(r#"id="c""#, r#"id="c" tons="2.5""#);
    let program = format!(
        r#"use own_kinds::{{devices, errors}};
fn main() {{
    let probe = devices::read({probe:?}.as_bytes()).unwrap();
    let chiller = probe.value.component("c").unwrap();
    let refusal: errors::Document = {:?}.parse().unwrap();
    print!("{{:?}} {{:?}} {{:?}} {{:?}}", chiller.kind, chiller.tons, probe.findings, refusal.errors[1].kind);
}}"#,
        vendors("error-2.7.xml", "NoDevice", "Busy")
    );
    put(out.join("examples/use_own_kinds.rs"), program);
    let printed = cargo(
        &out,
        &[
            "run",
            "--quiet",
            "--features",
            "devices errors",
            "--example",
            "use_own_kinds",
        ],
    );
    assert_eq!(printed.ok().out, "Chiller Some(2.5) [] Busy");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn audit_runs_on_each_document() {
    let standard = shared("standard");
    for source in [
        "devices/MTConnectDevices_2.6_1.0.xsd",
        "streams/MTConnectStreams_1.3_1.0.xsd",
        "errors/MTConnectError_2.6_1.0.xsd",
    ] {
        let report = codegen(
            root(),
            &[
                &"audit",
                &standard.join(source),
                &standard.join("sysml/MTConnectSysMLModel_2.6.mdzip"),
            ],
        );
        assert!(report.status == 0 && !report.out.is_empty(), "{report:?}");
    }
}
