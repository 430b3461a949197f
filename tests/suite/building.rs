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
