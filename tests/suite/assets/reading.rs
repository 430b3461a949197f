//! Reading and writing XML: typed values, and what is kept raw.

use mtconnect_assets::*;
use mtconnect_tests::catalog::Catalog;

use crate::common::tree::lost;
use crate::common::{
    self, FORMATS, Xmllint, asset, every_asset, files, fixture, grouped, name, read, shared,
    snapshot, text, tool_with, write,
};

#[test]
#[cfg_attr(
    not(all(has_shared, has_xmllint)),
    ignore = "needs ../shared and xmllint"
)]
fn the_standards_examples_survive_and_xmllint_accepts_them() {
    let (folder, xmllint) = (shared("standard/examples"), Xmllint::new());
    let mut accepted = 0;
    for file in files(folder, ".xml") {
        let parsed = mtconnect_assets::read(text(&file).as_bytes()).unwrap();
        assert_eq!(parsed.errors().count(), 0, "{file:?}");
        let tool = parsed.value.cutting_tools().next().unwrap();
        assert!(tool.extras.is_empty() && !tool.cutting_items()[0].measurements.is_empty());
        let written = parsed.value.to_xml().unwrap();
        assert_eq!(
            (read(&written), lost(&text(&file), &written)),
            (parsed.value.clone(), vec![])
        );
        let is_accepted = xmllint.verdicts(parsed.value.release, std::slice::from_ref(&written))[0];
        assert_eq!(is_accepted, !written.contains("DriveAngle"), "{file:?}");
        accepted += usize::from(is_accepted);
    }
    assert_eq!(accepted, 4);
}

fn built_assets() -> Vec<Asset> {
    let mut length = ToolMeasurement::new(ToolMeasurementKind::OverallToolLength);
    length.value = Some(99.5);
    length.units = Some(Unit::Millimeter);
    let mut item = CuttingItem::new(3);
    item.measurements.push(ItemMeasurement::new(
        ItemMeasurementKind::InscribedCircleDiameter,
    ));
    let mut life_cycle = CuttingToolLifeCycle::new();
    life_cycle.measurements = vec![length];
    life_cycle.cutting_items = vec![item];
    life_cycle.cutting_items_count = Some(1);
    let mut archetype = CuttingToolArchetype::new();
    archetype.life_cycle = Some(life_cycle.clone());
    life_cycle.cutter_status.push(CutterStatus::New);
    let mut tool = CuttingTool::new("D8");
    tool.life_cycle = Some(life_cycle);
    tool.manufacturers = vec!["A".into(), "B".into()];
    tool.description = Some("a < b".into());
    let mut file = File::new(
        ApplicationCategory::Part,
        ApplicationType::Extension("x:MACRO".into()),
        FileLocation::new("http://dnc.example/1"),
        "text/plain",
        "1.nc",
        20,
        FileState::Revision,
        "2",
    );
    file.destinations.push(Destination::new("mill-1"));
    let mut material = RawMaterial::new(MaterialForm::Sheet);
    material.initial_dimension = vec![1.5, 2000.0];
    material.material = Some(Material::new("brass"));
    let mut pallet = Pallet::new();
    pallet.pallet_number = Some(-1);
    pallet.measurements = vec![PhysicalMeasurement::new(PhysicalMeasurementKind::Swing)];
    let mut part = Part::new("A");
    part.part_identifiers.push(PartIdentifier::new(
        Timestamp::now(),
        PartIdentifierType::GroupIdentifier,
        "L1",
    ));
    let mut step = ProcessStep::new("s1");
    step.targets = vec![
        TargetDevice::new("saw").into(),
        TargetRef::new("mills").into(),
    ];
    let role = ArchetypeCollaborator::new(
        "arm",
        vec![TargetRequirementTable::new(vec![TableEntry::new("REACH")], "r1").into()],
    );
    let qif = Element::new("QIFDocument")
        .in_namespace("http://qifstandards.org/xsd/qif3")
        .with_text("payload");
    vec![
        tool.into(),
        archetype.into(),
        file.into(),
        FileArchetype::new(
            ApplicationCategory::Setup,
            ApplicationType::Log,
            "text/csv",
            "log",
        )
        .into(),
        material.into(),
        QifDocumentWrapper::new(qif).into(),
        ComponentConfigurationParameters::new(vec![ParameterSet::new(vec![Parameter::new(
            "p1", "Gain", "high",
        )])])
        .into(),
        pallet.into(),
        Fixture::new().into(),
        part.into(),
        PartArchetype::new("A").into(),
        Process::new("1", Routing::new("r1", vec![step])).into(),
        ProcessArchetype::new(
            "1",
            vec![ArchetypeRouting::new(
                "r1",
                vec![ArchetypeProcessStep::new("s1")],
            )],
        )
        .into(),
        Task::new(
            vec![Collaborator::new("arm")],
            Coordinator::new(Collaborator::new("cnc")),
            TaskState::Complete,
            "LOAD",
        )
        .into(),
        TaskArchetype::new(vec![role.clone()], ArchetypeCoordinator::new(role), "LOAD").into(),
    ]
}

#[test]
fn each_asset_type_built_in_rust_is_read_back_equal() {
    let assets = built_assets();
    assert_eq!(
        assets
            .iter()
            .map(Asset::asset_type)
            .collect::<std::collections::BTreeSet<_>>()
            .len(),
        15
    );
    for built in assets {
        for format in FORMATS {
            assert_eq!(
                asset(&built.to_text(&WriteOptions::new().format(format)).unwrap()),
                built
            );
        }
        let line = built.to_adapter_line().unwrap();
        assert_eq!((asset(&line), line.lines().count()), (built, 1));
    }
}

#[test]
fn every_asset_is_typed_in_full_and_written_in_each_form() {
    let source = text(fixture("documents/every-asset.xml"));
    let parsed = mtconnect_assets::read(source.as_bytes()).unwrap();
    assert_eq!(parsed.errors().collect::<Vec<_>>(), [] as [&Finding; 0]);
    let document = parsed.value;
    assert!(
        document
            .assets
            .iter()
            .all(|asset| !matches!(asset, Asset::Unknown(_)))
    );
    assert_eq!(lost(&source, &document.to_xml().unwrap()), [""; 0]);
    let for_agent = document
        .to_text(&WriteOptions::new().dialect(Dialect::Agent))
        .unwrap();
    assert_eq!(read(&for_agent), document);
    snapshot!("written_xml", &document.to_xml().unwrap());
    snapshot!(
        "written_for_agent",
        &document.assets[6..]
            .iter()
            .map(|asset| asset.to_adapter_line().unwrap() + "\n")
            .collect::<String>(),
    );
    snapshot!("written_json_v1", &write(&document, Format::JsonV1));
    snapshot!("written_json_v2", &write(&document, Format::JsonV2));
}

#[test]
fn what_cannot_be_typed_survives_every_format() {
    let source = text(fixture("documents/untidy.xml"));
    let document = read(&source);
    let tool = document.cutting_tools().next().unwrap();
    let life_cycle = tool.life_cycle.as_ref().unwrap();
    assert_eq!(
        (
            tool.tool_id.as_str(),
            tool.timestamp,
            tool.extras.attribute("timestamp")
        ),
        ("D8", None, Some("1 March"))
    );
    assert_eq!(
        (
            &life_cycle.cutter_status[..],
            life_cycle.tool_life.len(),
            tool.overall_length()
        ),
        (&[CutterStatus::Used][..], 1, Some(91.0))
    );
    assert_eq!(life_cycle.measurements[0].extras.text(), Some("7,98"));
    assert_eq!(
        tool.description.as_ref().unwrap().text(),
        "Use only with coolant &amp; air"
    );
    let identities: Vec<_> = document
        .assets
        .iter()
        .map(|asset| {
            (
                asset.asset_type(),
                asset.asset_id().unwrap(),
                asset.device_uuid(),
            )
        })
        .collect();
    assert_eq!(
        identities,
        [
            ("CuttingTool", "T1", Some("mill-1")),
            ("v:Gauge", "G1", Some("bench")),
            ("File", "F1", None),
            ("RawMaterial", "R1", Some("saw"))
        ]
    );
    let written = document.to_xml().unwrap();
    snapshot!("written_untidy", &written);
    assert_eq!(
        (read(&written), lost(&source, &written)),
        (document.clone(), vec![])
    );
    for format in [Format::JsonV1, Format::JsonV2] {
        let again = read(write(&document, format));
        assert_eq!(
            grouped(&again).assets,
            grouped(&document).assets,
            "{format:?}"
        );
        let schema_location =
            |entry: &String| entry.contains("schemalocation") || entry.ends_with(".xsd");
        assert_eq!(
            lost(&source, &again.to_xml().unwrap())
                .into_iter()
                .filter(|entry| !schema_location(entry))
                .collect::<Vec<_>>(),
            [""; 0]
        );
    }
}

#[test]
fn an_asset_written_alone_keeps_the_bindings_of_its_ancestors() {
    let tool = read(text(fixture("documents/untidy.xml"))).assets.remove(0);
    let line = tool.to_adapter_line().unwrap();
    let coating = roxmltree::Document::parse(&line)
        .unwrap()
        .descendants()
        .any(|node| node.has_tag_name(("urn:example:vendor", "Coating")));
    assert!(coating && asset(&line) == tool);
}

#[test]
fn a_typed_value_takes_the_place_of_the_raw_one() {
    let Asset::CuttingTool(mut tool) = asset(&tool_with(
        r#"<Measurements><Weight nominal="heavy">1,5</Weight></Measurements>"#,
    )) else {
        panic!()
    };
    let weight = &mut tool.life_cycle.as_mut().unwrap().measurements[0];
    weight.nominal = Some(2.0);
    weight.value = Some(1.5);
    assert!(
        Asset::from(tool)
            .to_adapter_line()
            .unwrap()
            .contains(r#"<Weight nominal="2">1.5</Weight>"#)
    );
}

#[test]
fn what_xml_cannot_hold_is_an_error() {
    let bell = Asset::from(CuttingTool::new("ring\u{7}"));
    assert!(
        matches!(bell.to_adapter_line(), Err(Error::Unwritable(cause)) if cause.contains("U+0007"))
    );
    assert_eq!(
        asset(
            &bell
                .to_text(&WriteOptions::new().format(Format::JsonV2))
                .unwrap()
        ),
        bell
    );
    assert!(matches!(
        Asset::Unknown(Element::new("two words")).to_adapter_line(),
        Err(Error::Unwritable(_))
    ));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn field_files_are_read_and_lose_nothing() {
    let folder = shared("field");
    let mut report = String::new();
    for file in files(&folder, ".xml")
        .into_iter()
        .chain(files(&folder, ".json"))
    {
        let source = text(&file);
        report += &format!("{}\n", name(&file));
        for finding in common::findings(&source, Profile::Standard) {
            let line = if finding.rule == "malformed" {
                format!(", line {}", finding.position.unwrap().line)
            } else {
                String::new()
            };
            report += &format!(
                "  {} {} {}{line}\n",
                finding.severity, finding.rule, finding.path
            );
        }
        match mtconnect_assets::read(source.as_bytes()) {
            // What JSON holds is compared in dotnet.rs.
            Ok(_) if name(&file).ends_with(".json") => {}
            Ok(parsed) => assert_eq!(
                lost(&source, &parsed.value.to_xml().unwrap()),
                [""; 0],
                "{file:?}"
            ),
            Err(_) => assert!(name(&file).contains("asset4"), "{file:?}"),
        }
    }
    snapshot!("field_findings", &report);
}

/// Hands out its bytes a few at a time.
struct Trickle<'a>(&'a [u8], usize);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let size = self.1.min(buffer.len());
        self.0.read(&mut buffer[..size])
    }
}

#[test]
fn the_size_of_reads_makes_no_difference() {
    let untidy =
        text(fixture("documents/untidy.xml")).replace("TiAlN", "<![CDATA[Ti<Al>]]>N&#xD8;😀");
    let inputs = FORMATS
        .map(|format| write(&every_asset(), format))
        .into_iter()
        .chain([
            write(&read(&untidy), Format::JsonV2).replace('😀', "\\ud83d\\ude00"),
            untidy,
        ]);
    for input in inputs {
        let whole = mtconnect_assets::read(input.as_bytes()).unwrap();
        for size in [1, 2, 7] {
            assert_eq!(
                mtconnect_assets::read(Trickle(input.as_bytes(), size)).unwrap(),
                whole
            );
        }
    }
}

#[test]
fn streaming_gives_the_same_assets_and_true_positions() {
    for is_one_line in [false, true] {
        let xml = Catalog {
            is_faulty: true,
            is_one_line,
            ..Catalog::of(120)
        }
        .text();
        let whole = read(&xml);
        let lines = xml.lines().collect::<Vec<_>>();
        let reader = AssetReader::new(xml.as_bytes(), &ReadOptions::new()).unwrap();
        assert_eq!(reader.document().value.header, whole.header);
        let mut writer =
            AssetWriter::new(Vec::new(), &reader.document().value, &WriteOptions::new()).unwrap();
        for (index, parsed) in reader.map(Result::unwrap).enumerate() {
            let finding = &parsed.findings[0];
            let Position { line, column } = parsed.findings[0].position.unwrap();
            assert!(
                lines[line as usize - 1][column as usize - 1..].starts_with("<verallToolLength")
            );
            assert!(finding.path.starts_with(&format!(
                "/MTConnectAssets/Assets/CuttingTool[{}]/",
                index + 1
            )));
            assert_eq!(finding.asset_id.as_deref(), whole.assets[index].asset_id());
            writer.write(&parsed.value).unwrap();
        }
        assert_eq!(writer.finish().unwrap(), whole.to_xml().unwrap().as_bytes());
    }
}

#[test]
fn assets_before_a_fault_are_still_streamed() {
    let xml = Catalog::of(3).text();
    let results: Vec<_> = AssetReader::new(&xml.as_bytes()[..xml.len() - 400], &ReadOptions::new())
        .unwrap()
        .collect();
    assert!(
        matches!(&results[..], [Ok(_), Ok(_), Err(Error::Input(finding))] if finding.rule == "malformed" && finding.asset_id.is_some())
    );
}

#[test]
fn stored_serde_values_keep_loading() {
    for name in ["serde-0.1", "serde-0.1-places"] {
        let stored: Document =
            serde_json::from_str(&text(fixture(&format!("stored/{name}.json")))).unwrap();
        // A bare asset is read as the newest release, which was another when it was stored.
        let options = ReadOptions::new().release(stored.release);
        let xml = text(fixture(&format!("stored/{name}.xml")));
        assert_eq!(
            stored,
            mtconnect_assets::read_with(xml.as_bytes(), &options)
                .unwrap()
                .value,
            "{name}"
        );
    }
    let with_notes: Document =
        serde_json::from_str(&text(fixture("stored/serde-0.1-places.json"))).unwrap();
    assert!(
        with_notes
            .to_xml()
            .unwrap()
            .starts_with(r#"<CuttingTool assetId="D8.2">"#)
    );
}
