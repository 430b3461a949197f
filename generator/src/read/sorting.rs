//! Works out which kind of document each source is about.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::xsd::local_file;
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
    /// The namespaces of the elements that the source's elements substitute for.
    extended: Vec<String>,
}

/// Reads the outline of a source. Errors are ignored here, and reported when the source itself is
/// read. Pipes are skipped, since a pipe can be read only once. `seen` has the included files that
/// have been looked at.
fn outline(path: &Path, limit: usize, seen: &mut BTreeSet<PathBuf>) -> Outline {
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
    let heads = tree
        .root
        .named("element")
        .filter_map(|element| element.get("substitutionGroup"));
    let extended = heads.filter_map(|head| Some(head.strip_prefix('{')?.split_once('}')?.0));
    let mut whole = Outline {
        is_model: !tree.is_schema() && release.is_none(),
        namespace: namespace.unwrap_or_default().to_owned(),
        imports: imports.map(str::to_owned).collect(),
        extended: extended.map(str::to_owned).collect(),
    };
    let folder = path.parent().unwrap_or(path);
    for location in tree
        .root
        .named("include")
        .filter_map(|include| include.get("schemaLocation"))
    {
        if let Some(included) =
            local_file(location, folder).and_then(|file| file.canonicalize().ok())
            && seen.insert(included.clone())
        {
            let part = outline(&included, limit, seen);
            whole.imports.extend(part.imports);
            whole.extended.extend(part.extended);
        }
    }
    whole
}

/// Sorts the sources by document. An official XSD belongs to the document whose namespace it has. A
/// vendor's XSD belongs to each document that it adds to. Any other XSD goes with the source that
/// imports it, and if there is none it takes the place of the assets.
pub fn sort(sources: &[PathBuf], overlays: &BTreeMap<Document, Overlay>, limit: usize) -> Sorted {
    let outlines: Vec<Outline> = sources
        .iter()
        .map(|path| outline(path, limit, &mut BTreeSet::new()))
        .collect();
    let owner_of = |namespace: &String| {
        let mut all = overlays.iter();
        let owner = all.find(|(_, overlay)| namespace.starts_with(&overlay.document.namespace));
        owner.map(|(document, _)| *document)
    };
    let subjects = |outline: &Outline| -> BTreeSet<Document> {
        if let Some(document) = owner_of(&outline.namespace) {
            return [document].into();
        }
        let mut imported = outline.imports.iter().filter_map(owner_of);
        // An element for the extension points of assets substitutes for nothing.
        let assets = imported
            .clone()
            .filter(|document| *document == Document::Assets);
        let extended: BTreeSet<Document> = outline
            .extended
            .iter()
            .filter_map(owner_of)
            .chain(assets)
            .collect();
        if extended.is_empty() {
            imported.next().into_iter().collect()
        } else {
            extended
        }
    };
    let has_official = outlines.iter().any(|outline| !subjects(outline).is_empty());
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
        let importers = outlines
            .iter()
            .filter(|other| other.imports.contains(&outline.namespace));
        if let Some(document) = owner_of(&outline.namespace) {
            let number = &outline.namespace[overlays[&document].document.namespace.len()..];
            sorted.releases.extend(number.parse::<Release>());
        }
        if outline.is_model {
            sorted.models.push(path.clone());
        } else if !(has_official && overlays.values().any(is_known)) {
            let mut documents = subjects(outline);
            if documents.is_empty() {
                documents = importers.flat_map(subjects).collect();
            }
            if documents.is_empty() {
                documents.insert(Document::Assets);
            }
            for document in documents {
                sorted
                    .schemas
                    .entry(document)
                    .or_default()
                    .push(path.clone());
            }
        }
    }
    sorted
}
