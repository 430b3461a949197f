//! The tree of a probe, the type table, and units.

use mtconnect::assets::{Element, NativeUnit, Unit};
use mtconnect::devices::{
    Category, ComponentKind, Configuration, DataItemType, Representation, ValueKind, types,
};
use mtconnect::{Release, units};

use crate::common::any_document::probe;

#[test]
fn things_are_found_by_id_name_and_type() {
    let probe = probe();
    let mill = probe.device("mill-1").unwrap();
    assert_eq!(probe.device("Mill"), Some(mill));
    assert_eq!(probe.machines().collect::<Vec<_>>(), [mill]);
    assert_eq!(probe.agent().unwrap().id, "agent");
    let ids: Vec<_> = mill
        .all_components()
        .map(|component| &component.id)
        .collect();
    assert_eq!(ids, ["mill", "axes", "c", "control", "path", "gauge"]);
    assert_eq!(mill.component_named("C"), probe.component("c"));
    assert_eq!(
        mill.components_of(ComponentKind::Rotary).next(),
        mill.owner_of("speed")
    );
    let speed = mill.data_item_named("Srpm").unwrap();
    assert_eq!(probe.data_item("speed"), Some(speed));
    assert_eq!(speed.units, Some(Unit::RevolutionPerMinute));
    assert_eq!(speed.constraints.as_ref().unwrap().maximum, Some(12000.0));
    assert_eq!(probe.data_items_of(DataItemType::Availability).count(), 2);
    assert_eq!(probe.data_item("nothing"), None);
}

#[test]
fn every_kind_of_configuration_is_typed_and_travels_in_an_asset() {
    let probe = probe();
    let configuration = |id| probe.component(id).unwrap().configuration.as_ref().unwrap();
    let mill = configuration("mill");
    assert_eq!(mill.relationships.len(), 3);
    assert_eq!(
        mill.coordinate_systems[1]
            .transformation
            .as_ref()
            .unwrap()
            .translation,
        [100.0, 50.5, 0.0]
    );
    assert!(
        mill.solid_model.is_some()
            && mill.image_files.len() == 1
            && mill.power_sources[0].order == Some(1)
    );
    assert!(configuration("c").specifications.len() == 2 && configuration("c").motion.is_some());
    assert_eq!(
        configuration("gauge")
            .sensor_configuration
            .as_ref()
            .unwrap()
            .channels[0]
            .number,
        "1"
    );
    for configuration in ["mill", "c", "gauge"].map(configuration) {
        assert!(configuration.extras.is_empty());
        let pallet = mtconnect::assets::Pallet::new()
            .with_configuration(Element::try_from(configuration).unwrap());
        let asset = crate::common::asset(&pallet.to_xml().unwrap());
        let raw = asset.as_pallet().unwrap().configuration.as_ref().unwrap();
        assert_eq!(&Configuration::try_from(raw).unwrap(), configuration);
    }
    assert!(Configuration::try_from(&Element::new("Location")).is_err());
}

#[test]
fn the_type_table_has_the_facts_of_the_model_and_of_the_xsds() {
    let feed = types::by_name("PATH_FEEDRATE").unwrap();
    assert_eq!(
        (feed.element, feed.category, feed.units),
        ("PathFeedrate", Category::Sample, Some("MILLIMETER/SECOND"))
    );
    // One is a subtype of a type and the other a type, and their names differ only by a dot.
    assert!(
        feed.sub_type("OVERRIDE").is_some()
            && DataItemType::PathFeedrateOverride
                .info()
                .unwrap()
                .sub_type("RAPID")
                .is_some()
    );
    assert_eq!(
        types::by_element("PathPosition").unwrap().value,
        ValueKind::Vector
    );
    assert_eq!(
        types::by_element("FeaturePersisitentId").unwrap().element,
        "FeaturePersistentId"
    );
    assert!(
        types::by_name("RESISTIVITY")
            .unwrap()
            .releases
            .contains(Release::new(2, 5))
    );
    let values = |name, sub_type| {
        types::by_name(name)
            .unwrap()
            .values(sub_type)
            .map(|value| value.text)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        values("BINDING_STATE", None),
        ["COMMITTED", "INACTIVE", "PREPARING"]
    );
    assert_eq!(values("COMPOSITION_STATE", Some("SWITCHED")), ["ON", "OFF"]);
    assert!(values("NETWORK", None).is_empty() && values("NETWORK", Some("WIRELESS")).len() == 2);
    for (name, element) in [
        ("VOLTAGE_AC", "VoltageACTimeSeries"),
        ("MTCONNECT_VERSION", "MTConnectVersionTimeSeries"),
        ("x:TOOL_GROUP", "x:ToolGroupTimeSeries"),
    ] {
        assert_eq!(
            name.parse::<DataItemType>()
                .unwrap()
                .element(Representation::TimeSeries),
            element
        );
    }
    for info in types::ALL {
        assert_eq!(info.r#type.info(), Some(info));
        assert!(
            info.units
                .is_none_or(|units| units.parse::<NativeUnit>().is_ok()),
            "{}",
            info.name
        );
    }
}

#[test]
fn the_units_of_data_items_convert() {
    let cases = [
        (212.0, "FAHRENHEIT", "CELSIUS", 100.0),
        (-40.0, "CELSIUS", "FAHRENHEIT", -40.0),
        (20.0, "CELSIUS", "KELVIN", 293.15),
        (491.67, "RANKINE", "CELSIUS", 0.0),
        (760.0, "TORR", "BAR", 1.01325),
        (1.0, "POUND/INCH^2", "PASCAL", 6894.757293168362),
        (1.0, "GALLON/MINUTE", "LITER/MINUTE", 3.785411784),
        (60.0, "CUBIC_FOOT/HOUR", "LITER/MINUTE", 28.316846592),
        (1.0, "INCH_POUND", "NEWTON_METER", 0.1129848290276167),
        (2.0, "KILOWATT_HOUR", "WATT_SECOND", 7_200_000.0),
        (1.0, "GRAVITATIONAL_ACCELERATION", "METER/SECOND^2", 9.80665),
    ];
    for (value, from, to, expected) in cases {
        assert_eq!(
            units::convert(value, from, to),
            Ok(expected),
            "{from} to {to}"
        );
    }
    assert!(units::convert(1.0, "CELSIUS", "PASCAL").is_err());
}
