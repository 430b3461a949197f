//! Reads source files and adds them to a [`Model`]. The kind of a source is told by its content.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::reader::SOURCE_LIMIT;
use super::root::Root;
use super::stored::read_wire;
use super::xmi;
use super::xsd::{self, Xsd};
use crate::error::Result;
use crate::model::{Design, Model, Release};
use crate::overlay::Overlay;
use crate::read::Reader;
use crate::tree::Tree;

/// Reads a snapshot. Its UML part is read by the same code as the official SysML models.
pub fn snapshot(text: &str, name: &str, overlay: &Overlay) -> Result<Model> {
    read_xmi(
        &Tree::read(&mut text.as_bytes(), name, SOURCE_LIMIT)?,
        Root::Usual(&overlay.document.root),
        overlay,
    )
}

fn read_xmi(tree: &Tree, root: Root<'_>, overlay: &Overlay) -> Result<Model> {
    let mut model = Model::default();
    let stored = read_wire(tree)?;
    if stored
        .as_ref()
        .is_none_or(|stored| !stored.design_releases.is_empty())
    {
        let releases = stored.as_ref().map(|stored| stored.design_releases.clone());
        match &overlay.catalog {
            Some(catalog) => {
                model.catalog = xmi::catalog::read(tree, catalog, releases, &mut model.prose)?
            }
            None => model.design = Some(xmi::read(tree, root, releases, &mut model.prose)?),
        }
    }
    model.schemas = stored.map(|stored| stored.schemas).unwrap_or_default();
    Ok(model)
}

impl Reader<'_> {
    /// Adds the sources to `model`, and returns their releases. A release that the model has
    /// already is replaced. The order of the sources does not matter. `library` supplies the
    /// declarations of imported files that cannot be found.
    pub fn add(
        &mut self,

        model: &mut Model,
        library: &dyn Fn() -> Result<Model>,
    ) -> Result<Vec<Release>> {
        let mut paths: Vec<&PathBuf> = self.sources.iter().collect();
        paths.sort_by_key(|path| (path.file_name(), *path));
        paths.dedup();
        let mut prefixes: BTreeMap<String, String> = self.overlay.namespaces.clone();
        let mut schemas: Vec<Xsd> = Vec::new();
        let mut designs: Vec<(String, Design)> = Vec::new();
        let mut added: Vec<Release> = Vec::new();
        for path in paths {
            let tree = self.open(path)?;
            if tree.is_schema() {
                schemas.extend(xsd::read(tree, path, self, &mut prefixes)?);
                continue;
            }
            let read = read_xmi(&tree, self.root(), self.overlay)?;
            added.extend(read.schemas.keys());
            model.schemas.extend(read.schemas);
            model.prose.extend(read.prose);
            designs.extend(
                read.design
                    .or(read.catalog)
                    .map(|design| (tree.name, design)),
            );
        }
        designs.sort_by_key(|(_, design)| std::cmp::Reverse(design.release()));
        let sysml = if self.overlay.catalog.is_some() {
            &mut model.catalog
        } else {
            &mut model.design
        };
        for (index, (name, design)) in designs.into_iter().enumerate() {
            match sysml {
                Some(kept) if index > 0 || kept.release() > design.release() => {
                    self.notes.push(format!(
                        "{name}: not used, since the SysML model of release {} is",
                        kept.release()
                    ));
                }
                _ => {
                    added.push(design.release());
                    *sysml = Some(design);
                }
            }
        }
        added.extend(xsd::add(schemas, model, library, &mut self.notes)?);
        added.sort();
        added.dedup();
        Ok(added)
    }
}
