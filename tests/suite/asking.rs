//! What a tool, a file, stock and a document can be asked.

use mtconnect_assets::*;

use crate::common::{read, tool, tool_with};

#[test]
fn a_tool_gathers_its_lives_statuses_and_pot() {
    let item = "<CuttingItems count='1'><CuttingItem indices='1'><CutterStatus><Status>NEW</Status></CutterStatus>
        <ItemLife type='WEAR' countDirection='UP' limit='10'>9</ItemLife>
        <Measurements><FunctionalLength>101.6</FunctionalLength></Measurements></CuttingItem></CuttingItems>";
    let mut own = tool(&format!(
        "<ToolLife type='MINUTES' countDirection='UP' limit='10'>5</ToolLife><Location type='POT'>7</Location>{item}"
    ));
    assert_eq!(
        (own.lives().count(), own.life_remaining(), own.pot()),
        (2, Some(0.1), Some(7))
    );
    assert_eq!(own.main_life().unwrap().r#type, LifeType::Wear);
    assert_eq!(own.length().unwrap().inches(), 4.0);
    assert_eq!(own.statuses(), [CutterStatus::Used]);
    own.life_cycle.as_mut().unwrap().cutter_status.clear();
    assert_eq!(own.statuses(), [CutterStatus::New]);

    for location in [
        "<Location type='POT'>0</Location>",
        "<Location type='CRIB'>7</Location>",
        "",
    ] {
        assert_eq!(tool(location).pot(), None);
    }
    let unlimited = tool("<ToolLife type='MINUTES' countDirection='UP' limit='0'>5</ToolLife>");
    assert_eq!(unlimited.life_remaining(), None);
}

#[test]
fn sisters_are_resolved_and_not_removed() {
    let grouped = |group: &str| tool_with(&format!("<ProgramToolGroup>{group}</ProgramToolGroup>"));
    let heir = tool_with("").replace(
        "</CuttingTool>",
        "<CuttingToolArchetypeReference>A</CuttingToolArchetypeReference></CuttingTool>",
    );
    let archetype = "<CuttingToolArchetype assetId='A'><CuttingToolLifeCycle><ProgramToolGroup>12</ProgramToolGroup></CuttingToolLifeCycle></CuttingToolArchetype>";
    let assets = [
        grouped("12").replace("\"T\"", "'own'"),
        grouped("12").replace("\"T\"", "'gone' removed='true'"),
        grouped("120"),
        heir.replace("\"T\"", "'heir'"),
        archetype.to_owned(),
    ];
    let document = read(format!(
        "<MTConnectAssets><Assets>{}</Assets></MTConnectAssets>",
        assets.concat()
    ));
    assert_eq!(document.resolved_tools().count(), 4);
    let sisters: Vec<_> = document
        .sister_tools("12")
        .map(|tool| tool.tool_id.clone())
        .collect();
    assert_eq!(sisters, ["own", "heir"]);
}
