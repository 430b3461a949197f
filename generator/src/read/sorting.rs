//! Works out which kind of document each source is about.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::document::Document;
use crate::model::Release;
use crate::overlay::Overlay;
use crate::tree::{ElementExt, Tree};

#[derive(Default)]
pub struct Sorted {
    /// The XSDs and the snapshots, by the document that they describe.
    pub schemas: BTreeMap<Document, Vec<PathBuf>>,
    /// The SysML models. Each describes all documents.
    pub models: Vec<PathBuf>,
    /// The releases of the official XSDs among the sources.
    pub releases: BTreeSet<Release>,
}

/// The facts about a source that decide which document it belongs to.
#[derive(Default)]
struct Outline {
    is_model: bool,
    namespace: String,
    imports: Vec<String>,
}

/// Reads the outline of a source. Errors are ignored here, and reported when the source itself is
/// read. Pipes are skipped, since a pipe can be read only once.
fn outline(path: &Path, limit: usize) -> Outline {
    let Some(tree) = path
        .is_file()
        .then(|| Tree::open(path, limit).ok())
        .flatten()
    else {
        return Outline::default();
    };
    let release = tree
        .root
        .named("Snapshot")
        .flat_map(|snapshot| snapshot.named("release"))
        .next();
    let namespace = release.map_or(tree.root.get("targetNamespace"), |release| {
        release.get("namespace")
    });
    let imports = tree
        .root
        .named("import")
        .filter_map(|import| import.get("namespace"));
    Outline {
        is_model: !tree.is_schema() && release.is_none(),
        namespace: namespace.unwrap_or_default().to_owned(),
        imports: imports.map(str::to_owned).collect(),
    }
}

/// Sorts the sources by document. An XSD belongs to the document whose official namespace it has or
/// imports. Any other XSD goes with the source that imports it, and if there is none it takes the
/// place of the assets.
pub fn sort(sources: &[PathBuf], overlays: &BTreeMap<Document, Overlay>, limit: usize) -> Sorted {
    let outlines: Vec<Outline> = sources.iter().map(|path| outline(path, limit)).collect();
    let owner_of = |namespace: &String| {
        let mut all = overlays.iter();
        let owner = all.find(|(_, overlay)| namespace.starts_with(&overlay.document.namespace));
        owner.map(|(document, _)| *document)
    };
    let subject = |outline: &Outline| {
        [&outline.namespace]
            .into_iter()
            .chain(&outline.imports)
            .find_map(owner_of)
    };
    let has_official = outlines.iter().any(|outline| subject(outline).is_some());
    let mut sorted = Sorted::default();
    for (path, outline) in sources.iter().zip(&outlines) {
        // An XSD such as XLink's is left out, since the official XSDs find it beside themselves or
        // in the snapshot.
        let is_known = |overlay: &Overlay| {
            overlay
                .namespaces
                .values()
                .any(|uri| *uri == outline.namespace)
        };
        let mut importers = outlines
            .iter()
            .filter(|other| other.imports.contains(&outline.namespace));
        if let Some(document) = owner_of(&outline.namespace) {
            let number = &outline.namespace[overlays[&document].document.namespace.len()..];
            sorted.releases.extend(number.parse::<Release>());
        }
        if outline.is_model {
            sorted.models.push(path.clone());
        } else if !(has_official && overlays.values().any(is_known)) {
            let document = subject(outline).or_else(|| importers.find_map(subject));
            sorted
                .schemas
                .entry(document.unwrap_or(Document::Assets))
                .or_default()
                .push(path.clone());
        }
    }
    sorted
}
