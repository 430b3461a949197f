//! What a tool takes from its archetype.

use mtconnect_assets::*;

use super::readiness::{item, items, reasons, sizes};
use crate::common::{asset, read, tool, tool_with};

fn archetype(content: &str) -> CuttingToolArchetype {
    let xml = format!(
        "<CuttingToolArchetype assetId='A'><CuttingToolLifeCycle>{content}</CuttingToolLifeCycle></CuttingToolArchetype>"
    );
    asset(&xml).as_cutting_tool_archetype().unwrap().clone()
}

fn on_edge(measurements: &str) -> String {
    items(&item("1", &sizes(measurements)))
}

fn errors(tool: &CuttingTool) -> Vec<Finding> {
    Asset::from(tool.clone())
        .validate(&ReadOptions::new())
        .into_iter()
        .filter(Finding::is_error)
        .collect()
}

/// The obstacles of a resolved tool, which must be as valid as it was, and the same through an
/// index.
fn held_to(model: &str, content: &str) -> Vec<String> {
    let mut instance = tool(content);
    let resolved = instance.resolve(&archetype(model));
    assert_eq!(
        errors(&resolved).len(),
        errors(&instance).len(),
        "{resolved:?}"
    );
    instance.archetype_reference = Some(CuttingToolArchetypeReference::new());
    instance.archetype_reference.as_mut().unwrap().value = Some("A".into());
    let indexed = ArchetypeIndex::new([&archetype(model).into()])
        .resolve(&instance)
        .unwrap();
    assert_eq!(
        (reasons(&indexed), indexed.diameter()),
        (reasons(&resolved), resolved.diameter())
    );
    reasons(&resolved)
}

#[test]
fn a_tool_takes_what_it_lacks_from_its_archetype() {
    let archetype = archetype(
        "<ReconditionCount maximumCount='3'>2</ReconditionCount>
        <ToolLife type='MINUTES' countDirection='UP' limit='90' warning='80'/><ToolLife type='WEAR' countDirection='UP' limit='1'/>
        <ToolLife type='PART_COUNT' countDirection='UP' limit='50'>7</ToolLife><ProcessFeedRate nominal='5' maximum='9'>5</ProcessFeedRate>
        <Measurements><ShankLength nominal='50.8' maximum='76.2'/><Weight nominal='40'>41</Weight></Measurements>
        <CuttingItems count='4'><CuttingItem indices='1-4' grade='P25'><Measurements>
          <CuttingDiameter code='DC1' nominal='8'/><CuttingDiameter code='DC2' nominal='12'/>
        </Measurements></CuttingItem></CuttingItems>",
    );
    let partial = tool(
        "<ReconditionCount>1</ReconditionCount><ToolLife type='MINUTES' countDirection='UP' limit='0' warning='70'>10</ToolLife>
        <ToolLife type='WEAR' countDirection='DOWN'>1</ToolLife>
        <ProcessFeedRate nominal='4'/><Measurements><ShankLength units='INCH' maximum='2.5'>2</ShankLength></Measurements>
        <CuttingItems count='1'><CuttingItem indices='2'><Measurements><CuttingDiameter code='DC2'>12.1</CuttingDiameter></Measurements></CuttingItem></CuttingItems>",
    );
    let expected = tool(
        "<ReconditionCount maximumCount='3'>1</ReconditionCount><ToolLife type='MINUTES' countDirection='UP' limit='90' warning='70'>10</ToolLife>
        <ToolLife type='WEAR' countDirection='DOWN'>1</ToolLife><ProcessFeedRate nominal='4' maximum='9'/>
        <Measurements><ShankLength units='INCH' nominal='2' maximum='2.5'>2</ShankLength><Weight nominal='40'/></Measurements>
        <CuttingItems count='1'><CuttingItem indices='2' grade='P25'><Measurements>
          <CuttingDiameter code='DC2' nominal='12'>12.1</CuttingDiameter><CuttingDiameter code='DC1' nominal='8'/>
        </Measurements></CuttingItem></CuttingItems>",
    );
    assert_eq!(partial.resolve(&archetype), expected);
    assert_eq!(
        CuttingTool::new("T")
            .resolve(&archetype)
            .item_at(4)
            .unwrap()
            .measurements
            .len(),
        2
    );
}

#[test]
fn measurements_pair_up_by_their_step_and_else_in_order() {
    let second = on_edge("<CuttingDiameter code='DC2' minimum='9.9' maximum='10.1'/>");
    let first = "<CuttingDiameter code='DC1'>6</CuttingDiameter>";
    assert_eq!(
        held_to(
            &second,
            &on_edge(&format!(
                "{first}<CuttingDiameter code='DC2'>10</CuttingDiameter>"
            ))
        ),
        [""; 0]
    );
    assert_eq!(held_to(&second, &on_edge(first)), [""; 0]);
    let steps = on_edge("<StepDiameterLength maximum='5'/><StepDiameterLength maximum='20'/>");
    let measured = |last: u8| {
        on_edge(&format!(
            "<StepDiameterLength>4</StepDiameterLength><StepDiameterLength>{last}</StepDiameterLength>"
        ))
    };
    assert_eq!(held_to(&steps, &measured(19)), [""; 0]);
    assert_eq!(
        held_to(&steps, &measured(21)),
        ["item 1: StepDiameterLength over maximum"]
    );
    let shop_code = sizes("<BodyLengthMax code='LF'>80</BodyLengthMax>");
    assert_eq!(
        held_to(
            &sizes("<BodyLengthMax code='LBX' maximum='70'/>"),
            &shop_code
        ),
        ["BodyLengthMax over maximum"]
    );
}

#[test]
fn nothing_that_is_inherited_disables_what_the_tool_says() {
    let model = sizes("<ShankLength nominal='50' minimum='49' maximum='51'/>");
    for (size, expected) in [
        (
            "<ShankLength maximum='45'>60</ShankLength>",
            "ShankLength over maximum",
        ),
        (
            "<ShankLength minimum='55'>50</ShankLength>",
            "ShankLength under minimum",
        ),
        (
            "<ShankLength minimum='45'>0</ShankLength>",
            "ShankLength under minimum",
        ),
        (
            "<ShankLength maximum='45,5'>50</ShankLength>",
            "unreadable measurement",
        ),
        (
            "<ShankLength units='x:HAND'>50</ShankLength>",
            "unreadable archetype",
        ),
    ] {
        assert_eq!(held_to(&model, &sizes(size)), [expected], "{size}");
    }
    let falling =
        |rest: &str| format!("<ToolLife type='WEAR' countDirection='DOWN' {rest}</ToolLife>");
    assert_eq!(
        held_to(&falling("limit='-1'>"), &falling(">0")),
        ["WEAR life over"]
    );
    assert_eq!(
        held_to(
            &sizes("<ShankLength maximum='27.94'/>"),
            &sizes("<ShankLength units='INCH'>1.1</ShankLength>")
        ),
        [""; 0]
    );
}

#[test]
fn an_item_is_held_to_every_item_that_it_overlaps() {
    let insert = |indices, low: u8, minutes: u8| {
        let life = format!("<ItemLife type='MINUTES' countDirection='UP' limit='{minutes}'/>");
        item(
            indices,
            &(life
                + &sizes(&format!(
                    "<CuttingDiameter nominal='{low}' minimum='{low}' maximum='{}'/>",
                    low + 1
                ))),
        )
    };
    let model = items(&(insert("1-2", 4, 90) + &insert("3-5,9", 20, 30)));
    let tool_items = |indices, diameter: f64| {
        items(&item(
            indices,
            &sizes(&format!("<CuttingDiameter>{diameter}</CuttingDiameter>")),
        ))
    };
    assert_eq!(held_to(&model, &tool_items("1-2,6-8", 4.5)), [""; 0]);
    assert_eq!(
        held_to(&model, &tool_items("2,9", 4.5)),
        ["item 2,9: CuttingDiameter under minimum"]
    );
    assert_eq!(
        held_to(&model, &tool_items("1-5", 20.5)),
        ["item 1-5: CuttingDiameter over maximum"]
    );
    let used = items(&item(
        "2-3",
        "<ItemLife type='MINUTES' countDirection='UP'>45</ItemLife>",
    ));
    assert_eq!(held_to(&model, &used), ["item 2-3: MINUTES life over"]);
    assert_eq!(held_to(&model, ""), [""; 0]);
}

#[test]
fn a_valid_tool_stays_valid_whatever_its_archetype_is_like() {
    let model = format!(
        "<ReconditionCount maximumCount='2'/><ToolLife type='WEAR' countDirection='UP' limit='1'/><ProcessSpindleSpeed>900</ProcessSpindleSpeed>
        <ProcessFeedRate minimum='8'/>{}<CuttingItems>{}</CuttingItems>",
        sizes("<Weight units='POUND' nominal='1' odd='1'/><ShankLength minimum='2' maximum='1'/><ShankHeight nominal='1,5'/>"),
        item("1", &sizes("<CornerRadius units='DEGREE' maximum='1'/>"))
    );
    assert_eq!(held_to(&model, "<ProcessFeedRate maximum='4'/>"), [""; 0]);
    assert_eq!(
        held_to(&model, &sizes("<ShankHeight>9</ShankHeight>")),
        ["unreadable archetype"]
    );
    let referring = asset(
        "<CuttingTool toolId='T'><CuttingToolArchetypeReference>A</CuttingToolArchetypeReference></CuttingTool>",
    );
    let resolved = referring
        .as_cutting_tool()
        .unwrap()
        .resolve(&archetype(&model));
    assert_eq!(
        (errors(&resolved), reasons(&resolved)),
        (vec![], vec!["UNKNOWN".to_owned()])
    );
}

fn referring(reference: &str, content: &str) -> String {
    tool_with(content).replace(
        "</CuttingTool>",
        &format!("<CuttingToolArchetypeReference {reference}</CuttingToolArchetypeReference></CuttingTool>"),
    )
}

#[test]
fn with_no_id_the_source_names_the_archetype() {
    for (reference, is_found) in [
        (
            "source='http://crib.example/asset/A%201/?format=xml#top'>",
            true,
        ),
        ("source='http://crib.example/asset/A%201'>other", false),
        ("source='http://A%201'>", false),
    ] {
        let tool = referring(reference, "");
        let document = read(format!(
            "<MTConnectAssets><Assets><CuttingToolArchetype assetId='A 1'/>{tool}</Assets></MTConnectAssets>"
        ));
        assert_eq!(
            document
                .archetype_of(document.cutting_tools().next().unwrap())
                .is_some(),
            is_found,
            "{reference}"
        );
    }
}

#[test]
fn an_index_bounds_what_one_tool_takes() {
    let edges: String = (1..=3000)
        .map(|index| {
            item(
                &index.to_string(),
                &sizes(&format!("<CuttingDiameter nominal='{index}'/>")),
            )
        })
        .collect();
    let model = Asset::from(archetype(&items(&edges)));
    let index = ArchetypeIndex::new([&model]);
    let resolved = |content: &str| {
        index
            .resolve(asset(&referring(">A", content)).as_cutting_tool().unwrap())
            .unwrap()
    };
    assert_eq!(
        (
            resolved("").cutting_items().len(),
            resolved("").diameter().unwrap().to_string()
        ),
        (1, "~3000".into())
    );
    assert!(resolved(&items(&item("1-300", ""))).is_ready() && resolved(&items(&edges)).is_ready());
    assert_eq!(
        reasons(&resolved(&items(&item("1-3000", "")))),
        ["archetype over the size limit"]
    );
}
