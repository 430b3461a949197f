//! Reads XSDs: the official XSD of a release, or a vendor's XSD that builds on one.

mod at;
mod builtin;
mod complex;
mod deduplicate;
mod files;
mod link;
mod lower;
mod seeds;
mod simple;
mod subtypes;
mod unused;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use files::Files;
use lower::Lowering;

use super::Reader;
use super::effects::Effect;
use crate::error::{Error, Result};
use crate::model::references::Reference;
use crate::model::{Prose, Release, Schema};
use crate::tree::{ElementExt, Tree};

pub use files::local_file;
pub use link::{add, complete};

/// The release that is assumed for a schema that states none.
const FIRST_RELEASE: Release = Release::new(1, 0);

const UNCHECKED: &str = "`xs:key`, `xs:unique` and `xs:keyref` are not checked";

pub struct Xsd {
    pub name: String,
    /// The XSD's own file, followed by the files that it includes or imports.
    pub files: Vec<PathBuf>,
    pub release: Release,
    /// The declarations. Until they are linked, they may use names that they do not declare.
    pub schema: Schema,
    pub prose: Prose,
    /// Whether this is a vendor's XSD, which has its own namespace and adds to the official one.
    pub is_extension: bool,
    pub is_xsd_1_1: bool,
    /// Whether the XSD's equal types are to be merged.
    pub merges_equal_types: bool,
    /// The reason why the XSD cannot be a source by itself. It is ignored if another source
    /// includes or imports this one.
    pub fault: Option<Error>,
    /// The file and the line at which each name is first used.
    pub places: BTreeMap<Reference, String>,
    /// A description of each top-level declaration, with its effect.
    pub effects: Vec<(String, Effect)>,
}

/// Reads the schema in `tree`. If it is a vendor's, the official schema that it imports is read
/// too, unless the snapshot supplies that.
pub fn read(
    tree: Tree,
    path: &Path,
    reader: &mut Reader<'_>,
    prefixes: &mut BTreeMap<String, String>,
) -> Result<Vec<Xsd>> {
    let document = &reader.overlay.document;
    let files = Files::load(tree, path, reader)?;
    let main = &files.documents[0];
    let namespace = files
        .official
        .as_ref()
        .map_or(&main.namespace, |official| &official.namespace);
    let numbered = namespace
        .rsplit([':', '/'])
        .next()
        .and_then(|last| last.parse().ok());
    let release = numbered
        .or_else(|| main.tree.root.get("version")?.parse().ok())
        .unwrap_or(FIRST_RELEASE);
    let is_official = namespace.starts_with(&document.namespace) && files.official.is_none();
    let mut lowering = Lowering::new(&files, namespace, is_official, prefixes);
    lowering.raw_namespaces = &reader.overlay.raw_namespaces;
    lowering.other_documents = &reader.other_documents;
    lowering.has_extension_points = !document.extension_points.is_empty();
    let fault = lowering.run(reader.root()).err();
    if lowering.has_identity_constraints && !reader.notes.iter().any(|note| note == UNCHECKED) {
        reader.notes.push(UNCHECKED.to_owned());
    }
    reader.notes.append(&mut lowering.notes);
    let mut read = vec![Xsd {
        name: main.tree.name.clone(),
        files: files
            .documents
            .iter()
            .map(|document| document.path.clone())
            .collect(),
        release,
        is_extension: files.official.is_some(),
        merges_equal_types: is_official && document.deduplicates,
        is_xsd_1_1: main.tree.root.get("other:minVersion") == Some("1.1"),
        effects: lowering.effects(),
        schema: lowering.schema,
        prose: lowering.prose,
        places: lowering.places,
        fault,
    }];
    if !reader.extends
        && let Some(path) = files.official.and_then(|official| official.path)
    {
        let tree = reader.open(&path)?;
        if tree
            .root
            .get("targetNamespace")
            .is_some_and(|namespace| namespace.starts_with(&document.namespace))
        {
            read.extend(self::read(tree, &path, reader, prefixes)?);
        }
    }
    Ok(read)
}
