//! No name changes its namespace between reading and writing.

use mtconnect_assets::*;

use crate::common::{FORMATS, read, write};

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
        assert_eq!(
            read(input)
                .assets
                .iter()
                .filter_map(Asset::asset_id)
                .collect::<Vec<_>>(),
            ["A", "B"],
            "{input}"
        );
    }
    assert_eq!(
        read(&xml)
            .extras
            .elements()
            .next()
            .unwrap()
            .namespace
            .as_deref(),
        Some("urn:v")
    );
}

/// The namespace of the first element called `name`, as another parser sees it.
fn namespace_of(xml: &str, name: &str) -> String {
    let tree = roxmltree::Document::parse(xml).unwrap();
    let node = tree
        .descendants()
        .find(|node| node.tag_name().name() == name)
        .unwrap();
    node.tag_name().namespace().unwrap_or_default().to_owned()
}

#[test]
fn a_child_in_no_namespace_stays_in_none() {
    let document = read(format!(
        "<m:MTConnectAssets xmlns:m='{OWN}'><m:Assets><m:Fixture><m:Description><Note><m:Inner/></Note></m:Description>
        <Stray/></m:Fixture></m:Assets></m:MTConnectAssets>"
    ));
    for format in FORMATS {
        let xml = read(write(&document, format)).to_xml().unwrap();
        assert_eq!(
            ["Note", "Inner", "Stray"].map(|name| namespace_of(&xml, name)),
            ["", OWN, ""],
            "{xml}"
        );
    }
}

#[test]
fn only_our_own_schema_location_follows_the_release() {
    let locations = |release: &str| {
        format!(
            "urn:v v_2.7.xsd urn:mtconnect.org:MTConnectAssets:{release} x_2.7/MTConnectAssets_{release}_1.0.xsd"
        )
    };
    let document = read(format!(
        "<MTConnectAssets xmlns='{OWN}' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:schemaLocation='{}'/>",
        locations("2.7")
    ));
    let xml = document
        .convert(Release::new(2, 5))
        .unwrap()
        .value
        .to_xml()
        .unwrap();
    assert!(xml.contains(&locations("2.5")), "{xml}");
}

#[test]
fn each_attribute_is_written_once_and_in_its_own_namespace() {
    let mut pallet = Pallet::new();
    for (name, namespace) in [("v:a", "urn:one"), ("v:b", "urn:two"), ("c", "urn:three")] {
        pallet
            .extras
            .push_attribute(Attribute::new(name, namespace).in_namespace(namespace));
    }
    let mut child = Element::new("v:Child").in_namespace("urn:one");
    child
        .attributes
        .push(Attribute::new("v:d", "urn:four").in_namespace("urn:four"));
    pallet.extras.push_element(child);
    for format in FORMATS {
        let written = Asset::from(pallet.clone())
            .to_text(&WriteOptions::new().format(format))
            .unwrap();
        let xml = read(written).to_xml().unwrap();
        let tree = roxmltree::Document::parse(&xml).unwrap();
        let attributes = tree.descendants().flat_map(|node| node.attributes());
        assert_eq!(
            attributes
                .filter(|attribute| attribute.namespace() == Some(attribute.value()))
                .count(),
            4,
            "{xml}"
        );
        assert_eq!(namespace_of(&xml, "Child"), "urn:one");
    }
    pallet
        .extras
        .push_attribute(Attribute::new("w:a", "again").in_namespace("urn:one"));
    assert!(
        matches!(Asset::from(pallet).to_adapter_line(), Err(Error::Unwritable(cause)) if cause.contains("twice"))
    );
}

#[test]
fn the_prefix_in_an_xsi_type_stays_declared() {
    let document = read(format!(
        "<MTConnectAssets xmlns='{OWN}' xmlns:t='{OWN}' xmlns:v='urn:v' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'>
        <Assets><Pallet i:type='t:PalletType'><Odd i:type='v:OddType'/></Pallet></Assets></MTConnectAssets>"
    ));
    for format in FORMATS {
        let xml = read(write(&document, format))
            .convert(Release::new(2, 6))
            .unwrap()
            .value
            .to_xml()
            .unwrap();
        let tree = roxmltree::Document::parse(&xml).unwrap();
        let bound = |name: &str, prefix| {
            tree.descendants()
                .find(|node| node.tag_name().name() == name)
                .unwrap()
                .lookup_namespace_uri(Some(prefix))
        };
        assert_eq!(
            [bound("Pallet", "t"), bound("Odd", "v")],
            [Some(&*OWN.replace("2.7", "2.6")), Some("urn:v")],
            "{xml}"
        );
    }
}

#[test]
fn a_version_gives_its_release_and_a_new_label_is_announced() {
    let convert = |version: &str| {
        let xml = format!("<MTConnectAssets xmlns='urn:mtconnect.org:MTConnectAssets:{version}'/>");
        crate::common::assets(&["convert", "-", "--to", "xml"], xml).ok()
    };
    let revision = convert("1.5.1");
    assert!(
        revision.out.contains("Assets:1.5\"") && revision.err.contains("is read as release 1.5"),
        "{revision:?}"
    );
    assert!(convert("next").err.contains(&format!(
        "warning[unknown-release]: the output is labelled as release {}",
        mtconnect_assets::LATEST_RELEASE
    )));
    assert!(!convert("1.5").err.contains("unknown-release"));
}
