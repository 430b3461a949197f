//! The generator's settings. What can be done with them is in `commands`.

use std::path::{Path, PathBuf};

use crate::document::Document;
use crate::project::Project;
use crate::read::SOURCE_LIMIT;

pub const DEFAULT_NAME: &str = "mtconnect-assets";

/// What to generate from, and where to.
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
            runtime: None,
            checkout: None,
            has_serde: false,
            source_limit: SOURCE_LIMIT,
        }
    }
}

impl Config {
    /// The bundled snapshot and overlay, and nothing else.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds XSD, XMI or `.mdzip` files. They take the snapshot's place, unless they
    /// [`extend`](Self::extend) it.
    pub fn sources(mut self, paths: &[impl AsRef<Path>]) -> Self {
        self.sources
            .extend(paths.iter().map(|path| path.as_ref().to_owned()));
        self
    }

    /// Whether the sources add to the snapshot.
    pub fn extend(self, extends: bool) -> Self {
        Self { extends, ..self }
    }

    /// Adds a kind of document to those that the sources are about. Assets are always generated.
    /// With neither, [`compile`](Self::compile) has them alone, and a crate has all kinds.
    ///
    /// A report is about the first kind that is added, else about that of the sources.
    pub fn document(mut self, document: Document) -> Self {
        self.documents.push(document);
        self
    }

    /// The root element of the documents, for sources in which several could be that. Its types
    /// take the place of the assets'.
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

    /// Where the output goes. The default is `OUT_DIR` for [`compile`](Self::compile), and else
    /// `generated/`.
    pub fn out_dir(self, path: impl AsRef<Path>) -> Self {
        Self {
            out_dir: Some(path.as_ref().to_owned()),
            ..self
        }
    }

    /// The name of the crate, or of the file that [`compile`](Self::compile) writes:
    /// `mtconnect-assets`.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..self
        }
    }

    /// The folder of the crate `mtconnect-runtime`. Without it, a generated crate gets a copy.
    pub fn runtime(self, path: impl AsRef<Path>) -> Self {
        Self {
            runtime: Some(path.as_ref().to_owned()),
            ..self
        }
    }

    /// Takes `model/` and `templates/` from the nearest folder at or above `path` that has a model.
    /// What is not found there is the bundled copy.
    pub fn checkout(self, path: impl AsRef<Path>) -> Self {
        Self {
            checkout: Project::find(
                &std::path::absolute(&path).unwrap_or_else(|_| path.as_ref().to_owned()),
            ),
            ..self
        }
    }

    /// Whether [`compile`](Self::compile) derives serde's traits under the crate's own feature
    /// `serde`.
    pub fn serde(self, has_serde: bool) -> Self {
        Self { has_serde, ..self }
    }

    /// The most bytes that a source may have after unzipping: 256 MiB.
    pub fn source_limit(self, bytes: usize) -> Self {
        Self {
            source_limit: bytes,
            ..self
        }
    }
}
