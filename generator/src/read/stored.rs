//! Reads the part of a snapshot that is not UML: the facts of the XSDs.

use std::collections::BTreeMap;

use xmltree::Element;

use super::wire;
use super::xsd::complete;
use crate::error::Result;
use crate::model::{Addition, Release, Schema, Timeline};
use crate::snapshot::{FORMAT, Fact, additions};
use crate::tree::{ElementExt, Tree};

/// The content of a snapshot's stereotype `Snapshot`.
pub struct Stored {
    pub schemas: BTreeMap<Release, Schema>,
    /// The releases that the SysML part mentions. It is empty if the snapshot has no such part.
    pub design_releases: Vec<Release>,
    pub additions: Vec<Addition>,
}

/// Reads the stereotype `Snapshot`, or returns `None` if the file is a model but not a snapshot.
pub fn read_wire(tree: &Tree) -> Result<Option<Stored>> {
    let Some(snapshot) = tree.root.named("Snapshot").next() else {
        return Ok(None);
    };
    let format = tree.require(snapshot, "format")?;
    if !matches!(format.parse(), Ok(1..=FORMAT)) {
        return Err(tree.error(
            snapshot,
            format!(
                "the snapshot has format {format}, and this generator reads formats 1 to \
                {FORMAT}; update the generator"
            ),
        ));
    }
    let release = |element: &Element, text: &str| {
        text.parse::<Release>()
            .map_err(|error| tree.error(element, error))
    };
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
        let timeline = Timeline::new(schemas.keys().copied().collect())
            .map_err(|cause| tree.error(snapshot, cause))?;
        let facts = Fact::from_element(tree, snapshot, &timeline, timeline.all())?;
        for (release, schema) in &mut schemas {
            wire::fill(schema, &facts, timeline.only(*release))?;
            let broken =
                |cause: String| tree.error(snapshot, format!("in release {release}, {cause}"));
            complete(schema).map_err(|(_, cause)| broken(cause))?;
            if !schema.elements.contains_key(&schema.root) {
                return Err(broken(format!(
                    "the root `{}` is not declared",
                    schema.root
                )));
            }
        }
    }
    let added = snapshot.named(additions::ADDED);
    Ok(Some(Stored {
        additions: added
            .map(|element| additions::read(tree, element))
            .collect::<Result<_>>()?,
        schemas,
        design_releases,
    }))
}
