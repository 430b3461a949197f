//! Reads the files of `model/` and `templates/` from a checkout. For a file that the checkout
//! lacks, it uses the copy that is bundled in this crate.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use include_dir::{Dir, include_dir};
use mtconnect_runtime::codegen::texts_in;

use crate::document::Document;
use crate::error::{Error, Result};

/// The files in `model/` that all kinds of document share.
const SHARED: [&str; 2] = ["rules.toml", "docs.toml"];

const SNAPSHOT: &str = "snapshot.xmi";
const OVERLAY: &str = "overlay.toml";

/// Only some documents have this file. A `model/` from before it existed gets the bundled one.
const INSPECTION: &str = "inspection.toml";

/// The folder of the helper templates that every kind of document gets.
const COMMON_HELPERS: &str = "templates/common";

static MODEL: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/model");
static TEMPLATES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// The text of each file in this crate's own `model/` and `templates/`, by its path.
static BUNDLED: LazyLock<BTreeMap<String, &str>> = LazyLock::new(|| {
    let model = texts_in(&MODEL, "model").into_iter();
    model.chain(texts_in(&TEMPLATES, "templates")).collect()
});

pub struct Project {
    /// The checkout, which is the folder that contains `model/`.
    pub root: Option<PathBuf>,
    /// Every file that was read from disk.
    pub files: Vec<PathBuf>,
}

impl Project {
    /// Finds the nearest folder at or above `start` that has a model.
    pub fn find(start: &Path) -> Option<PathBuf> {
        let has_model = |folder: &Path| {
            [SNAPSHOT, OVERLAY]
                .iter()
                .any(|file| folder.join(file).is_file())
        };
        let mut folders = start.ancestors();
        folders
            .find(|folder| {
                has_model(&folder.join("model")) || has_model(&folder.join("model/assets"))
            })
            .map(Path::to_owned)
    }

    /// Whether `model/` has the *flat* layout of the first release, in which the files for assets
    /// lie directly in it.
    pub fn is_flat(&self) -> bool {
        [SNAPSHOT, OVERLAY]
            .iter()
            .any(|file| self.checkout_file(&format!("model/{file}")).is_some())
    }

    /// Returns the path of one of a document's files in `model/`.
    fn model_file(&self, document: Document, file: &str) -> String {
        let flat = format!("model/{file}");
        if document == Document::Assets && self.is_flat() && self.checkout_file(&flat).is_some() {
            flat
        } else {
            format!("model/{document}/{file}")
        }
    }

    pub fn snapshot_path(&self, document: Document) -> String {
        if document == Document::Assets && self.is_flat() {
            format!("model/{SNAPSHOT}")
        } else {
            self.model_file(document, SNAPSHOT)
        }
    }

    pub fn overlay_path(&self, document: Document) -> String {
        self.model_file(document, OVERLAY)
    }

    /// Returns the path and the text of the document's snapshot.
    pub fn snapshot(&mut self, document: Document) -> Result<(String, String)> {
        let path = self.model_file(document, SNAPSHOT);
        self.read(&path).map(|text| (path, text))
    }

    pub fn bundled_snapshot(document: Document) -> &'static str {
        Self::bundled(&format!("model/{document}/{SNAPSHOT}"))
    }

    /// Returns the path and the text of each file of the standard overlay, in the order in which
    /// they apply.
    pub fn overlays(&mut self, document: Document) -> Result<Vec<(String, String)>> {
        let mut files: Vec<(String, String)> = Vec::new();
        for file in SHARED {
            let shared = format!("model/{file}");
            // In the flat layout, a file of that name holds all rules or docs of assets. The other
            // documents then get the bundled file.
            if !self.is_flat() {
                files.push((shared.clone(), self.read(&shared)?));
            } else if self.model_file(document, file) != shared {
                files.push((shared.clone(), Self::bundled(&shared).to_owned()));
            }
        }
        for file in [OVERLAY].into_iter().chain(SHARED) {
            let path = self.model_file(document, file);
            files.push((path.clone(), self.read(&path)?));
        }
        let path = format!("model/{document}/{INSPECTION}");
        let text = self.read(&path)?;
        if !text.is_empty() {
            files.push((path, text));
        }
        Ok(files)
    }

    /// Returns the path and the text of the template for the root of a document's module.
    pub fn root_template(&mut self, document: Document) -> Result<(String, String)> {
        let path = format!("templates/{document}/root.rs");
        self.read(&path).map(|text| (path, text))
    }

    fn bundled(path: &str) -> &'static str {
        BUNDLED.get(path).copied().unwrap_or_default()
    }

    /// Returns the checkout's file at `path`, if there is one.
    pub fn checkout_file(&self, path: &str) -> Option<PathBuf> {
        if path.starts_with("templates/") && self.has_outdated_templates() {
            return None;
        }
        Some(self.root.as_ref()?.join(path)).filter(|path| path.exists())
    }

    /// Whether `templates/` has the layout of earlier releases, with the files of assets at its top.
    /// Those templates call a runtime that has changed since, so the bundled ones are used.
    pub fn has_outdated_templates(&self) -> bool {
        let has = |path: &str| {
            self.root
                .as_ref()
                .is_some_and(|root| root.join(path).exists())
        };
        (has("templates/root.rs") || has("templates/helpers")) && !has("templates/assets")
    }

    pub fn read(&mut self, path: &str) -> Result<String> {
        self.checkout_file(path).map_or_else(
            || Ok(Self::bundled(path).to_owned()),
            |path| self.read_file(&path),
        )
    }

    /// Reads a file in UTF-8, or in UTF-16 with a byte-order mark. Line ends are converted to LF.
    pub fn read_file(&mut self, path: &Path) -> Result<String> {
        self.files.push(path.to_owned());
        let bytes = std::fs::read(path).map_err(|error| Error::io("read", path, &error))?;
        let text = mtconnect_runtime::codegen::decode(&bytes)
            .map_err(|(line, cause)| Error::input(format!("{}:{line}", path.display()), cause))?;
        Ok(text.replace("\r\n", "\n"))
    }

    /// Returns the path and the text of each helper template of a document, sorted by path.
    pub fn helpers(&mut self, document: Document) -> Result<Vec<(String, String)>> {
        let mut helpers = self.templates_in(&format!("templates/{document}/helpers"))?;
        helpers.extend(self.templates_in(COMMON_HELPERS)?);
        helpers.sort();
        Ok(helpers)
    }

    fn templates_in(&mut self, folder: &str) -> Result<Vec<(String, String)>> {
        let mut paths: Vec<PathBuf> = match self.checkout_file(folder) {
            Some(folder) => std::fs::read_dir(&folder)
                .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
                .map_err(|error| Error::io("list", &folder, &error))?,
            None => BUNDLED
                .keys()
                .map(PathBuf::from)
                .filter(|path| path.starts_with(folder))
                .collect(),
        };
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
        let names = paths.iter().filter_map(|path| path.file_stem()?.to_str());
        names
            .map(|name| format!("{folder}/{name}.rs"))
            .map(|path| self.read(&path).map(|text| (path, text)))
            .collect()
    }
}
