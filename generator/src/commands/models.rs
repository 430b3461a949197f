//! Builds the model of each document, from its snapshot and from the user's sources.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::run::Run;
use crate::document::Document;
use crate::error::Result;
use crate::model::{Model, Release};
use crate::project::Project;
use crate::read::{self, Reader};

impl Run<'_> {
    /// Returns the document's XSDs, and the SysML models.
    pub fn sources_of(&self, document: Document) -> Vec<PathBuf> {
        let schemas = self.sources.schemas.get(&document).into_iter().flatten();
        schemas.chain(&self.sources.models).cloned().collect()
    }

    /// Returns what the document's snapshot holds, which is no provisional release.
    pub fn snapshot(&mut self, document: Document) -> Result<Model> {
        if !self.snapshots.contains_key(&document) {
            let (path, text) = self.project.snapshot(document)?;
            let model = read::snapshot(&text, &path, &self.overlays[&document])?;
            self.snapshots.insert(document, model);
        }
        Ok(self.snapshots[&document].clone())
    }

    /// Returns the releases of the XSDs and the SysML models in all snapshots. In a checkout, only
    /// its own snapshots count. It may be older than the bundled ones that stand in for the others.
    pub fn releases_of_snapshots(&mut self) -> Result<BTreeSet<Release>> {
        let mut releases: BTreeSet<Release> = BTreeSet::new();
        for document in Document::ALL {
            let own_file = self
                .project
                .checkout_file(&self.project.snapshot_path(document));
            if own_file.is_some() || self.project.root.is_none() {
                let model = self.snapshot(document)?;
                releases.extend(model.schemas.keys());
                releases.extend(model.sysml().iter().flat_map(|design| &design.releases));
            }
        }
        Ok(releases)
    }

    /// Gives the document's `model` a provisional release for each of the `known` releases that its
    /// XSDs have not reached.
    pub fn set_provisional(
        &self,
        document: Document,
        model: &mut Model,
        known: &BTreeSet<Release>,
    ) {
        model.set_provisional(known, self.overlays[&document].document.last_written_for());
    }

    /// Reads the `sources` into the `model`, and returns the releases that were added or replaced.
    pub fn add(
        &mut self,
        document: Document,
        sources: &[PathBuf],
        model: &mut Model,
        extends: bool,
    ) -> Result<Vec<Release>> {
        let overlay = &self.overlays[&document];
        let others = self
            .overlays
            .iter()
            .filter(|(other, _)| **other != document);
        let mut reader = Reader {
            overlay,
            other_documents: others
                .map(|(_, other)| other.document.namespace.as_str())
                .collect(),
            limit: self.config.source_limit,
            root: match document {
                Document::Assets => self.config.root.as_deref(),
                _ => None,
            },
            sources,
            schemas: None,
            extends,
            loaded: &mut self.loaded,
            effects: &mut self.effects,
            files: Vec::new(),
            notes: Vec::new(),
        };
        let library = || {
            read::snapshot(
                Project::bundled_snapshot(document),
                "the bundled snapshot",
                overlay,
            )
        };
        let added = reader.add(model, &library)?;
        self.project.files.extend(reader.files);
        self.notes.extend(reader.notes);
        Ok(added)
    }

    /// Whether the document's model starts from its snapshot. It does if the sources extend the
    /// snapshot, or if there is no source for this document.
    fn starts_from_snapshot(&self, document: Document) -> bool {
        // A SysML model without XSDs replaces the snapshot only for assets, and only if no XSD is
        // given.
        let is_model_alone = document == Document::Assets
            && !self.sources.models.is_empty()
            && self.sources.schemas.is_empty();
        self.config.extends || !(self.sources.schemas.contains_key(&document) || is_model_alone)
    }

    /// Builds the document's model.
    pub fn model(&mut self, document: Document) -> Result<Model> {
        self.model_reaching(document, BTreeSet::new())
    }

    /// Builds the document's model. If it starts from the snapshot, it gets the `wanted` releases
    /// too, as provisional ones if need be.
    fn model_reaching(&mut self, document: Document, wanted: BTreeSet<Release>) -> Result<Model> {
        let mut model = Model::default();
        let mut known: BTreeSet<Release> = BTreeSet::new();
        if self.starts_from_snapshot(document) {
            model = self.snapshot(document)?;
            known = &wanted | &self.releases_of_snapshots()?;
            if self.config.extends {
                known.extend(&self.sources.releases);
            }
            // A vendor's schema may import a provisional release, so those must exist by now.
            self.set_provisional(document, &mut model, &known);
        } else if self.overlays[&document].catalog.is_some() && self.sources.models.is_empty() {
            model.catalog = self.snapshot(document)?.catalog;
        }
        let sources = self.sources_of(document);
        known.extend(self.add(document, &sources, &mut model, self.config.extends)?);
        self.set_provisional(document, &mut model, &known);
        model.has_given_sources = !sources.is_empty();
        self.observe(document, &mut model)?;
        Ok(model)
    }

    /// Adds the Streams XSDs to a model that has a type catalog, since they say how each type is
    /// written as an observation.
    pub fn observe(&mut self, document: Document, model: &mut Model) -> Result<()> {
        let Some(other) = document.observed_in() else {
            return Ok(());
        };
        let observed = self.model_reaching(other, model.releases().into_iter().collect())?;
        model.has_given_sources |= observed.has_given_sources;
        model.observed = observed.schemas;
        for (key, text) in observed.prose {
            model.prose.entry(key).or_insert(text);
        }
        Ok(())
    }
}
