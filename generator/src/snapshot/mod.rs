//! The snapshot: the SysML model's asset classes as plain XMI, and the XSDs' facts on a stereotype.

mod fact;
mod uml;
mod wire_read;
mod wire_write;

use std::collections::BTreeMap;

use xmltree::{Element, EmitterConfig, Namespace, XMLNode};

use crate::error::{Error, Result};
use crate::model::{Model, Release, Schema, Timeline};
use crate::read::tree::{ElementExt, Tree, WIRE_NAMESPACE};
use fact::Fact;

/// Raise it with any change that an older reader would get wrong, and keep reading the older ones.
const FORMAT: u32 = 1;

const MODEL_ID: &str = "model";

/// What the stereotype of a snapshot holds.
pub struct Stored {
    pub schemas: BTreeMap<Release, Schema>,
    /// The releases that the SysML part speaks of; none if there is no such part.
    pub design_releases: Vec<Release>,
}

fn element(name: &str, attributes: &[(&str, &str)], children: impl IntoIterator<Item = Element>) -> Element {
    let mut element = Element::new(name);
    element.attributes.extend(attributes.iter().map(|(name, value)| ((*name).to_owned(), (*value).to_owned())));
    element.children.extend(children.into_iter().map(XMLNode::Element));
    element
}

pub fn write(model: &Model) -> Result<String> {
    let failed = |cause: String| Error::input("the snapshot", cause);
    let (packages, stereotypes) = model.design.as_ref().map(uml::write).unwrap_or_default();
    let design_releases: Vec<String> =
        model.design.iter().flat_map(|design| &design.releases).map(Release::to_string).collect();
    let mut wire: Vec<Element> = model
        .schemas
        .iter()
        .map(|(release, schema)| {
            element(
                "release",
                &[("number", &release.to_string()), ("namespace", &schema.namespace), ("root", &schema.root)],
                [],
            )
        })
        .collect();
    if !model.schemas.is_empty() {
        let timeline = Timeline::new(model.schemas.keys().copied().collect()).map_err(failed)?;
        let mut merged = Fact::new("schema");
        for (release, schema) in &model.schemas {
            merged.merge(wire_write::facts(schema), timeline.only(*release));
        }
        wire.extend(merged.children.iter().map(|fact| fact.to_element(&timeline, timeline.all())));
    }
    let uml = element(
        "uml:Model",
        &[("xmi:type", "uml:Model"), ("xmi:id", MODEL_ID), ("name", "MTConnect assets")],
        packages,
    );
    let snapshot = element(
        "wire:Snapshot",
        &[("base_Model", MODEL_ID), ("format", &FORMAT.to_string()), ("sysml", &design_releases.join(" "))],
        wire,
    );
    let mut root = element("xmi:XMI", &[], [uml].into_iter().chain(stereotypes).chain([snapshot]));
    let mut namespaces = Namespace::empty();
    namespaces.put("xmi", "http://www.omg.org/spec/XMI/20131001");
    namespaces.put("uml", "http://www.omg.org/spec/UML/20131001");
    namespaces.put("history", "urn:mtconnect-codegen:history");
    namespaces.put("wire", WIRE_NAMESPACE);
    root.namespaces = Some(namespaces);
    root.children.insert(
        0,
        XMLNode::Comment(" Written by `mtconnect-codegen import`. Corrections belong in overlay.toml. ".to_owned()),
    );
    let mut text = Vec::new();
    root.write_with_config(&mut text, EmitterConfig::new().perform_indent(true).pad_self_closing(false))
        .map_err(|error| failed(error.to_string()))?;
    Ok(String::from_utf8_lossy(&text).into_owned() + "\n")
}

/// `None` for a model that is no snapshot.
pub fn read_wire(tree: &Tree) -> Result<Option<Stored>> {
    let Some(snapshot) = tree.root.named("Snapshot").next() else { return Ok(None) };
    let format = tree.require(snapshot, "format")?;
    if format.parse() != Ok(FORMAT) {
        return Err(tree.error(
            snapshot,
            format!("the snapshot has format {format}, and this generator reads format {FORMAT}; update the generator"),
        ));
    }
    let release = |element: &Element, text: &str| text.parse::<Release>().map_err(|error| tree.error(element, error));
    let design_releases = tree
        .require(snapshot, "sysml")?
        .split_whitespace()
        .map(|text| release(snapshot, text))
        .collect::<Result<_>>()?;
    let mut schemas: BTreeMap<Release, Schema> = BTreeMap::new();
    for element in snapshot.named("release") {
        let schema = Schema {
            namespace: tree.require(element, "namespace")?.to_owned(),
            root: tree.require(element, "root")?.to_owned(),
            ..Schema::default()
        };
        schemas.insert(release(element, tree.require(element, "number")?)?, schema);
    }
    if !schemas.is_empty() {
        let timeline = Timeline::new(schemas.keys().copied().collect()).map_err(|cause| tree.error(snapshot, cause))?;
        let facts = Fact::from_element(tree, snapshot, &timeline, timeline.all())?;
        for (release, schema) in &mut schemas {
            wire_read::fill(schema, &facts, timeline.only(*release))?;
            let broken = |cause: String| tree.error(snapshot, format!("in release {release}, {cause}"));
            crate::read::complete(schema).map_err(|(_, cause)| broken(cause))?;
            if !schema.elements.contains_key(&schema.root) {
                return Err(broken(format!("the root `{}` is not declared", schema.root)));
            }
        }
    }
    Ok(Some(Stored { schemas, design_releases }))
}
