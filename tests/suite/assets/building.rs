//! Values that are built and changed in Rust.

use mtconnect_assets::*;

use crate::common::{asset, tool_with};

fn used() -> CuttingToolLifeCycle {
    CuttingToolLifeCycle::new().with_cutter_status([CutterStatus::Used])
}

#[test]
fn setters_take_what_converts() {
    let life = Life::new(CountDirection::Up, LifeType::Wear)
        .with_type(LifeType::Minutes)
        .with_limit(90)
        .with_value(1.5);
    let built = CuttingTool::new("?")
        .with_tool_id("T")
        .with_serial_number("1")
        .with_life_cycle(used().with_tool_life([life]));
    let xml = tool_with("<ToolLife type='MINUTES' countDirection='UP' limit='90'>1.5</ToolLife>");
    assert_eq!(Asset::from(built), asset(&xml));

    let header = Header::new(1, 0, Timestamp::now(), 1, "s", "v").with_asset_count(1);
    let document = Document::new()
        .with_release(Release::new(2, 6))
        .with_header(header)
        .with_assets([Pallet::new().with_manufacturers(["a", "b"])]);
    assert_eq!(document.header.unwrap().asset_count, 1);
    assert_eq!(document.assets, [asset("<Pallet manufacturers='a,b'/>")]);
}

#[test]
fn a_count_is_filled_in_only_where_nobody_gave_or_left_out_one() {
    let life_cycle = used().with_cutting_items([1, 2].map(CuttingItem::new));
    let tool = |life_cycle| Asset::from(CuttingTool::new("T").with_life_cycle(life_cycle));
    assert_eq!(tool(life_cycle.clone()).validate(&ReadOptions::new()), []);
    for format in crate::common::FORMATS {
        let written = tool(life_cycle.clone())
            .to_text(&WriteOptions::new().format(format))
            .unwrap();
        assert_eq!(
            asset(&written),
            tool(life_cycle.clone().with_cutting_items_count(2))
        );
    }
    let stated = tool(life_cycle.with_cutting_items_count(5));
    assert!(stated.to_adapter_line().unwrap().contains("count=\"5\""));
    assert!(
        !tool(used())
            .to_adapter_line()
            .unwrap()
            .contains("CuttingItems")
    );

    for (start, rule) in [
        ("<CuttingItems>", "missing-attribute"),
        ("<CuttingItems count=\"two\">", "invalid-value"),
    ] {
        let read = asset(&tool_with(&format!(
            "{start}<CuttingItem indices='1'/></CuttingItems>"
        )));
        assert!(read.to_adapter_line().unwrap().contains(start));
        assert_eq!(read.validate(&ReadOptions::new())[0].rule, rule);
    }
}

#[test]
fn tools_are_changed_in_place() {
    let content = |used, length| {
        format!("<Measurements><OverallToolLength>{length}</OverallToolLength></Measurements>
        <CuttingItems count='1'><CuttingItem indices='1'><ItemLife type='MINUTES' countDirection='UP'>{used}</ItemLife></CuttingItem></CuttingItems>")
    };
    let mut document = crate::common::read(tool_with(&content(1, 90)));
    for tool in document.cutting_tools_mut() {
        assert!(tool.life_mut(LifeType::Wear).is_none());
        tool.life_mut(LifeType::Minutes).unwrap().value = Some(2.0);
        tool.measurement_mut(ToolMeasurementKind::OverallToolLength)
            .unwrap()
            .value = Some(91.0);
    }
    let mut changed = document.assets.remove(0);
    assert!(changed.as_pallet_mut().is_none());
    assert_eq!(Pallet::try_from(changed.clone()), Err(changed.clone()));
    assert_eq!(
        CuttingTool::try_from(changed),
        Ok(crate::common::tool(&content(2, 91)))
    );
}

#[test]
fn an_update_keeps_the_id_and_makes_the_asset_the_newest() {
    let mut store = AssetStore::new(2.try_into().unwrap());
    let when = Timestamp::from_unix(9, 0).unwrap();
    for id in ["P1", "P2"] {
        store.insert(Pallet::new().with_asset_id(id)).unwrap();
    }
    let event = store
        .update("P1", when, |asset| {
            *asset = Fixture::new().with_asset_id("P2").into()
        })
        .unwrap();
    assert_eq!(
        (
            event.asset_id.as_str(),
            event.asset_type.as_str(),
            event.evicted
        ),
        ("P1", "Fixture", None)
    );
    assert_eq!(store.get("P1").unwrap().timestamp(), Some(when));
    let order: Vec<_> = store
        .find(AssetQuery::new())
        .filter_map(Asset::asset_id)
        .collect();
    assert_eq!(order, ["P1", "P2"]);

    store.remove("P2", when).unwrap();
    for id in ["P2", "P3"] {
        assert_eq!(store.update(id, when, |_| unreachable!()), None);
    }
}

#[test]
fn each_asset_type_writes_and_validates_as_its_asset_does() {
    let assets = crate::common::every_asset().assets;
    let pallet = assets.iter().find_map(Asset::as_pallet).unwrap();
    for format in crate::common::FORMATS {
        let options = WriteOptions::new().format(format);
        assert_eq!(
            pallet.to_text(&options).unwrap(),
            Asset::from(pallet.clone()).to_text(&options).unwrap()
        );
    }
    let short = Pallet::new().with_pallet_number(4);
    assert_eq!(
        short.to_adapter_line().unwrap(),
        "<Pallet><PalletNumber>4</PalletNumber></Pallet>"
    );
    assert_eq!(
        CuttingTool::new("T").validate(&ReadOptions::new())[0].rule,
        "tool-empty"
    );
}
