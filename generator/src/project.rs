//! Where the model and the templates come from: a checkout, else the copies in this crate.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

pub const SNAPSHOT: &str = "model/snapshot.xmi";
pub const OVERLAYS: [&str; 3] = ["model/overlay.toml", "model/rules.toml", "model/docs.toml"];

macro_rules! bundle {
    ($($path:literal)*) => {
        const BUNDLED: &[(&str, &str)] = &[$(($path, include_str!(concat!("../../", $path)))),*];
    };
}

bundle! {
    "model/snapshot.xmi"
    "model/overlay.toml"
    "model/rules.toml"
    "model/docs.toml"
    "templates/manifest.toml"
    "templates/root.rs"
    "templates/helpers/archetype.rs"
    "templates/helpers/archetype_outline.rs"
    "templates/helpers/asset_access.rs"
    "templates/helpers/description.rs"
    "templates/helpers/destinations.rs"
    "templates/helpers/edges.rs"
    "templates/helpers/inheritance.rs"
    "templates/helpers/io.rs"
    "templates/helpers/life.rs"
    "templates/helpers/pots.rs"
    "templates/helpers/readiness.rs"
    "templates/helpers/sisters.rs"
    "templates/helpers/stock.rs"
    "templates/helpers/store.rs"
    "templates/helpers/tolerance.rs"
    "templates/helpers/tool_access.rs"
    "templates/helpers/tool_sizes.rs"
    "templates/helpers/tool_state.rs"
    "templates/helpers/unreadable.rs"
}

const HELPERS: &str = "templates/helpers";

pub struct Project {
    /// The folder that has `model/`.
    pub root: Option<PathBuf>,
    /// Every file that was read from disk.
    pub files: Vec<PathBuf>,
}

impl Project {
    /// The nearest folder at or above `start` that has a model.
    pub fn find(start: &Path) -> Option<PathBuf> {
        start
            .ancestors()
            .find(|folder| {
                [SNAPSHOT, OVERLAYS[0]]
                    .iter()
                    .any(|file| folder.join(file).is_file())
            })
            .map(Path::to_owned)
    }

    pub fn bundled(path: &str) -> &'static str {
        BUNDLED
            .iter()
            .find(|(own, _)| *own == path)
            .map_or("", |(_, text)| text)
    }

    /// The project's own file, if it has one at `path`.
    pub fn own(&self, path: &str) -> Option<PathBuf> {
        Some(self.root.as_ref()?.join(path)).filter(|path| path.exists())
    }

    pub fn read(&mut self, path: &str) -> Result<String> {
        self.own(path).map_or_else(
            || Ok(Self::bundled(path).to_owned()),
            |path| self.read_file(&path),
        )
    }

    /// A text in UTF-8 or, with a byte-order mark, UTF-16. Line ends become LF.
    pub fn read_file(&mut self, path: &Path) -> Result<String> {
        self.files.push(path.to_owned());
        let bytes = std::fs::read(path).map_err(|error| Error::io("read", path, &error))?;
        let text = mtconnect_runtime::codegen::decode(&bytes)
            .map_err(|(line, cause)| Error::input(format!("{}:{line}", path.display()), cause))?;
        Ok(text.replace("\r\n", "\n"))
    }

    /// The name and the text of each helper template, sorted by name.
    pub fn helpers(&mut self) -> Result<Vec<(String, String)>> {
        let mut paths: Vec<PathBuf> = match self.own(HELPERS) {
            Some(folder) => std::fs::read_dir(&folder)
                .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
                .map_err(|error| Error::io("list", &folder, &error))?,
            None => BUNDLED
                .iter()
                .map(|(path, _)| PathBuf::from(path))
                .filter(|path| path.starts_with(HELPERS))
                .collect(),
        };
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
        paths.sort();
        let names = paths.iter().filter_map(|path| path.file_stem()?.to_str());
        names
            .map(|name| Ok((name.to_owned(), self.read(&format!("{HELPERS}/{name}.rs"))?)))
            .collect()
    }
}
