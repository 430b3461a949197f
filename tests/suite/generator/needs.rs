//! No patch of a field leads to a crate that does not compile.

use mtconnect_codegen::{Config, Document};

use crate::common::root;
use crate::common::scratch::{cargo, folder, put};

const DOCUMENTS: [(Document, &str); 4] = [
    (Document::Assets, "assets"),
    (Document::Devices, "devices"),
    (Document::Streams, "streams"),
    (Document::Errors, "errors"),
];

/// These are no fields of the model: the generator or a helper adds them.
fn is_added(field: &str) -> bool {
    [".extras", ".release", ".kind"]
        .iter()
        .any(|name| field.ends_with(name))
        || ["category", "representation", "r#type", "value"]
            .iter()
            .any(|name| field == format!("Observation.{name}"))
}

/// Each field, as `Struct.field`, that is neither optional nor a list.
fn required_fields(document: Document) -> Vec<String> {
    let api = Config::new().document(document).public_api().unwrap();
    let mut fields = Vec::new();
    for (field, ty) in api.lines().filter_map(|line| line.split_once(": ")) {
        let is_field = field.contains('.') && !field.contains('(') && !is_added(field);
        if is_field && !ty.starts_with("Option<") && !ty.starts_with("Vec<") {
            fields.push(field.replace("r#", ""));
        }
    }
    fields
}

/// A need is about one field, so the patches are refused one by one even when all are given at once.
/// The patches that are not refused are then compiled together.
#[test]
fn making_a_field_optional_is_refused_at_the_patch_or_compiles() {
    let scratch = folder("optional_fields");
    let mut patched = DOCUMENTS.map(|(document, _)| required_fields(document));
    let mut refused = Vec::new();
    loop {
        let mut config = Config::new()
            .name("optional_fields")
            .out_dir(scratch.join("crate"))
            .runtime(root().join("runtime"));
        for ((_, name), fields) in DOCUMENTS.iter().zip(&patched) {
            let patch =
                |field: &String| format!("[[patch]]\nat = [{field:?}]\npresence = \"optional\"\n");
            let patches: String = fields.iter().map(patch).collect();
            config = config.overlay(put(
                scratch.join(format!("{name}.toml")),
                format!("format = 1\napplies-to = {name:?}\n{patches}"),
            ));
        }
        let Err(error) = config.generate() else {
            break;
        };
        let error = error.to_string();
        let before = refused.len();
        for ((_, name), fields) in DOCUMENTS.iter().zip(&mut patched) {
            // Each patch has three lines, after the two at the start of its file.
            let mut lines = (3..).step_by(3);
            refused.extend(fields.extract_if(.., |_| {
                error.contains(&format!("{name}.toml:{} changes", lines.next().unwrap()))
            }));
        }
        assert!(refused.len() > before, "{error}");
    }
    assert!(
        refused.contains(&"Observation.timestamp".to_owned())
            && refused.contains(&"DeviceStream.uuid".to_owned())
    );
    assert!(patched.concat().len() > 50, "{patched:?}");
    cargo(
        &scratch.join("crate"),
        &[
            "check",
            "--quiet",
            "--all-features",
            "--message-format",
            "short",
        ],
    )
    .ok();
}
