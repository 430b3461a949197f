//! The asset store against a plain list.

use fastrand::Rng;
use mtconnect_assets::{
    Asset, AssetEventKind, AssetQuery, AssetStore, Pallet, ReadOptions, Timestamp,
};

use crate::common::{asset, every_asset};

const TYPES: [&str; 3] = ["Pallet", "Fixture", "Gauge"];

#[derive(Clone, Debug, PartialEq)]
struct Plain {
    id: String,
    kind: String,
    device: Option<String>,
    is_removed: bool,
}

fn plain(asset: &Asset) -> Plain {
    Plain {
        id: asset.asset_id().unwrap().into(),
        kind: asset.asset_type().into(),
        device: asset.device_uuid().map(Into::into),
        is_removed: asset.is_removed(),
    }
}

#[test]
fn the_store_behaves_as_a_list_with_the_newest_in_front() {
    let mut rng = Rng::with_seed(5);
    let header = every_asset().header.unwrap();
    let now = Timestamp::now();
    for capacity in [1, 2, 5, 20] {
        let mut store = AssetStore::new(capacity.try_into().unwrap());
        let mut list = Vec::<Plain>::new();
        for _ in 0..1000 {
            let id = format!("A{}", rng.u8(..9));
            let kind = TYPES[rng.usize(..3)];
            let device = format!("d{}", rng.u8(..3));
            let known = list.iter().position(|plain| plain.id == id);
            let (event, changed) = if rng.u8(..4) == 0 {
                let removed = known.filter(|index| !list[*index].is_removed).map(|index| {
                    list[index].is_removed = true;
                    list[index].clone()
                });
                (store.remove(&id, now), removed)
            } else {
                let new = Plain {
                    id: id.clone(),
                    kind: kind.into(),
                    device: rng.bool().then(|| device.clone()),
                    is_removed: rng.u8(..4) == 0,
                };
                let on_device = new
                    .device
                    .as_ref()
                    .map(|uuid| format!("deviceUuid='{uuid}'"))
                    .unwrap_or_default();
                known.map(|index| list.remove(index));
                list.insert(0, new.clone());
                (
                    store
                        .insert(asset(&format!(
                            "<{kind} assetId='{id}' {on_device} removed='{}'/>",
                            new.is_removed
                        )))
                        .ok(),
                    Some(new),
                )
            };

            let evicted = (list.len() > capacity).then(|| list.pop().unwrap());
            assert_eq!(
                event
                    .as_ref()
                    .and_then(|event| event.evicted.as_deref())
                    .map(plain),
                evicted
            );
            let told = event.map(|event| Plain {
                id: event.asset_id,
                kind: event.asset_type,
                device: event.device_uuid,
                is_removed: event.kind == AssetEventKind::AssetRemoved,
            });
            assert_eq!(told, changed);

            let wants = [rng.u8(..5) == 0, rng.bool(), rng.bool(), rng.bool()];
            let mut query = AssetQuery::new();
            query = if wants[0] { query.asset_id(&id) } else { query };
            query = if wants[1] {
                query.asset_type(kind)
            } else {
                query
            };
            query = if wants[2] {
                query.device(&device)
            } else {
                query
            };
            query = if wants[3] {
                query.include_removed()
            } else {
                query
            };
            let fits = |plain: &&Plain| {
                (!wants[0] || plain.id == id)
                    && (!wants[1] || plain.kind == kind)
                    && (!wants[2] || plain.device.as_ref() == Some(&device))
                    && (wants[3] || !plain.is_removed)
            };
            let document = store.document(header.clone(), query);
            assert_eq!(
                document.assets.iter().map(plain).collect::<Vec<_>>(),
                list.iter().filter(fits).cloned().collect::<Vec<_>>()
            );
            let counts = document.header.map(|header| {
                (
                    header.asset_count as usize,
                    header.asset_buffer_size as usize,
                )
            });
            assert_eq!(
                counts,
                Some((
                    list.iter().filter(|plain| !plain.is_removed).count(),
                    capacity
                ))
            );
            assert_eq!(
                store.get(&id).map(plain).as_ref(),
                list.iter()
                    .find(|plain| plain.id == id && !plain.is_removed)
            );
        }
    }
}

#[test]
fn removal_is_dated_and_the_document_is_valid() {
    let source = every_asset();
    let when = "2026-04-01T00:00:00Z".parse().unwrap();
    let mut store = AssetStore::new(15.try_into().unwrap());
    for asset in source.assets {
        assert_eq!(store.insert(asset).unwrap().evicted, None);
    }
    store.remove("vise-4", when).unwrap();
    let document = store.document(source.header.unwrap(), AssetQuery::new().include_removed());
    let removed = document
        .assets
        .iter()
        .find(|asset| asset.is_removed())
        .unwrap();
    assert_eq!(
        (removed.asset_id(), removed.timestamp(), store.count()),
        (Some("vise-4"), Some(when), 14)
    );
    assert!(
        document
            .validate(&ReadOptions::new())
            .iter()
            .all(|finding| !finding.is_error())
    );
    assert_eq!(
        *store.insert(Pallet::new()).unwrap_err().asset,
        Pallet::new().into()
    );
}

#[test]
fn a_removed_asset_makes_room_before_a_live_one_that_came_later() {
    let pallet = |id: &str| asset(&format!("<Pallet assetId='{id}'/>"));
    let mut store = AssetStore::new(2.try_into().unwrap());
    store.insert(pallet("A")).unwrap();
    store.insert(pallet("B")).unwrap();
    store.remove("A", Timestamp::now()).unwrap();
    assert_eq!(
        store
            .insert(pallet("C"))
            .unwrap()
            .evicted
            .unwrap()
            .asset_id(),
        Some("A")
    );
}

#[test]
fn a_removed_archetype_still_limits_the_tools_of_a_store() {
    let mut store = AssetStore::new(8.try_into().unwrap());
    for xml in [
        r#"<CuttingToolArchetype assetId="A" toolId="D8" removed="true"><CuttingToolLifeCycle><Measurements>
             <OverallToolLength maximum="100.1"/></Measurements></CuttingToolLifeCycle></CuttingToolArchetype>"#,
        r#"<CuttingTool assetId="T" toolId="D8"><CuttingToolArchetypeReference>A</CuttingToolArchetypeReference>
             <CuttingToolLifeCycle><CutterStatus><Status>NEW</Status></CutterStatus><Measurements>
             <OverallToolLength>100.2</OverallToolLength></Measurements></CuttingToolLifeCycle></CuttingTool>"#,
    ] {
        store.insert(crate::common::asset(xml)).unwrap();
    }
    assert!(
        store
            .get("T")
            .unwrap()
            .as_cutting_tool()
            .unwrap()
            .is_ready()
    );
    assert!(!store.resolved_tools()[0].is_ready());
}
