//! What a tool, a file, stock and a document can be asked.

use mtconnect_assets::*;

use crate::common::{read, tool, tool_with};

#[test]
fn a_tool_gathers_its_lives_statuses_and_pot() {
    let item = "<CuttingItems count='1'><CuttingItem indices='1'><CutterStatus><Status>NEW</Status></CutterStatus>
        <ItemLife type='WEAR' countDirection='UP' limit='10'>9</ItemLife>
        <Measurements><FunctionalLength>101.6</FunctionalLength></Measurements></CuttingItem></CuttingItems>";
    let mut subject = tool(&format!(
        "<ToolLife type='MINUTES' countDirection='UP' limit='10'>5</ToolLife><Location type='POT'>7</Location>{item}"
    ));
    assert_eq!(
        (
            subject.lives().count(),
            subject.life_remaining(),
            subject.pot()
        ),
        (2, Some(0.1), Some(7))
    );
    assert_eq!(subject.main_life().unwrap().r#type, LifeType::Wear);
    assert_eq!(subject.length().unwrap().inches(), 4.0);
    assert_eq!(subject.statuses(), [CutterStatus::Used]);
    subject.life_cycle.as_mut().unwrap().cutter_status.clear();
    assert_eq!(subject.statuses(), [CutterStatus::New]);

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

#[test]
fn files_are_found_by_their_destination() {
    let mut document = crate::common::every_asset();
    let file = document.files().next().unwrap().clone();
    document.assets.push(file.clone().with_removed(true).into());
    assert_eq!(document.files_for("mill-1").collect::<Vec<_>>(), [&file]);
    assert_eq!(document.files_for("mill").count(), 0);
}

#[test]
fn stock_tells_what_is_left() {
    let bar = || RawMaterial::new(MaterialForm::Bar);
    for (stock, left, fraction) in [
        (bar().with_initial_quantity(4), None, None),
        (bar().with_current_quantity(-1), None, None),
        (bar().with_current_quantity(1), Some("1 piece"), None),
        (
            bar().with_current_quantity(2).with_initial_quantity(0),
            Some("2 pieces"),
            None,
        ),
        (
            bar().with_current_quantity(3).with_has_material(false),
            Some("nothing"),
            Some(0.0),
        ),
        (
            bar().with_current_volume(50).with_initial_volume(200),
            Some("50 mm³"),
            Some(0.25),
        ),
        (
            bar()
                .with_current_dimension([20, 0, 500])
                .with_initial_dimension([20, 0, 1000]),
            Some("20 x 0 x 500 mm"),
            Some(0.5),
        ),
    ] {
        assert_eq!(
            stock.stock_left().map(|left| left.to_string()).as_deref(),
            left
        );
        assert_eq!(stock.fraction_remaining(), fraction, "{left:?}");
    }
}
