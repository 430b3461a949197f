//! Gathers the inputs of one document, and reconciles them into its IR.

use super::run::Run;
use crate::api::Api;
use crate::document::Document;
use crate::emit::{Part, Surface, Template, Templates};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::overlay::Overlay;
use crate::reconcile::{self, Lender};

/// Everything that is needed to reconcile a document, apart from its model.
pub struct Maker {
    pub document: Document,
    pub overlay: Overlay,
    /// The path of the standard overlay's main file.
    pub overlay_path: String,
    pub templates: Templates,
    /// The reconciled document that this one builds on, if there is one.
    pub lender: Option<Box<Made>>,
}

/// A reconciled document, with the inputs and the model that it came from.
pub struct Made {
    pub maker: Maker,
    pub model: Model,
    pub api: Api,
}

impl Run<'_> {
    pub fn maker(&mut self, document: Document) -> Result<Maker> {
        let lender = document
            .lender()
            .map(|lender| self.make(lender))
            .transpose()?;
        let parse = |(path, text): (String, String)| Template::parse(path, text);
        Ok(Maker {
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
            lender: lender.map(Box::new),
        })
    }

    pub fn make(&mut self, document: Document) -> Result<Made> {
        let maker = self.maker(document)?;
        let model = self.model(document)?;
        let api = maker.api(&model)?;
        // The configured root element applies to assets only.
        let expected_root = match document {
            Document::Assets => self.config.root.as_ref(),
            _ => None,
        };
        if let Some(named) = expected_root.filter(|root| **root != api.root_element) {
            let cause = format!("the root is `{}`, not `{named}`", api.root_element);
            return Err(Error::input("the sources", cause));
        }
        self.notes.extend(api.gaps.iter().cloned());
        Ok(Made { maker, model, api })
    }
}

impl Maker {
    pub fn api(&self, model: &Model) -> Result<Api> {
        let module = match self.document.lender() {
            Some(Document::Assets) | None => String::new(),
            Some(lender) => format!("{lender}::"),
        };
        let lender = self.lender.as_ref().map(|made| Lender {
            api: &made.api,
            module: &module,
        });
        let mut api = reconcile::reconcile(
            model,
            &self.overlay,
            &self.templates.reserved_names(),
            lender,
        )?;
        if let Some(made) = &self.lender
            && !module.is_empty()
        {
            let offers = made.maker.templates.offers(&made.api);
            api.lent = offers
                .iter()
                .map(|offer| format!("{module}{offer}"))
                .collect();
        }
        self.templates.fit(&mut api);
        Ok(api)
    }

    pub fn surface(&self, model: &Model) -> Result<Surface> {
        Ok(Surface::of(&self.api(model)?, &self.templates))
    }
}

impl Made {
    /// Returns the documents that this one builds on, followed by this one.
    pub fn chain(&self) -> Vec<&Self> {
        let mut chain: Vec<&Self> =
            std::iter::successors(Some(self), |made| made.maker.lender.as_deref()).collect();
        chain.reverse();
        chain
    }

    pub fn part(&self) -> Part<'_> {
        Part {
            document: self.maker.document,
            api: &self.api,
            model: &self.model,
            templates: &self.maker.templates,
        }
    }
}
