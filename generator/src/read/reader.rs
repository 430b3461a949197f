//! What the readers of all kinds of source share.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::overlay::Overlay;
use crate::tree::Tree;

/// The default bound on a source, after unzipping.
pub const SOURCE_LIMIT: usize = 256 << 20;

pub struct Reader<'a> {
    pub overlay: &'a Overlay,
    pub limit: usize,
    /// An XSD that imports an official one adds to the model's releases without reading that file.
    pub extends: bool,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
    /// What was passed over, and why.
    pub notes: Vec<String>,
}

impl Reader<'_> {
    pub(super) fn open(&mut self, path: &Path) -> Result<Tree> {
        self.files.push(path.to_owned());
        Tree::open(path, self.limit)
    }
}
