//! The inputs of one run of the generator, and which documents the run is about.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::config::Config;
use crate::document::Document;
use crate::error::Result;
use crate::model::{Model, Release};
use crate::overlay::{self, Overlay};
use crate::project::Project;
use crate::read::{Reader, Sorted};
use crate::{emit, read};

pub struct Run<'a> {
    pub config: &'a Config,
    pub project: Project,
    pub overlays: BTreeMap<Document, Overlay>,
    pub sources: Sorted,
    /// The documents for which the user has given an overlay.
    overlaid: BTreeSet<Document>,
    pub notes: Vec<String>,
}

impl<'a> Run<'a> {
    pub fn new(config: &'a Config) -> Result<Self> {
        emit::check_crate_name(&config.name)?;
        let mut project = Project {
            root: config.checkout.clone(),
            files: Vec::new(),
        };
        let mut overlays: BTreeMap<Document, Overlay> = BTreeMap::new();
        for document in Document::ALL {
            let overlay = overlays.entry(document).or_default();
            for (path, text) in project.overlays(document)? {
                overlay.add(&path, &text, false)?;
            }
        }
        if project.is_flat() {
            migrate_flat_overlay(overlays.entry(Document::Assets).or_default())?;
        }
        let mut overlaid: BTreeSet<Document> = BTreeSet::new();
        for path in &config.overlays {
            let (name, text) = (path.display().to_string(), project.read_file(path)?);
            let document = overlay::applies_to(&name, &text)?;
            overlays
                .entry(document)
                .or_default()
                .add(&name, &text, true)?;
            overlaid.insert(document);
        }
        let mut run = Self {
            config,
            project,
            overlays,
            sources: Sorted::default(),
            overlaid,
            notes: Vec::new(),
        };
        run.sources = run.sort(&config.sources);
        Ok(run)
    }

    /// Sorts the sources by document. If the user has named a root element, the sources are not
    /// treated as the standard's, even if they use its namespaces.
    pub fn sort(&self, sources: &[PathBuf]) -> Sorted {
        if self.config.root.is_some() && !sources.is_empty() {
            return Sorted {
                schemas: BTreeMap::from([(Document::Assets, sources.to_vec())]),
                models: Vec::new(),
            };
        }
        read::sort(sources, &self.overlays, self.config.source_limit)
    }

    /// Returns the documents that the user asked for, followed by those that the sources and the
    /// overlays are about.
    pub fn named_documents(&self) -> Vec<Document> {
        let implied = self.sources.schemas.keys().chain(&self.overlaid);
        let mut documents = self.config.documents.clone();
        for document in implied {
            if !documents.contains(document) {
                documents.push(*document);
            }
        }
        documents
    }

    /// Returns the document that a report is about.
    pub fn subject(&self) -> Document {
        self.named_documents()
            .first()
            .copied()
            .unwrap_or(Document::Assets)
    }

    /// Returns the document's XSDs, and also the SysML models if the document uses SysML.
    pub fn sources_of(&self, document: Document) -> Vec<PathBuf> {
        let schemas = self.sources.schemas.get(&document).into_iter().flatten();
        let takes_model = self.overlays[&document]
            .document
            .written_for_sysml
            .is_some();
        let models: &[PathBuf] = if takes_model {
            &self.sources.models
        } else {
            &[]
        };
        schemas.chain(models).cloned().collect()
    }

    pub fn snapshot(&mut self, document: Document) -> Result<Model> {
        let (path, text) = self.project.snapshot(document)?;
        read::snapshot(&text, &path, &self.overlays[&document])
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
        let mut reader = Reader {
            overlay,
            limit: self.config.source_limit,
            root: match document {
                Document::Assets => self.config.root.as_deref(),
                _ => None,
            },
            sources,
            schemas: None,
            extends,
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

    /// Builds the document's model from its sources. The snapshot is included if the sources extend
    /// it, or if there is no source for this document.
    pub fn model(&mut self, document: Document) -> Result<Model> {
        let sources = self.sources_of(document);
        let has_schemas = self.sources.schemas.contains_key(&document);
        // A SysML model without XSDs replaces the snapshot only for assets, and only if no XSD is
        // given.
        let is_model_alone =
            document == Document::Assets && !sources.is_empty() && self.sources.schemas.is_empty();
        let mut model = if self.config.extends || !(has_schemas || is_model_alone) {
            self.snapshot(document)?
        } else if self.overlays[&document].catalog.is_some() && self.sources.models.is_empty() {
            Model {
                catalog: self.snapshot(document)?.catalog,
                ..Model::default()
            }
        } else {
            Model::default()
        };
        self.add(document, &sources, &mut model, self.config.extends)?;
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
        let observed = self.model(other)?;
        model.has_given_sources |= observed.has_given_sources;
        model.observed = observed.schemas;
        for (key, text) in observed.prose {
            model.prose.entry(key).or_insert(text);
        }
        Ok(())
    }
}

/// Adapts the overlay of a `model/` from the first release to today's templates. Those use accessors
/// for more of the fields that all assets have, so the list of those fields is taken from the
/// bundled overlay.
fn migrate_flat_overlay(overlay: &mut Overlay) -> Result<()> {
    let mut bundled = Overlay::default();
    let (path, text) = Project::bundled_overlay(Document::Assets);
    bundled.add(&path, text, false)?;
    for field in bundled.document.common {
        if !overlay.document.common.contains(&field) {
            overlay.document.common.push(field);
        }
    }
    Ok(())
}
