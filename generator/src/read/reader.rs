//! The settings and the results that the readers of all kinds of source share.

use std::path::{Path, PathBuf};

use super::root::Root;
use crate::error::Result;
use crate::overlay::Overlay;
use crate::tree::{ElementExt, Tree};

/// The default limit on the size of a source after unzipping, in bytes.
pub const SOURCE_LIMIT: usize = 256 << 20;

pub struct Reader<'a> {
    pub overlay: &'a Overlay,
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
    pub(super) fn open(&mut self, path: &Path) -> Result<Tree> {
        self.files.push(path.to_owned());
        Tree::open(path, self.limit)
    }
}
