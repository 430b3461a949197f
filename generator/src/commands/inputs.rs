//! Gathers the inputs of one document, and reconciles them into its IR.

use super::run::Run;
use crate::document::Document;
use crate::emit::{Part, Surface, Template, Templates};
use crate::error::{Error, Result};
use crate::ir::Ir;
use crate::model::Model;
use crate::overlay::Overlay;
use crate::reconcile::{self, BaseDocument};

/// Everything that is needed to reconcile a document, apart from its model.
pub struct DocumentInputs {
    pub document: Document,
    pub overlay: Overlay,
    /// The path of the standard overlay's main file.
    pub overlay_path: String,
    pub templates: Templates,
    /// The reconciled document that this one builds on, if there is one.
    pub base: Option<Box<Reconciled>>,
}

/// A reconciled document, with the inputs and the model that it came from.
pub struct Reconciled {
    pub inputs: DocumentInputs,
    pub model: Model,
    pub ir: Ir,
}

impl Run<'_> {
    pub fn inputs_of(&mut self, document: Document) -> Result<DocumentInputs> {
        let base = document
            .base()
            .map(|base| self.reconcile(base))
            .transpose()?;
        let parse = |(path, text): (String, String)| Template::parse(path, text);
        Ok(DocumentInputs {
            document,
            overlay: self.overlays[&document].clone(),
            overlay_path: self.project.overlay_path(document),
            templates: Templates {
                manifest: self.project.read("templates/manifest.toml")?,
                root: parse(self.project.root_template(document)?)?,
                helpers: self
                    .project
                    .helpers(document)?
                    .into_iter()
                    .map(parse)
                    .collect::<Result<_>>()?,
            },
            base: base.map(Box::new),
        })
    }

    pub fn reconcile(&mut self, document: Document) -> Result<Reconciled> {
        let inputs = self.inputs_of(document)?;
        let model = self.model(document)?;
        let ir = inputs
            .reconcile(&model)
            .map_err(|error| self.with_advice_on_overlay(error, document))?;
        // The configured root element applies to assets only.
        let expected_root = match document {
            Document::Assets => self.config.root.as_ref(),
            _ => None,
        };
        if let Some(named) = expected_root.filter(|root| **root != ir.root_element) {
            let cause = format!("the root is `{}`, not `{named}`", ir.root_element);
            return Err(Error::input("the sources", cause));
        }
        if !model.provisional.is_empty() {
            let releases = ir
                .provisional
                .iter()
                .map(|release| ir.timeline.only(*release));
            self.notes.push(format!(
                "{document} is provisional in {}, until the XSD is imported",
                ir.timeline.describe(releases.collect())
            ));
        }
        self.notes.extend(ir.gaps.iter().cloned());
        Ok(Reconciled { inputs, model, ir })
    }
}

impl DocumentInputs {
    pub fn reconcile(&self, model: &Model) -> Result<Ir> {
        self.reconcile_with(&self.overlay, model)
    }

    /// Reconciles the model with another overlay than the document's own.
    pub fn reconcile_with(&self, overlay: &Overlay, model: &Model) -> Result<Ir> {
        let module = match self.document.base() {
            Some(Document::Assets) | None => String::new(),
            Some(base) => format!("{base}::"),
        };
        let base = self.base.as_ref().map(|reconciled| BaseDocument {
            ir: &reconciled.ir,
            module: &module,
        });
        let mut ir = reconcile::reconcile(model, overlay, &self.templates.reserved_names(), base)?;
        if let Some(reconciled) = &self.base
            && !module.is_empty()
        {
            let provided = reconciled.inputs.templates.provided(&reconciled.ir);
            ir.imports = provided
                .iter()
                .map(|item| format!("{module}{item}"))
                .collect();
        }
        self.templates.fit(&mut ir);
        Ok(ir)
    }

    pub fn surface(&self, model: &Model) -> Result<Surface> {
        Ok(Surface::of(&self.reconcile(model)?, &self.templates))
    }
}

impl Reconciled {
    /// Returns the documents that this one builds on, followed by this one.
    pub fn chain(&self) -> Vec<&Self> {
        let mut chain: Vec<&Self> =
            std::iter::successors(Some(self), |reconciled| reconciled.inputs.base.as_deref())
                .collect();
        chain.reverse();
        chain
    }

    pub fn part(&self) -> Part<'_> {
        Part {
            document: self.inputs.document,
            ir: &self.ir,
            model: &self.model,
            templates: &self.inputs.templates,
        }
    }
}
