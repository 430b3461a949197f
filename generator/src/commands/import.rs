//! The `import` command, which adds releases to the snapshots.

use super::outcome::Report;
use super::run::Run;
use crate::config::Config;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::model::{Model, Schema};
use crate::output::Change;
use crate::{output, snapshot};

impl Config {
    /// Adds the releases of the sources to the snapshots in `model/`. That is the checkout's
    /// folder, or else the one in the current folder. A release that a snapshot has already is
    /// replaced.
    pub fn import(&self) -> Result<Report> {
        let mut run = Run::new(self)?;
        let has_folders = !run.project.is_flat();
        let mut changes: Vec<Change> = Vec::new();
        let mut imported: Vec<Document> = Vec::new();
        for document in Document::ALL {
            let is_wanted = has_folders
                || document == Document::Assets
                || run.sources.schemas.contains_key(&document);
            if is_wanted && !run.sources_of(document).is_empty() {
                let path = self
                    .checkout
                    .clone()
                    .unwrap_or_default()
                    .join(run.project.snapshot_path(document));
                changes.extend(Change::between(path, Some(run.import(document)?))?);
                imported.push(document);
            }
        }
        output::apply(&changes)?;
        run.notes.extend(run.effects.notes());
        // If the new release makes an overlay entry outdated, the import still succeeds. The
        // failure that `generate` would have becomes a note.
        let stored = Self {
            sources: Vec::new(),
            root: None,
            ..self.clone()
        }
        .checkout(self.checkout.clone().unwrap_or_else(|| ".".into()));
        let mut after = Run::new(&stored)?;
        let mut check = |document: Document| {
            let reconciled = after.reconcile(document)?;
            reconciled
                .inputs
                .refuse_breaks(&reconciled.model, &reconciled.ir)
        };
        // A new release reaches the other documents too, as a provisional one.
        let documents = if has_folders {
            Document::ALL.to_vec()
        } else {
            imported
        };
        let failure = documents
            .into_iter()
            .find_map(|document| check(document).err());
        for note in after.notes.into_iter().chain(
            failure.map(|error| format!("`generate` will fail until this is mended: {error}")),
        ) {
            if !run.notes.contains(&note) {
                run.notes.push(note);
            }
        }
        Ok(Report {
            changes,
            notes: run.notes,
        })
    }
}

impl Run<'_> {
    /// Returns the text of the document's snapshot after its sources have been added.
    fn import(&mut self, document: Document) -> Result<String> {
        let is_own = |path: String| self.project.checkout_file(&path).is_some();
        let is_first = is_own(self.project.overlay_path(document))
            && !is_own(self.project.snapshot_path(document));
        let mut model = if is_first {
            Model::default()
        } else {
            self.snapshot(document)?
        };
        self.add(document, &self.sources_of(document), &mut model, true)?;
        let stem = &self.overlays[&document].document.namespace;
        let is_foreign = |schema: &Schema| {
            schema.elements.keys().any(|name| name.contains(':'))
                || !schema.namespace.starts_with(stem)
        };
        if model.schemas.values().any(is_foreign) {
            return Err(Error::input(
                "the sources",
                "the snapshot holds only official releases; give a vendor's schema to `generate --extend`",
            ));
        }
        snapshot::write(&model, document)
    }
}
