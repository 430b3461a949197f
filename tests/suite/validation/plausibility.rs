//! `empty-list` and `implausible-value`, on every type of asset.

use std::collections::BTreeSet;

use mtconnect_assets::{Profile, ReadOptions};

use crate::common::tree::Tree;
use crate::common::{asset, every_asset, findings, rule_ids, tool_with};

fn judged(xml: &str) -> String {
    rule_ids(&findings(xml, Profile::Standard)).join(" ")
}

fn on_item(measurement: &str) -> String {
    format!(
        "<CuttingItems count='1'><CuttingItem indices='1'><Measurements>{measurement}</Measurements></CuttingItem></CuttingItems>"
    )
}

fn life(attributes: &str, value: &str) -> String {
    format!("<ToolLife {attributes}>{value}</ToolLife>")
}

fn file(media_type: &str, href: &str, content: &str) -> String {
    format!(
        "<File name='O17' mediaType='{media_type}' applicationCategory='PART' applicationType='DATA' size='9' versionId='1' state='PRODUCTION'>
        <FileLocation href='{href}'/>{content}<CreationTime>2026-04-02T00:00:00Z</CreationTime></File>"
    )
}

#[test]
fn each_kind_of_implausible_value_is_reported_once() {
    let in_tools = [
        "<ReconditionCount/>".to_owned(),
        "<ReconditionCount maximumCount='3'>4</ReconditionCount>".into(),
        "<ReconditionCount>-1</ReconditionCount>".into(),
        life("type='WEAR' countDirection='UP'", "NaN"),
        life("type='MINUTES' countDirection='UP' limit='INF'", "1"),
        life("type='PART_COUNT' countDirection='UP'", "-1"),
        life(
            "type='MINUTES' countDirection='UP' limit='60' warning='61'",
            "1",
        ),
        life(
            "type='MINUTES' countDirection='DOWN' limit='10' warning='5'",
            "50",
        ),
        "<Location type='POT' positiveOverlap='-1'>4</Location>".into(),
        "<ProcessSpindleSpeed maximum='9000'>9001</ProcessSpindleSpeed>".into(),
        "<ProcessSpindleSpeed maximum='9000'>INF</ProcessSpindleSpeed>".into(),
        "<ProcessFeedRate minimum='2'>-4</ProcessFeedRate>".into(),
        "<ProcessFeedRate minimum='2' nominal='1'/>".into(),
        "<Measurements><ShankLength>-40</ShankLength></Measurements>".into(),
        "<Measurements><Weight units='x:GRAIN'>4</Weight></Measurements>".into(),
        on_item("<CornerRadius nominal='-0.4'/>"),
        "<CuttingItems count='3'><CuttingItem indices='0-2'/></CuttingItems>".into(),
    ];
    let others = [
        tool_with("").replace("USED", "USED</Status><Status>USED"),
        tool_with("").replace("toolId", "deviceUuid=' ' toolId"),
        "<CuttingTool toolId='T'><CuttingToolArchetypeReference/></CuttingTool>".into(),
        file("text/plain", "see the office", ""),
        file("text/plain", "C:\\nc\\O17", ""),
        file("plain text", "O17.nc", ""),
        file("text/plain", "O17.nc", "<Destinations><Destination/></Destinations>"),
        file("text/plain", "O17.nc", "").replace("</File>", "<ModificationTime>2026-04-02T01:00:00+02:00</ModificationTime></File>"),
        "<RawMaterial><Form>BAR</Form><CurrentDimension>20 -1</CurrentDimension></RawMaterial>".into(),
        "<RawMaterial><Form>BAR</Form><CurrentQuantity>-2</CurrentQuantity></RawMaterial>".into(),
        "<Fixture><Measurements><Swing>-1</Swing></Measurements></Fixture>".into(),
        "<Pallet><InspectionDate>2026-04-02T00:00:00Z</InspectionDate><NextInspectionDate>2025-04-02T00:00:00Z</NextInspectionDate></Pallet>".into(),
    ];
    for xml in in_tools
        .map(|content| tool_with(&content))
        .iter()
        .chain(&others)
    {
        assert_eq!(judged(xml), "implausible-value", "{xml}");
    }
}

#[test]
fn what_can_be_meant_is_no_finding() {
    let in_tools = [
        life(
            "type='WEAR' countDirection='DOWN' limit='-0.3' warning='-0.2'",
            "-0.1",
        ),
        life(
            "type='MINUTES' countDirection='UP' limit='0' warning='80'",
            "3000",
        ),
        life(
            "type='MINUTES' countDirection='DOWN' limit='5' warning='0'",
            "30",
        ),
        "<ProcessSpindleSpeed maximum='0'>800</ProcessSpindleSpeed>".into(),
        "<Location type='POT' toolMagazine='left side'>4</Location>".into(),
        on_item("<InclinationAngle>-6</InclinationAngle><FunctionalWidth>-20</FunctionalWidth>"),
        on_item("<CuttingDiameter nominal='8' minimum='7.9'>0</CuttingDiameter>"),
    ];
    let others = [
        tool_with("").replace("toolId", "xmlns='urn:mtconnect.org:MTConnectAssets:2.1' deviceUuid='mill 1' toolId"),
        "<CuttingTool toolId='T'><CuttingToolArchetypeReference source='http://crib.example/asset/T'/></CuttingTool>"
            .into(),
        file("application/x.nc+text; charset=ascii", "file:///C:/Part Programs/O17.nc", ""),
    ];
    for xml in in_tools
        .map(|content| tool_with(&content))
        .iter()
        .chain(&others)
    {
        assert_eq!(judged(xml), "", "{xml}");
    }
    let angle = on_item("<PointAngle nominal='118' minimum='117'>0</PointAngle>");
    assert_eq!(judged(&tool_with(&angle)), "out-of-tolerance");
}

#[test]
fn every_id_that_is_blank_and_every_list_that_is_empty_gets_a_finding() {
    let mut types = BTreeSet::new();
    let mut lists = BTreeSet::new();
    for asset in every_asset().assets {
        let original = Tree::parse(&asset.to_text(&Default::default()).unwrap());
        for place in [Vec::new()].into_iter().chain(original.places()) {
            let element = original.clone().at(&place).clone();
            let is_id = |name: &str| {
                ["Id", "IdRef", "Uuid"]
                    .iter()
                    .any(|ending| name.ends_with(ending))
            };
            // The content of these two is not the model's.
            let is_raw = (1..=place.len()).any(|depth| {
                ["QIFDocument", "Configuration"]
                    .contains(&&*original.clone().at(&place[..depth]).name)
            });
            for index in (0..element.attributes.len())
                .filter(|index| !is_raw && is_id(&element.attributes[*index].0))
            {
                let mut tree = original.clone();
                tree.at(&place).attributes[index].1.clear();
                assert!(
                    judged(&tree.to_xml()).contains("implausible-value"),
                    "{}",
                    tree.to_xml()
                );
                types.insert(asset.asset_type().to_owned());
            }
            if !is_raw
                && !place.is_empty()
                && element.name.ends_with('s')
                && !element.children.is_empty()
            {
                let mut tree = original.clone();
                tree.at(&place).children.clear();
                let found = findings(tree.to_xml(), Profile::Standard);
                let is_reported = |rule: &&&str| ["empty-list", "missing-element"].contains(rule);
                assert_eq!(
                    rule_ids(&found).iter().filter(is_reported).count(),
                    1,
                    "{}",
                    tree.to_xml()
                );
                lists.insert(element.name);
            }
        }
    }
    assert!(
        types.len() == 15 && lists.len() >= 14,
        "{types:?} {lists:?}"
    );
}

#[test]
fn the_agents_profile_knows_of_plain_entries_and_of_parameters_with_children() {
    let for_agent = |xml: &str| asset(xml).validate(&ReadOptions::new().profile(Profile::Agent));
    let plan = for_agent(
        "<TaskArchetype><Targets><TargetRequirementTable requirementId='r'><Entry key='REACH'>900</Entry></TargetRequirementTable></Targets></TaskArchetype>",
    );
    assert!(
        plan.iter()
            .any(|finding| finding.rule == "agent-refuses" && finding.path.ends_with("/Entry"))
    );
    let settings = |content: &str| {
        let set = format!(
            "<ParameterSet><Parameter identifier='p' name='n'>{content}</Parameter></ParameterSet>"
        );
        rule_ids(&for_agent(&format!(
            "<ComponentConfigurationParameters>{set}</ComponentConfigurationParameters>"
        )))
    };
    assert_eq!(
        settings("<Value xmlns:v='urn:v' v:origin='plc'>7</Value>"),
        ["agent-refuses"]
    );
    assert_eq!(settings("<Minimum>1</Minimum><Value>7</Value>"), [""; 0]);
}
