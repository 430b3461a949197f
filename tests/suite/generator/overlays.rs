//! Users' overlays that rename things, or that are meant for another document.

use mtconnect_codegen::Config;

use crate::common::scratch::put;

/// Returns the public API with an overlay, or the error without the overlay's folder.
fn api_with(entries: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let overlay = put(
        folder.path().join("shop.toml"),
        format!("format = 1\n{entries}"),
    );
    let api = Config::new().overlay(overlay).public_api();
    api.map_err(|error| {
        error
            .to_string()
            .split_once("shop.toml")
            .unwrap()
            .1
            .to_owned()
    })
}

fn rename(subject: &str, name: &str) -> String {
    format!("[[patch]]\nat = ['{subject}']\nrust = '{name}'\n")
}

#[test]
fn a_name_that_is_taken_is_an_error_at_the_patch() {
    for (subject, name, holder) in [
        (
            "CuttingTool.toolId",
            "serial_number",
            "CuttingTool.serialNumber",
        ),
        ("CuttingTool.serialNumber", "toolId", "CuttingTool.toolId"),
        ("CuttingTool.toolId", "extras", "CuttingTool.extras"),
        ("LocationType.POT", "Crib", "LocationType.CRIB"),
    ] {
        assert_eq!(
            api_with(&rename(subject, name)).unwrap_err(),
            format!(":2: `{subject}` cannot be named `{name}`, since `{holder}` has that name")
        );
    }
}

#[test]
fn a_name_is_free_once_a_later_patch_has_renamed_its_holder() {
    let patches = rename("RawMaterial.processKind", "container_type")
        + &rename("RawMaterial.containerType", "packaging");
    let api = api_with(&patches).unwrap();
    assert!(api.contains("RawMaterial.packaging:") && !api.contains("RawMaterial.process_kind"));
}

#[test]
fn a_field_with_a_doc_sentence_can_be_renamed() {
    let api = api_with(&rename("CuttingItem.grade", "material")).unwrap();
    assert!(api.contains("CuttingItem.material: Option<String>"));
}

#[test]
fn an_overlay_for_another_document_is_told_which() {
    let error = api_with(&rename("DataItem.significantDigits", "digits")).unwrap_err();
    assert!(
        error.starts_with(":2: `DataItem` matches nothing in the model"),
        "{error}"
    );
    assert!(
        error.ends_with("would fit with `applies-to = \"devices\"`"),
        "{error}"
    );
    assert!(
        !api_with(&rename("Gadget.size", "length"))
            .unwrap_err()
            .contains("applies-to")
    );
}
