//! MTConnect.NET's own JSON, whose keys are in camelCase.

use mtconnect_assets::*;
use serde_json::Value;

use crate::common::{asset, findings, fixture, read, rule_ids, shared, snapshot, text};

#[test]
fn a_document_reads_as_its_xml_does() {
    let json = text(fixture("documents/dotnet-camel.json"));
    let parsed = mtconnect_assets::read(json.as_bytes()).unwrap();
    assert_eq!(
        (parsed.findings, parsed.release),
        (Vec::new(), Some(Release::new(2, 3)))
    );
    snapshot!("dotnet_camel_as_xml", &parsed.value.to_xml().unwrap());

    // Sorting puts the header last, and each `type` after most of its object.
    let mut sorted: Value = serde_json::from_str(&json).unwrap();
    sorted["assets"][0]
        .as_object_mut()
        .unwrap()
        .remove("instanceId");
    assert_eq!(read(sorted.to_string()), parsed.value);
    assert_eq!(
        asset(&sorted["assets"][1].to_string()),
        parsed.value.assets[1]
    );
}

#[test]
fn what_is_odd_is_reported_and_kept() {
    let json = r#"{"assetId": "T", "type": "CuttingTool", "toolId": "T", "colour": "red", "cuttingToolLifeCycle":
        {"cutterStatus": "used", "measurements": [{"type": "Girth", "value": 3}], "wear": {"side": 2}}}"#;
    assert_eq!(
        rule_ids(&findings(json, Profile::Standard)),
        [
            "unknown-attribute",
            "invalid-value",
            "unknown-element",
            "unknown-element"
        ]
    );
    let xml = asset(json).to_adapter_line().unwrap();
    for kept in [
        "colour=\"red\"",
        "<Status>used</Status>",
        ">3</Girth>",
        "<wear side=\"2\"/>",
    ] {
        assert!(xml.contains(kept), "{xml}");
    }
}

#[test]
fn other_json_in_that_style_is_named() {
    for (json, cause) in [
        (
            r#"{"header": {}, "devices": []}"#,
            "MTConnect.NET with `devices`, not with assets",
        ),
        (
            r#"{"assets": [{"assetId": "T"}]}"#,
            "an object with a `type`",
        ),
        (
            r#"{"assetId": "T", "type": "a b"}"#,
            "`a b` is not the name of a type",
        ),
        (
            r#"{"name": "a package", "type": "module"}"#,
            "the root is `module`",
        ),
    ] {
        let found = findings(json, Profile::Standard).pop().unwrap();
        assert!(
            found.rule == "wrong-document" && found.message.contains(cause),
            "{found}"
        );
    }
}

fn scalars(value: &Value) -> Vec<String> {
    match value {
        Value::Object(members) => members.values().flat_map(scalars).collect(),
        Value::Array(members) => members.iter().flat_map(scalars).collect(),
        // A time may be written in another zone.
        Value::String(text) => vec![
            text.parse::<Timestamp>()
                .map_or(text.clone(), |time| time.to_utc().to_string()),
        ],
        other => vec![
            other
                .as_f64()
                .map_or(other.to_string(), |number| number.to_string()),
        ],
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_real_files_are_typed_and_lose_nothing() {
    let field = shared("field");
    for file in [
        "TrakHound-MTConnect.NET--CuttingTool.json",
        "machines/dotnet-own.file.json",
        "machines/dotnet-cppagent-style.assets.json",
    ] {
        let json = text(field.join(file));
        let document = read(&json);
        let stored = serde_json::to_string(&document).unwrap();
        assert!(
            !document.assets.is_empty()
                && !stored.contains("Unknown")
                && !stored.contains("\"Element\"")
                && !stored.contains("\"Attribute\""),
            "{stored}"
        );

        let written = document
            .to_text(&WriteOptions::new().format(Format::JsonV1))
            .unwrap();
        let kept = scalars(&serde_json::from_str(&written).unwrap());
        for value in scalars(&serde_json::from_str(json.trim_start_matches('\u{feff}')).unwrap()) {
            assert!(
                kept.contains(&value) || written.contains(&format!("\"{value}\":")),
                "{file}: {value}"
            );
        }
    }
}
