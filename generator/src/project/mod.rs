//! Reads the files of `model/` and `templates/` from a checkout. For a file that the checkout
//! lacks, it uses the copy that is bundled in this crate.

mod bundled;
mod model_files;
mod template_files;

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

pub struct Project {
    /// The checkout, which is the folder that contains `model/`.
    pub root: Option<PathBuf>,
    /// Every file that was read from disk.
    pub files: Vec<PathBuf>,
}

impl Project {
    /// Returns the checkout's file at `path`, if there is one.
    pub fn checkout_file(&self, path: &str) -> Option<PathBuf> {
        if path.starts_with("templates/") && self.has_outdated_templates() {
            return None;
        }
        Some(self.root.as_ref()?.join(path)).filter(|path| path.exists())
    }

    /// Reads the file at `path` from the checkout, or else from the bundled copy.
    pub fn read(&mut self, path: &str) -> Result<String> {
        self.checkout_file(path).map_or_else(
            || Ok(bundled::text(path).to_owned()),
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
}
