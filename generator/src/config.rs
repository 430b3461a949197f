//! The generator's settings. The methods that act on them are in `commands`.

use std::path::{Path, PathBuf};

use crate::document::Document;
use crate::project::Project;
use crate::read::SOURCE_LIMIT;

pub const DEFAULT_NAME: &str = "mtconnect-assets";

/// The settings of the generator: what it reads, and where it writes.
#[derive(Debug, Clone)]
#[must_use]
pub struct Config {
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) extends: bool,
    pub(crate) documents: Vec<Document>,
    pub(crate) root: Option<String>,
    pub(crate) overlays: Vec<PathBuf>,
    pub(crate) out_dir: Option<PathBuf>,
    pub(crate) name: String,
    pub(crate) crate_version: Option<String>,
    pub(crate) runtime: Option<PathBuf>,
    pub(crate) checkout: Option<PathBuf>,
    pub(crate) has_serde: bool,
    pub(crate) source_limit: usize,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            sources: Vec::new(),
            extends: false,
            documents: Vec::new(),
            root: None,
            overlays: Vec::new(),
            out_dir: None,
            name: DEFAULT_NAME.to_owned(),
            crate_version: None,
            runtime: None,
            checkout: None,
            has_serde: false,
            source_limit: SOURCE_LIMIT,
        }
    }
}

impl Config {
    /// Creates a configuration that uses the bundled snapshot and overlay.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds XSD, XMI or `.mdzip` files as sources. They replace the snapshot, unless you call
    /// [`extend`](Self::extend).
    pub fn sources(mut self, paths: &[impl AsRef<Path>]) -> Self {
        self.sources
            .extend(paths.iter().map(|path| path.as_ref().to_owned()));
        self
    }

    /// Sets whether the sources are added to the snapshot. By default they replace it.
    pub fn extend(self, extends: bool) -> Self {
        Self { extends, ..self }
    }

    /// Adds a kind of document to generate. Assets are always generated, and so is the document of
    /// each source. If you add no document and no source, [`compile`](Self::compile) generates only
    /// assets, and [`generate`](Self::generate) generates all four documents.
    ///
    /// [`diff`](Self::diff) and [`audit`](Self::audit) are about each document that you add, and
    /// the other reports are about the first. If you add none, a report is about the document of
    /// the sources.
    pub fn document(mut self, document: Document) -> Self {
        self.documents.push(document);
        self
    }

    /// Names the root element, for sources in which several elements could be the root. The types
    /// of that root are generated in place of the asset types.
    pub fn root(self, element: impl Into<String>) -> Self {
        Self {
            root: Some(element.into()),
            ..self
        }
    }

    /// Adds an overlay file, which applies after the standard one.
    pub fn overlay(mut self, path: impl AsRef<Path>) -> Self {
        self.overlays.push(path.as_ref().to_owned());
        self
    }

    /// Sets the folder for the output. The default is `OUT_DIR` for [`compile`](Self::compile), and
    /// `generated/` for the other commands.
    pub fn out_dir(self, path: impl AsRef<Path>) -> Self {
        Self {
            out_dir: Some(path.as_ref().to_owned()),
            ..self
        }
    }

    /// Sets the name of the generated crate, or of the file that [`compile`](Self::compile) writes.
    /// The default is `mtconnect-assets`.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..self
        }
    }

    /// Sets the version of the generated crate, such as `1.4.0`. The default is `0.1.0`, whatever
    /// the version of the generator is.
    pub fn crate_version(self, version: impl Into<String>) -> Self {
        Self {
            crate_version: Some(version.into()),
            ..self
        }
    }

    /// Sets the folder of the crate `mtconnect-runtime` that the generated crate depends on. By
    /// default the generated crate gets a copy of the runtime.
    pub fn runtime(self, path: impl AsRef<Path>) -> Self {
        Self {
            runtime: Some(path.as_ref().to_owned()),
            ..self
        }
    }

    /// Uses the `model/` and `templates/` of a checkout: the nearest folder at or above `path` that
    /// has a model. For a file that the checkout lacks, the bundled copy is used.
    pub fn checkout(self, path: impl AsRef<Path>) -> Self {
        Self {
            checkout: Project::find(
                &std::path::absolute(&path).unwrap_or_else(|_| path.as_ref().to_owned()),
            ),
            ..self
        }
    }

    /// Sets whether the code from [`compile`](Self::compile) derives serde's traits when your
    /// crate's feature `serde` is on.
    pub fn serde(self, has_serde: bool) -> Self {
        Self { has_serde, ..self }
    }

    /// Sets the greatest size of a source after unzipping, in bytes. The default is 256 MiB.
    pub fn source_limit(self, bytes: usize) -> Self {
        Self {
            source_limit: bytes,
            ..self
        }
    }
}
