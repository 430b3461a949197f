//! No name changes its namespace between reading and writing.

use mtconnect_assets::*;

use crate::common::read;

const OWN: &str = "urn:mtconnect.org:MTConnectAssets:2.7";

#[test]
fn the_list_of_assets_is_known_by_its_namespace() {
    let xml = format!(
        "<MTConnectAssets xmlns='{OWN}' xmlns:m='{OWN}'><Assets xmlns='urn:v'><Pallet assetId='theirs'/></Assets>
        <m:Assets><Pallet assetId='A'/><Pallet assetId='B'/></m:Assets></MTConnectAssets>"
    );
    let json = format!(
        r#"{{"MTConnectAssets": {{"xmlns:m": "{OWN}", "m:Assets": {{"Pallet": [{{"assetId": "A"}}, {{"assetId": "B"}}]}}}}}}"#
    );
    for input in [&xml, &json] {
        assert_eq!(read(input).assets.iter().filter_map(Asset::asset_id).collect::<Vec<_>>(), ["A", "B"], "{input}");
    }
    assert_eq!(read(&xml).extras.elements().next().unwrap().namespace.as_deref(), Some("urn:v"));
}
