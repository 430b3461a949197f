//! Reads XSDs: a release's own, or a vendor's that builds on one.

mod at;
mod builtin;
mod complex;
mod files;
mod fold;
mod link;
mod lower;
mod simple;
mod subtypes;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use files::Files;
use lower::Lowering;

use super::Reader;
use crate::error::{Error, Result};
use crate::model::references::Reference;
use crate::model::{Prose, Release, Schema};
use crate::tree::{ElementExt, Tree};

pub use link::{add, complete};

/// The release of a schema that names none.
const FIRST_RELEASE: Release = Release::new(1, 0);

const UNCHECKED: &str = "`xs:key`, `xs:unique` and `xs:keyref` are not checked";

pub struct Xsd {
    pub name: String,
    /// Its own file, then those that it includes or imports.
    pub files: Vec<PathBuf>,
    pub release: Release,
    /// It may use names that it does not declare, until it is linked.
    pub schema: Schema,
    pub prose: Prose,
    /// It is in its own namespace, and adds to the official one.
    pub is_extension: bool,
    pub is_xsd_1_1: bool,
    /// Its types that say the same are to become one.
    pub is_folded: bool,
    /// Why it cannot be a source of its own. That does not matter if another source brings it in.
    pub fault: Option<Error>,
    /// Where each name is first used.
    pub places: BTreeMap<Reference, String>,
}

/// The schema in `tree` and, for a vendor's, the official one that it imports if that is needed.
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
        is_folded: is_official && document.fold,
        is_xsd_1_1: main.tree.root.get("other:minVersion") == Some("1.1"),
        schema: lowering.schema,
        prose: lowering.prose,
        places: lowering.places,
        fault,
    }];
    if let Some(path) = files
        .official
        .and_then(|official| official.path)
        .filter(|_| !reader.extends)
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
