//! Follows a schema's includes and imports through local files.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::read::Reader;
use crate::tree::{ElementExt, Tree};

pub struct Document {
    pub tree: Tree,
    /// With links resolved, so that a file is read once.
    pub path: PathBuf,
    pub namespace: String,
}

/// The official schema that a vendor's imports.
pub struct Official {
    pub namespace: String,
    /// Its file, if that is at hand.
    pub path: Option<PathBuf>,
}

pub struct Files {
    /// The main one first.
    pub documents: Vec<Document>,
    pub official: Option<Official>,
}

impl Files {
    pub fn load(tree: Tree, path: &Path, reader: &mut Reader<'_>) -> Result<Self> {
        let stem = reader.overlay.document.namespace.clone();
        let namespace = tree.root.get("targetNamespace").unwrap_or_default().to_owned();
        let may_extend = !namespace.starts_with(&stem);
        let mut files = Self { documents: vec![Document { tree, path: canonical(path)?, namespace }], official: None };
        let mut folders = vec![path.parent().unwrap_or(path).to_owned()];
        for next in 0.. {
            let Some(document) = files.documents.get(next) else { break };
            let mut found: Vec<(PathBuf, String, String)> = Vec::new();
            for link in document.tree.root.elements() {
                let location = link.get("schemaLocation");
                let local = location
                    .filter(|location| !location.contains("://"))
                    .map(|location| folders[next].join(location.replace("%20", " ")))
                    .filter(|path| path.is_file());
                let namespace = match (link.name.as_str(), &local) {
                    ("redefine" | "override" | "defaultOpenContent", _) => {
                        return Err(document.tree.error(link, format!("`xs:{}` is not supported", link.name)));
                    }
                    ("include", None) => {
                        return Err(document.tree.error(
                            link,
                            format!(
                                "the included `{}` is not a local file, and nothing is ever fetched",
                                location.unwrap_or_default()
                            ),
                        ));
                    }
                    ("include", _) => document.namespace.clone(),
                    ("import", _) => link.get("namespace").unwrap_or_default().to_owned(),
                    _ => continue,
                };
                if may_extend && namespace.starts_with(&stem) {
                    files.official.get_or_insert(Official { namespace, path: local });
                } else {
                    found.extend(local.map(|path| (path, namespace, document.tree.place(link))));
                }
            }
            for (path, namespace, place) in found {
                if files.add(&path, namespace, &place, reader)? {
                    folders.push(path.parent().unwrap_or(&path).to_owned());
                }
            }
        }
        Ok(files)
    }

    /// False if the file has been read already.
    fn add(&mut self, path: &Path, namespace: String, place: &str, reader: &mut Reader<'_>) -> Result<bool> {
        let canonical = canonical(path)?;
        if self.documents.iter().any(|document| document.path == canonical) {
            return Ok(false);
        }
        let tree = reader.open(path)?;
        if !tree.is_schema() || tree.root.get("targetNamespace").is_some_and(|own| own != namespace) {
            return Err(Error::input(place, format!("{} is not a schema of the namespace `{namespace}`", tree.name)));
        }
        self.documents.push(Document { tree, path: canonical, namespace });
        Ok(true)
    }
}

fn canonical(path: &Path) -> Result<PathBuf> {
    // A pipe has no canonical path, and cannot be named twice either.
    path.canonicalize().or_else(|_| std::path::absolute(path)).map_err(|error| Error::io("read", path, &error))
}
