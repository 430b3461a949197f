//! Puts the parts of the snapshot together.

use xmltree::{Element, EmitterConfig, Namespace, XMLNode};

use super::fact::Fact;
use super::{additions, uml, wire};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::model::{Model, Release, Timeline};
use crate::tree::{WIRE_NAMESPACE, element};

/// The newest version of the snapshot format. Raise it with any change that an older reader would
/// get wrong, and keep reading the older versions.
pub const FORMAT: u32 = 4;

const MODEL_ID: &str = "model";

/// Returns the oldest format that can hold the model. Format 2 added nillable elements and their
/// defaults. Format 3 added the type catalog and the suffix patterns of elements. Format 4 added
/// what a SysML model adds before the XSD of its release has come.
fn oldest_format(model: &Model) -> u32 {
    let mut schemas = model.schemas.values();
    if !model.additions.is_empty() {
        FORMAT
    } else if model.catalog.is_some()
        || schemas
            .clone()
            .any(|schema| !schema.patterns().0.is_empty())
    {
        3
    } else if schemas.all(|schema| schema.rules.is_empty()) {
        1
    } else {
        2
    }
}

pub fn write(model: &Model, document: Document) -> Result<String> {
    let failed = |cause: String| Error::input("the snapshot", cause);
    let sysml = model.sysml();
    let (packages, stereotypes) = sysml.map(uml::write).unwrap_or_default();
    let design_releases: Vec<String> = sysml
        .iter()
        .flat_map(|design| &design.releases)
        .map(Release::to_string)
        .collect();
    let mut wire: Vec<Element> = model
        .schemas
        .iter()
        .map(|(release, schema)| {
            element(
                "release",
                &[
                    ("number", &release.to_string()),
                    ("namespace", &schema.namespace),
                    ("root", &schema.root),
                ],
                [],
            )
        })
        .collect();
    wire.extend(model.additions.iter().map(additions::write));
    if !model.schemas.is_empty() {
        let timeline = Timeline::new(model.schemas.keys().copied().collect()).map_err(failed)?;
        let mut merged = Fact::new("schema");
        for (release, schema) in &model.schemas {
            merged.merge(wire::facts(schema), timeline.only(*release));
        }
        wire.extend(
            merged
                .children
                .iter()
                .map(|fact| fact.to_element(&timeline, timeline.all())),
        );
    }
    let uml = element(
        "uml:Model",
        &[
            ("xmi:type", "uml:Model"),
            ("xmi:id", MODEL_ID),
            ("name", &format!("MTConnect {document}")),
        ],
        packages,
    );
    let snapshot = element(
        "wire:Snapshot",
        &[
            ("base_Model", MODEL_ID),
            ("format", &oldest_format(model).to_string()),
            ("sysml", &design_releases.join(" ")),
        ],
        wire,
    );
    let mut root = element(
        "xmi:XMI",
        &[],
        [uml].into_iter().chain(stereotypes).chain([snapshot]),
    );
    let mut namespaces = Namespace::empty();
    namespaces.put("xmi", "http://www.omg.org/spec/XMI/20131001");
    namespaces.put("uml", "http://www.omg.org/spec/UML/20131001");
    namespaces.put("history", "urn:mtconnect-codegen:history");
    namespaces.put("wire", WIRE_NAMESPACE);
    root.namespaces = Some(namespaces);
    root.children.insert(
        0,
        XMLNode::Comment(
            " Written by `mtconnect-codegen import`. Corrections belong in overlay.toml. "
                .to_owned(),
        ),
    );
    let mut text = Vec::new();
    root.write_with_config(
        &mut text,
        EmitterConfig::new()
            .perform_indent(true)
            .pad_self_closing(false),
    )
    .map_err(|error| failed(error.to_string()))?;
    Ok(String::from_utf8_lossy(&text).into_owned() + "\n")
}
