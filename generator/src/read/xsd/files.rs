//! Follows a schema's includes and imports through local files.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::read::Reader;
use crate::tree::{ElementExt, Tree};

pub struct Document {
    pub tree: Tree,
    /// The file's canonical path, by which a file that is named twice is read only once.
    pub path: PathBuf,
    pub namespace: String,
}

/// The official schema that a vendor's schema imports.
pub struct Official {
    pub namespace: String,
    /// The schema's file, if it was found.
    pub path: Option<PathBuf>,
}

pub struct Files {
    /// The files of the schema, starting with the main one.
    pub documents: Vec<Document>,
    pub official: Option<Official>,
}

impl Files {
    pub fn load(tree: Tree, path: &Path, reader: &mut Reader<'_>) -> Result<Self> {
        let stem = reader.overlay.document.namespace.clone();
        let namespace = tree
            .root
            .get("targetNamespace")
            .unwrap_or_default()
            .to_owned();
        let may_extend = !namespace.starts_with(&stem);
        let main = Document {
            tree,
            path: canonical(path)?,
            namespace,
        };
        let mut files = Self {
            documents: vec![main],
            official: None,
        };
        // The folder in which each document was named. Relative locations in it are resolved from
        // there.
        let mut folders = vec![path.parent().unwrap_or(path).to_owned()];
        let mut next = 0;
        while let Some(document) = files.documents.get(next) {
            for Link {
                namespace,
                path,
                place,
            } in links(document, &folders[next])?
            {
                if may_extend && namespace.starts_with(&stem) {
                    files.official.get_or_insert(Official { namespace, path });
                    continue;
                }
                // The location may be a path on the server that the schema came from. Then the
                // given sources are searched by namespace.
                for path in path.map_or_else(|| reader.sources_of(&namespace), |path| vec![path]) {
                    if files.add(&path, namespace.clone(), &place, reader)? {
                        folders.push(path.parent().unwrap_or(&path).to_owned());
                    }
                }
            }
            next += 1;
        }
        Ok(files)
    }

    /// Reads a file and adds it. Returns false if the file has been read already.
    fn add(
        &mut self,
        path: &Path,
        namespace: String,
        place: &str,
        reader: &mut Reader<'_>,
    ) -> Result<bool> {
        let canonical = canonical(path)?;
        if self
            .documents
            .iter()
            .any(|document| document.path == canonical)
        {
            return Ok(false);
        }
        let tree = reader.open(path)?;
        if !tree.is_schema()
            || tree
                .root
                .get("targetNamespace")
                .is_some_and(|target| target != namespace)
        {
            return Err(Error::input(
                place,
                format!(
                    "{} is not a schema of the namespace `{namespace}`",
                    tree.name
                ),
            ));
        }
        self.documents.push(Document {
            tree,
            path: canonical,
            namespace,
        });
        Ok(true)
    }
}

/// An `xs:include` or an `xs:import`.
struct Link {
    namespace: String,
    /// The linked file, if it was found.
    path: Option<PathBuf>,
    /// The file and the line of the link.
    place: String,
}

fn links(document: &Document, folder: &Path) -> Result<Vec<Link>> {
    let tree = &document.tree;
    let mut links: Vec<Link> = Vec::new();
    for link in tree.root.elements() {
        let location = link.get("schemaLocation").unwrap_or_default();
        let path = local_file(location, folder);
        let namespace = match link.name.as_str() {
            "redefine" | "override" | "defaultOpenContent" => {
                return Err(tree.error(link, format!("`xs:{}` is not supported", link.name)));
            }
            "include" if path.is_none() => {
                let cause = format!(
                    "the included `{location}` is not a local file, and nothing is ever fetched"
                );
                return Err(tree.error(link, cause));
            }
            "include" => document.namespace.clone(),
            "import" => link.get("namespace").unwrap_or_default().to_owned(),
            _ => continue,
        };
        links.push(Link {
            namespace,
            path,
            place: tree.place(link),
        });
    }
    Ok(links)
}

/// Returns the file at a `schemaLocation`, if that is a local file.
pub fn local_file(location: &str, folder: &Path) -> Option<PathBuf> {
    let path = folder.join(location.replace("%20", " "));
    (!location.contains("://") && path.is_file()).then_some(path)
}

fn canonical(path: &Path) -> Result<PathBuf> {
    // A pipe has no canonical path. It needs none, since it cannot be read twice anyway.
    path.canonicalize()
        .or_else(|_| std::path::absolute(path))
        .map_err(|error| Error::io("read", path, &error))
}
