//! Whatever is read is written in every format and dialect, or is named as lost.

use mtconnect_assets::*;

use crate::common::{FORMATS, asset, tool, tool_with};

fn each_target() -> impl Iterator<Item = WriteOptions> {
    let dialects = [Dialect::Xsd, Dialect::Agent];
    FORMATS
        .into_iter()
        .flat_map(move |format| dialects.map(|dialect| WriteOptions::new().format(format).dialect(dialect)))
}

fn parameter(attributes: &str, content: &str) -> Asset {
    asset(&format!(
        "<ComponentConfigurationParameters><ParameterSet><Parameter identifier='gain' name='Gain' {attributes}>{content}</Parameter></ParameterSet></ComponentConfigurationParameters>"
    ))
}

#[test]
fn a_field_takes_the_form_that_has_room_for_its_raw_content() {
    for read in [
        parameter("", "<Minimum>0,5</Minimum><Value>7</Value>"),
        parameter("", "<Value xmlns:v='urn:v' v:origin='plc'>7</Value>"),
        parameter("nominal='1'", "<Nominal>2</Nominal><Value>7</Value>"),
        parameter("", "6<Value>7</Value>"),
    ] {
        for options in each_target() {
            let written = read.to_text(&options).unwrap();
            assert_eq!(asset(&written), read, "{written}");
        }
    }
}

#[test]
fn a_typed_field_replaces_what_was_kept_in_its_place() {
    let mut fixed =
        tool("<Location type='pot'>3</Location><CuttingItems count='one'><CuttingItem indices='1'/></CuttingItems>");
    let life_cycle = fixed.life_cycle.as_mut().unwrap();
    life_cycle.location = Some(Location::new(LocationType::Spindle));
    life_cycle.cutting_items_count = Some(1);
    let expected =
        tool_with("<Location type='SPINDLE'/><CuttingItems count='1'><CuttingItem indices='1'/></CuttingItems>");
    let mut limited = parameter("maximum='4,5'", "7");
    let Asset::ComponentConfigurationParameters(sets) = &mut limited else { panic!() };
    sets.parameter_sets[0].parameters[0].maximum = Some(4.5);
    for options in each_target() {
        assert_eq!(asset(&Asset::from(fixed.clone()).to_text(&options).unwrap()), asset(&expected));
        assert_eq!(asset(&limited.to_text(&options).unwrap()), parameter("maximum='4.5'", "7"));
    }
    let twice = Asset::from(tool("<Location type='POT'>1</Location><Location type='POT'>2</Location>"));
    assert_eq!(twice.to_adapter_line().unwrap().matches("<Location").count(), 2);
}

#[test]
fn extras_can_be_set_and_removed() {
    let Asset::Pallet(mut pallet) = asset("<Pallet xmlns:a='urn:u' a:x='1' odd='2'>words<A/><B/></Pallet>") else {
        panic!()
    };
    pallet.extras.set_attribute(Attribute::new("b:x", "3").in_namespace("urn:u"));
    assert_eq!(pallet.extras.remove_attribute("odd").as_deref(), Some("2"));
    pallet.extras.retain_elements(|element| element.name == "B");
    pallet.extras.elements_mut().for_each(|element| element.set_attribute("n", "4"));
    pallet.extras.set_text("others");
    assert_eq!(Asset::from(pallet.clone()), asset("<Pallet xmlns:b='urn:u' b:x='3'>others<B n='4'/></Pallet>"));
    pallet.extras.retain_attributes(|_| false);
    assert_eq!((pallet.extras.attributes().count(), pallet.extras.remove_text().as_deref()), (0, Some("others")));
    pallet.extras.clear();
    assert!(pallet.extras.is_empty());
}
