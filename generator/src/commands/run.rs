//! The inputs of one run, and the steps that every command takes.

use std::path::PathBuf;

use crate::api::Api;
use crate::config::Config;
use crate::emit::{Surface, Templates};
use crate::error::{Error, Result};
use crate::model::{Model, Release};
use crate::overlay::Overlay;
use crate::project::{OVERLAYS, Project, SNAPSHOT};
use crate::read::Reader;
use crate::{emit, read, reconcile};

/// The inputs of one run.
pub struct Run {
    pub project: Project,
    pub overlay: Overlay,
    pub templates: Templates,
    source_limit: usize,
    root: Option<String>,
    pub notes: Vec<String>,
}

impl Run {
    pub fn new(config: &Config) -> Result<Self> {
        emit::check_crate_name(&config.name)?;
        let mut project = Project {
            root: config.checkout.clone(),
            files: Vec::new(),
        };
        let mut overlay = Overlay::default();
        for path in OVERLAYS {
            overlay.add(path, &project.read(path)?, false)?;
        }
        for path in &config.overlays {
            overlay.add(&path.display().to_string(), &project.read_file(path)?, true)?;
        }
        let templates = Templates {
            manifest: project.read("templates/manifest.toml")?,
            root: project.read("templates/root.rs")?,
            helpers: project.helpers()?,
        };
        Ok(Self {
            project,
            overlay,
            templates,
            source_limit: config.source_limit,
            root: config.root.clone(),
            notes: Vec::new(),
        })
    }

    pub fn snapshot(&mut self) -> Result<Model> {
        read::snapshot(&self.project.read(SNAPSHOT)?, SNAPSHOT, &self.overlay)
    }

    pub fn add(
        &mut self,
        sources: &[PathBuf],
        model: &mut Model,
        extends: bool,
    ) -> Result<Vec<Release>> {
        let overlay = &self.overlay;
        let mut reader = Reader {
            overlay,
            limit: self.source_limit,
            root: self.root.as_deref(),
            sources,
            schemas: None,
            extends,
            files: Vec::new(),
            notes: Vec::new(),
        };
        let added = reader.add(model, &|| {
            read::snapshot(Project::bundled(SNAPSHOT), SNAPSHOT, overlay)
        })?;
        self.project.files.extend(reader.files);
        self.notes.extend(reader.notes);
        Ok(added)
    }

    pub fn model(&mut self, sources: &[PathBuf], extends: bool) -> Result<Model> {
        let mut model = if extends || sources.is_empty() {
            self.snapshot()?
        } else {
            Model::default()
        };
        self.add(sources, &mut model, extends)?;
        model.has_given_sources = !sources.is_empty();
        Ok(model)
    }

    pub fn surface(&self, model: &Model) -> Result<Surface> {
        let api = reconcile::reconcile(model, &self.overlay, &self.templates.reserved_names())?;
        Ok(Surface::of(&api, &self.templates))
    }

    pub fn api(&mut self, model: &Model) -> Result<Api> {
        let api = reconcile::reconcile(model, &self.overlay, &self.templates.reserved_names())?;
        if let Some(named) = self
            .root
            .as_ref()
            .filter(|named| **named != api.root_element)
        {
            let cause = format!("the root is `{}`, not `{named}`", api.root_element);
            return Err(Error::input("the sources", cause));
        }
        self.notes.extend(api.gaps.iter().cloned());
        Ok(api)
    }
}
