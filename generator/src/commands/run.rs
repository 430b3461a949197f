//! The inputs of one run of the generator, and which documents the run is about.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use crate::config::Config;
use crate::document::Document;
use crate::error::Result;
use crate::model::Model;
use crate::overlay::{self, Overlay};
use crate::project::Project;
use crate::read::{Effects, Sorted};
use crate::tree::Tree;
use crate::{emit, read};

/// An overlay file that the user has given.
pub struct UsersOverlay {
    /// The document that the overlay applies to.
    pub document: Document,
    /// The name of the file, as messages show it.
    pub name: String,
    pub text: String,
}

pub struct Run<'a> {
    pub config: &'a Config,
    pub project: Project,
    pub overlays: BTreeMap<Document, Overlay>,
    pub sources: Sorted,
    pub(super) users_overlays: Vec<UsersOverlay>,
    /// The snapshots that have been read.
    pub(super) snapshots: BTreeMap<Document, Model>,
    /// The XMI sources that have been loaded.
    pub(super) loaded: BTreeMap<PathBuf, Rc<Tree>>,
    /// Which declarations of the XSDs that have been read are used.
    pub effects: Effects,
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
        let mut users_overlays: Vec<UsersOverlay> = Vec::new();
        for path in &config.overlays {
            let (name, text) = (path.display().to_string(), project.read_file(path)?);
            let document = overlay::applies_to(&name, &text)?;
            overlays
                .entry(document)
                .or_default()
                .add(&name, &text, true)?;
            users_overlays.push(UsersOverlay {
                document,
                name,
                text,
            });
        }
        let mut run = Self {
            config,
            project,
            overlays,
            sources: Sorted::default(),
            users_overlays,
            snapshots: BTreeMap::new(),
            loaded: BTreeMap::new(),
            effects: Effects::default(),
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
                ..Sorted::default()
            };
        }
        read::sort(sources, &self.overlays, self.config.source_limit)
    }

    /// Returns the documents that the user asked for, followed by those that the sources and the
    /// overlays are about.
    pub fn named_documents(&self) -> Vec<Document> {
        let overlaid: BTreeSet<Document> = self
            .users_overlays
            .iter()
            .map(|overlay| overlay.document)
            .collect();
        let implied = self.sources.schemas.keys().chain(&overlaid);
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
