//! What the readers of all kinds of source share.

use std::path::{Path, PathBuf};

use super::root::Root;
use crate::error::Result;
use crate::overlay::Overlay;
use crate::tree::{ElementExt, Tree};

/// The default bound on a source, after unzipping.
pub const SOURCE_LIMIT: usize = 256 << 20;

pub struct Reader<'a> {
    pub overlay: &'a Overlay,
    pub limit: usize,
    /// The root that the user has named.
    pub root: Option<&'a str>,
    /// The sources that were given.
    pub sources: &'a [PathBuf],
    /// The XSDs among them, each after its namespace, once an import has asked.
    pub schemas: Option<Vec<(String, PathBuf)>>,
    /// An XSD that imports an official one adds to the model's releases without reading that file.
    pub extends: bool,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
    /// What was passed over, and why.
    pub notes: Vec<String>,
}

impl<'a> Reader<'a> {
    pub(super) fn root(&self) -> Root<'a> {
        self.root
            .map_or(Root::Usual(&self.overlay.document.root), Root::Named)
    }

    /// The sources that are XSDs of the namespace.
    pub(super) fn sources_of(&mut self, namespace: &str) -> Vec<PathBuf> {
        // A source that cannot be read is reported when its turn comes, and a pipe can be read only then.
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
            .filter(|(own, _)| own == namespace)
            .map(|(_, path)| path.clone())
            .collect()
    }
    pub(super) fn open(&mut self, path: &Path) -> Result<Tree> {
        self.files.push(path.to_owned());
        Tree::open(path, self.limit)
    }
}
