//! Whatever is read is written in every format and dialect, or is named as lost.

use mtconnect_assets::*;

use crate::common::tree::Tree;
use crate::common::{FORMATS, asset, assets, every_asset, findings, read, tool, tool_with, write};

fn each_target() -> impl Iterator<Item = WriteOptions> {
    let dialects = [Dialect::Xsd, Dialect::Agent];
    FORMATS.into_iter().flat_map(move |format| {
        dialects.map(|dialect| WriteOptions::new().format(format).dialect(dialect))
    })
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
    let mut fixed = tool(
        "<Location type='pot'>3</Location><CuttingItems count='one'><CuttingItem indices='1'/></CuttingItems>",
    );
    let life_cycle = fixed.life_cycle.as_mut().unwrap();
    life_cycle.location = Some(Location::new(LocationType::Spindle));
    life_cycle.cutting_items_count = Some(1);
    let expected = tool_with(
        "<Location type='SPINDLE'/><CuttingItems count='1'><CuttingItem indices='1'/></CuttingItems>",
    );
    let mut limited = parameter("maximum='4,5'", "7");
    let Asset::ComponentConfigurationParameters(sets) = &mut limited else {
        panic!()
    };
    sets.parameter_sets[0].parameters[0].maximum = Some(4.5);
    for options in each_target() {
        assert_eq!(
            asset(&Asset::from(fixed.clone()).to_text(&options).unwrap()),
            asset(&expected)
        );
        assert_eq!(
            asset(&limited.to_text(&options).unwrap()),
            parameter("maximum='4.5'", "7")
        );
    }
    let twice = Asset::from(tool(
        "<Location type='POT'>1</Location><Location type='POT'>2</Location>",
    ));
    assert_eq!(
        twice
            .to_adapter_line()
            .unwrap()
            .matches("<Location")
            .count(),
        2
    );
}

#[test]
fn extras_can_be_set_and_removed() {
    let Asset::Pallet(mut pallet) =
        asset("<Pallet xmlns:a='urn:u' a:x='1' odd='2'>words<A/><B/></Pallet>")
    else {
        panic!()
    };
    pallet
        .extras
        .set_attribute(Attribute::new("b:x", "3").in_namespace("urn:u"));
    assert_eq!(pallet.extras.remove_attribute("odd").as_deref(), Some("2"));
    pallet.extras.retain_elements(|element| element.name == "B");
    for element in pallet.extras.elements_mut() {
        element.set_attribute("n", "4");
    }
    pallet.extras.set_text("others");
    assert_eq!(
        Asset::from(pallet.clone()),
        asset("<Pallet xmlns:b='urn:u' b:x='3'>others<B n='4'/></Pallet>")
    );
    pallet.extras.retain_attributes(|_| false);
    assert_eq!(
        (
            pallet.extras.attributes().count(),
            pallet.extras.remove_text().as_deref()
        ),
        (0, Some("others"))
    );
    pallet.extras.clear();
    assert!(pallet.extras.is_empty());
}

#[test]
fn what_no_format_can_hold_is_named_as_lost() {
    let twice = r#"{"Fixture": {"assetId": "F1", "removed": false, "removed": true}}"#;
    for options in each_target() {
        let written = asset(twice).to_text_lossy(&options).unwrap();
        let lost = &written.lost[0];
        assert_eq!(
            (
                written.lost.len(),
                lost.path.as_str(),
                lost.asset_id.as_deref()
            ),
            (1, "/Fixture", Some("F1"))
        );
        assert!(
            lost.message
                .ends_with("`removed` twice; the second is `true`")
                && !asset(&written.value).is_removed()
        );
        assert!(matches!(
            asset(twice).to_text(&options),
            Err(Error::Unwritable(_))
        ));
    }
    for (input, cause) in [
        (twice, "`removed` twice"),
        (r#"{"Fixture": {"a b": "1"}}"#, "not a valid XML name"),
    ] {
        let refused =
            assets(&["convert", "-", "--to", "xml"], input).fails(1, "error[lost]: /Fixture");
        assert!(refused.out.is_empty() && refused.err.contains(cause));
        let allowed = assets(&["convert", "-", "--to", "xml", "--allow-loss"], input).ok();
        assert!(
            allowed.err.contains("warning[lost]")
                && roxmltree::Document::parse(&allowed.out).is_ok()
        );
    }
}

#[test]
fn a_bare_asset_is_written_bare_until_it_has_company() {
    for xml in [
        tool_with("<Location type='STANDBY'>1</Location>"),
        "<Fixture xmlns='urn:mtconnect.org:MTConnectAssets:2.5'/>".into(),
    ] {
        let mut document = read(&xml);
        for format in FORMATS {
            assert_eq!(
                findings(write(&document, format), Profile::Standard),
                [],
                "{xml}"
            );
        }
        assert_eq!(
            (
                read(document.to_xml().unwrap()),
                document.validate(&ReadOptions::new())
            ),
            (document.clone(), vec![])
        );
        let mut streamed = Vec::new();
        document.write(&mut streamed, &WriteOptions::new()).unwrap();
        assert_eq!(streamed, document.to_xml().unwrap().as_bytes());
        document.assets.push(Pallet::new().into());
        assert_eq!(read(document.to_xml().unwrap()).assets, document.assets);
    }
}

#[test]
fn the_agent_gets_an_unknown_asset_in_its_own_spellings() {
    let line = asset("<Probe assetId='1' removed='1' timestamp='2026-05-04T01:00:00+02:00'/>")
        .to_adapter_line();
    assert_eq!(
        line.unwrap(),
        r#"<Probe assetId="1" removed="true" timestamp="2026-05-03T23:00:00Z"/>"#
    );
}

#[test]
fn an_adapter_line_has_no_bar_and_no_multiline_marker() {
    let text = "a|b --multiline--multiline--END";
    let pallet = asset(&format!(
        "<Pallet assetId='{text}'><Type>{text}</Type><Description><p>{text}</p></Description></Pallet>"
    ));
    assert_eq!(asset(&pallet.to_adapter_line().unwrap()), pallet);
    for sent in [
        pallet,
        asset("<Probe assetId='1'><!--multiline--><?note a|b --multiline--multiline--?></Probe>"),
    ] {
        let line = sent.to_adapter_line().unwrap();
        assert!(
            !line.contains('|') && !line.contains("--multiline--"),
            "{line}"
        );
    }
    assert!(matches!(
        asset("<Pallet><a--multiline--b/></Pallet>").to_adapter_line(),
        Err(Error::Unwritable(_))
    ));
}

const VENDOR: &str = "urn:example:vendor";
/// A value that is valid only as free text.
const MARK: &str = "4,5?";

/// Copies of the element, each with a foreign attribute, a foreign child or one value that is the
/// mark.
fn marked(element: &Tree) -> Vec<Tree> {
    let declaration = ("xmlns:v".to_owned(), VENDOR.to_owned());
    let mut copies = vec![element.clone(); 3];
    copies[0]
        .attributes
        .extend([declaration.clone(), ("v:mark".into(), MARK.into())]);
    copies[1].children.push(Tree {
        name: "v:Mark".into(),
        attributes: vec![declaration],
        text: MARK.into(),
        children: vec![],
    });
    copies[2].text = MARK.into();
    for (index, (name, _)) in element.attributes.iter().enumerate() {
        if !name.starts_with("xmlns") {
            copies.push(element.clone());
            copies.last_mut().unwrap().attributes[index].1 = MARK.into();
        }
    }
    copies
}

/// The namespace of what has the mark, as another parser sees it.
fn bearer(xml: &str) -> Option<String> {
    let tree = roxmltree::Document::parse(xml).unwrap();
    let namespace = tree.descendants().find_map(|node| {
        match node
            .attributes()
            .find(|attribute| attribute.value() == MARK)
        {
            Some(attribute) => Some(attribute.namespace()),
            None => (node.is_text() && node.text()?.trim() == MARK)
                .then(|| node.parent().unwrap().tag_name().namespace()),
        }
    })?;
    Some(
        namespace
            .filter(|uri| *uri == VENDOR)
            .unwrap_or("not the vendor's")
            .to_owned(),
    )
}

#[test]
fn foreign_and_unreadable_content_on_any_element_survives_every_format_and_dialect() {
    let mut document = every_asset();
    let mut cases = std::collections::BTreeSet::new();
    for (index, asset) in std::mem::take(&mut document.assets).into_iter().enumerate() {
        document.assets = vec![asset];
        for dialect in [Dialect::Xsd, Dialect::Agent] {
            let original = Tree::parse(
                &document
                    .to_text(&WriteOptions::new().dialect(dialect))
                    .unwrap(),
            );
            // The envelope is the same for all, so it is marked with the first.
            let places = [Vec::new()]
                .into_iter()
                .chain(original.places())
                .filter(|place| index == 0 || place.len() >= 2);
            for place in places {
                for copy in marked(original.clone().at(&place)) {
                    let mut tree = original.clone();
                    *tree.at(&place) = copy;
                    cases.insert(tree.to_xml());
                }
            }
        }
    }
    assert!(cases.len() > 900, "{}", cases.len());
    for xml in cases {
        let source = read(&xml);
        for options in each_target() {
            let written = source.to_text_lossy(&options).unwrap();
            let back = read(&written.value).to_xml().unwrap();
            assert_eq!(
                (bearer(&back), written.lost),
                (bearer(&xml), vec![]),
                "{xml}\n{}",
                written.value
            );
        }
    }
}
