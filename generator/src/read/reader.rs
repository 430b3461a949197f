//! The settings and the results that the readers of all kinds of source share.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::effects::Effects;
use super::root::Root;
use crate::error::Result;
use crate::overlay::Overlay;
use crate::tree::{ElementExt, Tree};

/// The default limit on the size of a source after unzipping, in bytes.
pub const SOURCE_LIMIT: usize = 256 << 20;

/// The XML of a source.
pub(super) enum Source {
    Xsd(Box<Tree>),
    Xmi(Rc<Tree>),
}

pub struct Reader<'a> {
    pub overlay: &'a Overlay,
    /// The start of the official namespaces of each of the other documents.
    pub other_documents: Vec<&'a str>,
    pub limit: usize,
    /// The root element, if the user has named one.
    pub root: Option<&'a str>,
    /// The source files that the user gave.
    pub sources: &'a [PathBuf],
    /// The XSDs among the sources, each with its namespace. This is filled when an `xs:import`
    /// first needs it.
    pub schemas: Option<Vec<(String, PathBuf)>>,
    /// Whether the sources extend the snapshot. An XSD that imports an official XSD then adds to
    /// the snapshot's releases, and the official file is not read.
    pub extends: bool,
    /// The XMI files that have been loaded. A SysML model is large, and every document reads it.
    pub loaded: &'a mut BTreeMap<PathBuf, Rc<Tree>>,
    pub effects: &'a mut Effects,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
    /// Notes on what was skipped, and why.
    pub notes: Vec<String>,
}

impl<'a> Reader<'a> {
    pub(super) fn root(&self) -> Root<'a> {
        self.root
            .map_or(Root::Usual(&self.overlay.document.root), Root::Named)
    }

    /// Returns the sources that are XSDs of the namespace.
    pub(super) fn sources_of(&mut self, namespace: &str) -> Vec<PathBuf> {
        // Errors are ignored here, and reported when the source itself is read. Pipes are skipped,
        // since a pipe can be read only once.
        let describe = |path: &PathBuf| {
            let tree = Tree::open(path, self.limit).ok().filter(Tree::is_schema)?;
            Some((tree.root.get("targetNamespace")?.to_owned(), path.clone()))
        };
        let files = self.sources.iter().filter(|path| path.is_file());
        let schemas = self
            .schemas
            .get_or_insert_with(|| files.filter_map(describe).collect());
        schemas
            .iter()
            .filter(|(target, _)| target == namespace)
            .map(|(_, path)| path.clone())
            .collect()
    }
    pub(super) fn open_source(&mut self, path: &Path) -> Result<Source> {
        if let Some(tree) = self.loaded.get(path) {
            return Ok(Source::Xmi(Rc::clone(tree)));
        }
        let tree = self.open(path)?;
        if tree.is_schema() {
            return Ok(Source::Xsd(Box::new(tree)));
        }
        let tree = Rc::new(tree);
        self.loaded.insert(path.to_owned(), Rc::clone(&tree));
        Ok(Source::Xmi(tree))
    }

    pub(super) fn open(&mut self, path: &Path) -> Result<Tree> {
        self.files.push(path.to_owned());
        Tree::open(path, self.limit)
    }
}
