//! Finds the snapshots and overlays in `model/`, in today's layout or in that of the first release.

use std::path::{Path, PathBuf};

use super::{Project, bundled};
use crate::document::Document;
use crate::error::Result;

/// The files in `model/` that all kinds of document share.
const SHARED: [&str; 2] = ["rules.toml", "docs.toml"];

const SNAPSHOT: &str = "snapshot.xmi";
const OVERLAY: &str = "overlay.toml";

/// Only some documents have these files. A `model/` from before they existed gets the bundled ones.
const OPTIONAL: [&str; 3] = ["inspection.toml", "agent.toml", "advice.toml"];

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
        bundled::text(&format!("model/{document}/{SNAPSHOT}"))
    }

    /// Returns the path and the text of the main file of the bundled overlay.
    pub fn bundled_overlay(document: Document) -> (String, &'static str) {
        let path = format!("model/{document}/{OVERLAY}");
        let text = bundled::text(&path);
        (path, text)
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
                files.push((shared.clone(), bundled::text(&shared).to_owned()));
            }
        }
        for file in [OVERLAY].into_iter().chain(SHARED) {
            let path = self.model_file(document, file);
            files.push((path.clone(), self.read(&path)?));
        }
        for file in OPTIONAL {
            let path = format!("model/{document}/{file}");
            let text = self.read(&path)?;
            if !text.is_empty() {
                files.push((path, text));
            }
        }
        Ok(files)
    }
}
