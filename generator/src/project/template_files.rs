//! Finds the templates of a document in `templates/`.

use std::path::PathBuf;

use super::{Project, bundled};
use crate::document::Document;
use crate::error::{Error, Result};

/// The folder of the helper templates that every kind of document gets.
const COMMON_HELPERS: &str = "templates/common";

impl Project {
    /// Returns the path and the text of the template for the root of a document's module.
    pub fn root_template(&mut self, document: Document) -> Result<(String, String)> {
        let path = format!("templates/{document}/root.rs");
        self.read(&path).map(|text| (path, text))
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
            None => bundled::paths_in(folder),
        };
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
        let names = paths.iter().filter_map(|path| path.file_stem()?.to_str());
        names
            .map(|name| format!("{folder}/{name}.rs"))
            .map(|path| self.read(&path).map(|text| (path, text)))
            .collect()
    }
}
