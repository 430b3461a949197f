//! JSON in shapes and orders that the reference agent does not write.

use mtconnect_assets::*;
use serde_json::Value;

use crate::common::{FORMATS, asset, assets, findings, fixture, read, rule_ids, text, write};

#[test]
fn a_vendors_value_of_any_shape_is_kept() {
    for value in [
        "[[1, 2], [3, [4]]]",
        r#"[7, {"b": "x y"}]"#,
        r#"[1, "a b"]"#,
        r#"["a", null, true]"#,
        "[]",
        "null",
        r#"{"1": 2.50, "two words": {"\u0007": []}}"#,
        r#"[{"at": {"x": 1}, "n": 1}, {"at": {"x": 2}, "n": 2}]"#,
        r#"{"Rows": [[1], [2]], "note": null}"#,
    ] {
        let json = format!(r#"{{"Fixture": {{"xmlns:v": "urn:v", "v:Data": {value}}}}}"#);
        assert_eq!(findings(&json, Profile::Standard), [], "{value}");
        for format in FORMATS {
            let again = write(&read(write(&read(&json), format)), Format::JsonV2);
            let kept: Value = serde_json::from_str(&again).unwrap();
            assert_eq!(
                kept["Fixture"]["v:Data"],
                serde_json::from_str::<Value>(value).unwrap(),
                "{again}"
            );
        }
    }
}

#[test]
fn a_misshapen_value_is_a_finding_and_the_rest_is_read() {
    for (member, rule) in [
        (r#""Measurements": ["tall"]"#, "invalid-value"),
        (r#""FixtureNumber": [[77]]"#, "invalid-value"),
        (
            r#""Measurements": {"Width": [{"value": 1, "value": 77}]}"#,
            "unknown-element",
        ),
    ] {
        let json = format!(r#"{{"Fixture": {{{member}, "FixtureId": "vise"}}}}"#);
        assert_eq!(
            rule_ids(&findings(&json, Profile::Standard)),
            [rule],
            "{member}"
        );
        let xml = read(&json).to_xml().unwrap();
        assert!(
            xml.contains(">vise<") && (xml.contains("tall") || xml.contains("77")),
            "{xml}"
        );
    }
}

#[test]
fn the_release_is_found_wherever_it_stands() {
    let assets = r#""Assets": {"Pallet": [{"assetId": "P"}]}"#;
    for members in [
        format!(r#""Header": {{}}, {assets}, "schemaVersion": "1.8""#),
        format!(r#"{assets}, "Header": {{"schemaVersion": "1.8"}}"#),
    ] {
        let parsed =
            mtconnect_assets::read(format!(r#"{{"MTConnectAssets": {{{members}}}}}"#).as_bytes())
                .unwrap();
        assert_eq!(parsed.release, Some(Release::new(1, 8)));
        assert!(rule_ids(&parsed.findings).contains(&"not-in-release"));
    }
    let cut_short = format!(r#"{{"MTConnectAssets": {{{assets}, "#);
    let mut reader = AssetReader::new(cut_short.as_bytes(), &ReadOptions::new()).unwrap();
    assert!(reader.next().unwrap().is_ok() && reader.next().unwrap().is_err());
}

#[test]
fn an_undeclared_prefix_is_announced_unless_the_model_has_it() {
    let json = r#"{"Fixture": {"q:Jaw": "soft"}}"#;
    assert_eq!(
        rule_ids(&findings(json, Profile::Standard)),
        ["unbound-prefix"]
    );
    assert!(
        assets(&["convert", "-", "--to", "xml"], json)
            .ok()
            .err
            .contains("warning[unbound-prefix]")
    );
    let link = r#"{"File": {"FileLocation": {"href": "a.nc", "xlink:type": "locator"}}}"#;
    assert!(!rule_ids(&findings(link, Profile::Standard)).contains(&"unbound-prefix"));
}

#[test]
fn a_capital_key_beside_a_list_or_a_value_is_an_attribute() {
    let holding =
        |content: &str| format!(r#"{{"Fixture": {{"v:Set": {{"xmlns:v": "urn:v", {content}}}}}}}"#);
    for (content, xml) in [
        (
            r#""list": [{"v:Jaw": {"id": "1"}}], "N": "1""#,
            "<v:Set xmlns:v='urn:v' N='1'><v:Jaw id='1'/></v:Set>",
        ),
        (
            r#""Unit": "mm", "value": "5""#,
            "<v:Set xmlns:v='urn:v' Unit='mm'>5</v:Set>",
        ),
    ] {
        assert_eq!(
            asset(&holding(content)),
            asset(&format!("<Fixture>{xml}</Fixture>"))
        );
    }
    let elements = read("<Fixture><Set xmlns='urn:v'><N>1</N><Jaw/><Jaw/></Set></Fixture>");
    let written = write(&elements, Format::JsonV2);
    assert_eq!(
        (read(&written), findings(&written, Profile::Standard)),
        (elements, vec![])
    );
}

#[test]
fn the_deepest_xml_is_readable_as_json() {
    let depth = 254;
    let document = read(format!(
        "<Fixture xmlns:v='urn:v'>{}{}</Fixture>",
        "<v:a n='1'/><v:a>".repeat(depth),
        "</v:a>".repeat(depth)
    ));
    assert_eq!(read(write(&document, Format::JsonV1)), document);
}

#[test]
fn dotnets_form_of_the_agents_json_is_typed() {
    let parsed = mtconnect_assets::read(text(fixture("documents/dotnet.json")).as_bytes()).unwrap();
    assert_eq!(parsed.findings, []);
    let tool = parsed.value.cutting_tools().next().unwrap();
    let item = &tool.cutting_items()[0];
    assert!(tool.extras.is_empty() && item.extras.is_empty());
    assert_eq!(
        (tool.description.clone(), item.locus.as_deref()),
        (Some("M6 tap".into()), Some("FLUTE: 1-3"))
    );
    assert_eq!(tool.obstacles()[0].to_string(), "PART_COUNT life over");
    let file = parsed.value.assets[1].as_file().unwrap();
    assert_eq!(
        file.file_properties,
        [
            FileProperty::new("post", "turn"),
            FileProperty::new("axes", "2")
        ]
    );
    assert_eq!(
        (
            file.signature.as_deref(),
            file.file_location.xlink_type.as_deref()
        ),
        (Some("c2ln"), Some("locator"))
    );
    assert_eq!(
        (
            file.file_comments.len(),
            file.extras.attribute("rawjson:instanceId")
        ),
        (1, Some("40"))
    );
    for format in FORMATS {
        assert_eq!(
            read(write(&parsed.value, format)).assets,
            parsed.value.assets
        );
    }
}

#[test]
fn an_attribute_that_looks_like_one_of_dotnets_keys_stays_an_attribute() {
    let document = read("<Fixture type='Fixture' instanceId='1' description='d'/>");
    assert_eq!(read(write(&document, Format::JsonV2)), document);
}
