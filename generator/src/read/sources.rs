//! Reads source files and adds them to a [`Model`]. The kind of a source is told by its content.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::reader::{SOURCE_LIMIT, Source};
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
    let tree = Tree::read(&mut text.as_bytes(), name, SOURCE_LIMIT)?;
    let root = Root::Usual(&overlay.document.root);
    read_xmi(&tree, root, overlay).map(|xmi| xmi.model)
}

/// What one XMI file says about a document.
struct Xmi {
    model: Model,
    /// The release of the file's SysML model, if that says anything about the document.
    release: Option<Release>,
}

/// Returns the release of the SysML model that a model was read from, as far as the model shows it.
fn release_of_sysml(model: &Model) -> Option<Release> {
    let of_additions = model.additions.iter().map(|addition| addition.release);
    model.sysml().map(Design::release).or(of_additions.max())
}

/// Reads a SysML model or a snapshot.
fn read_xmi(tree: &Tree, root: Root<'_>, overlay: &Overlay) -> Result<Xmi> {
    let mut model = Model::default();
    let mut release: Option<Release> = None;
    let stored = read_wire(tree)?;
    let releases = stored.as_ref().map(|stored| stored.design_releases.clone());
    if releases.as_ref().is_none_or(|all| !all.is_empty()) {
        if let Some(catalog) = &overlay.catalog {
            model.catalog = xmi::catalog::read(tree, catalog, releases, &mut model.prose)?;
        } else if overlay.takes_structure_from_sysml() {
            model.design = Some(xmi::read(tree, root, releases, &mut model.prose)?);
        }
    }
    if let Some(stored) = stored {
        model.schemas = stored.schemas;
        model.additions = stored.additions;
    } else if !overlay.takes_structure_from_sysml()
        && let Some(read) = xmi::additions::read(tree, &overlay.document.root, &mut model.prose)?
    {
        (release, model.additions) = (Some(read.0), read.1);
    }
    let release = release_of_sysml(&model).max(release);
    Ok(Xmi { model, release })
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
        let mut sysml_models: Vec<(String, Xmi)> = Vec::new();
        let mut with_xsd: Vec<Release> = Vec::new();
        for path in paths {
            let tree = match self.open_source(path)? {
                Source::Xsd(tree) => {
                    schemas.extend(xsd::read(*tree, path, self, &mut prefixes)?);
                    continue;
                }
                Source::Xmi(tree) => tree,
            };
            let mut read = read_xmi(&tree, self.root(), self.overlay)?;
            with_xsd.extend(read.model.schemas.keys());
            model.schemas.append(&mut read.model.schemas);
            model.prose.append(&mut read.model.prose);
            sysml_models.push((tree.name.clone(), read));
        }
        let sysml_release = self.add_newest_sysml(sysml_models, model);
        with_xsd.extend(xsd::add(schemas, model, library, self)?);
        model
            .provisional
            .retain(|release| !with_xsd.contains(release));
        let newest = model.newest_xsd();
        model
            .additions
            .retain(|addition| Some(addition.release) > newest);
        let added: BTreeSet<Release> = with_xsd.into_iter().chain(sysml_release).collect();
        Ok(added.into_iter().collect())
    }

    /// Puts the newest of the SysML models into `model`, unless that has a newer one. Returns the
    /// release of the one that was put in. Each of the `candidates` comes with its file's name.
    fn add_newest_sysml(
        &mut self,
        mut candidates: Vec<(String, Xmi)>,
        model: &mut Model,
    ) -> Option<Release> {
        candidates.sort_by_key(|(_, xmi)| std::cmp::Reverse(xmi.release));
        let mut kept = release_of_sysml(model);
        let mut added: Option<Release> = None;
        for (name, xmi) in candidates {
            match (xmi.release, kept) {
                (Some(release), Some(kept)) if added.is_some() || kept > release => {
                    self.notes.push(format!(
                        "{name}: not used, since the SysML model of release {kept} is"
                    ));
                }
                (Some(release), _) => {
                    model.design = xmi.model.design;
                    model.catalog = xmi.model.catalog.or(model.catalog.take());
                    model.additions = xmi.model.additions;
                    (kept, added) = (Some(release), Some(release));
                }
                (None, _) => {}
            }
        }
        added
    }
}
