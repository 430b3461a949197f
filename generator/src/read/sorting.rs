//! Tells which kind of document each source is about.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::document::Document;
use crate::overlay::Overlay;
use crate::tree::{ElementExt, Tree};

#[derive(Default)]
pub struct Sorted {
    /// The XSDs and the snapshots, by their document.
    pub schemas: BTreeMap<Document, Vec<PathBuf>>,
    /// The SysML models, which are about all.
    pub models: Vec<PathBuf>,
}

/// What a source says of itself.
#[derive(Default)]
struct Outline {
    is_model: bool,
    namespace: String,
    imports: Vec<String>,
}

/// A source that cannot be read is reported when its turn comes, and a pipe can be read only then.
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

/// What is in or imports no official namespace goes with the sources that import it, and else
/// takes the place of the assets.
pub fn sort(sources: &[PathBuf], overlays: &BTreeMap<Document, Overlay>, limit: usize) -> Sorted {
    let outlines: Vec<Outline> = sources.iter().map(|path| outline(path, limit)).collect();
    let owner_of = |namespace: &String| {
        let mut all = overlays.iter();
        let owner = all.find(|(_, overlay)| namespace.starts_with(&overlay.document.namespace));
        owner.map(|(document, _)| *document)
    };
    let subject = |own: &Outline| {
        [&own.namespace]
            .into_iter()
            .chain(&own.imports)
            .find_map(owner_of)
    };
    let has_official = outlines.iter().any(|own| subject(own).is_some());
    let mut sorted = Sorted::default();
    for (path, own) in sources.iter().zip(&outlines) {
        // The official XSDs find these beside themselves, or in the snapshot.
        let is_known =
            |overlay: &Overlay| overlay.namespaces.values().any(|uri| *uri == own.namespace);
        let mut importers = outlines
            .iter()
            .filter(|other| other.imports.contains(&own.namespace));
        if own.is_model {
            sorted.models.push(path.clone());
        } else if !(has_official && overlays.values().any(is_known)) {
            let document = subject(own).or_else(|| importers.find_map(subject));
            sorted
                .schemas
                .entry(document.unwrap_or(Document::Assets))
                .or_default()
                .push(path.clone());
        }
    }
    sorted
}
