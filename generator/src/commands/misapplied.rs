//! Recognises a user's overlay that is applied to the wrong document, because its `applies-to` is
//! missing or wrong.

use super::run::Run;
use crate::config::Config;
use crate::document::Document;
use crate::error::{Error, Result};

impl Run<'_> {
    /// Adds advice to an `error` in a user's overlay for `document`, if that overlay fits another
    /// document without any error.
    pub fn with_advice_on_overlay(&self, error: Error, document: Document) -> Error {
        let mut overlays = self.users_overlays.iter();
        let Some(overlay) =
            overlays.find(|overlay| overlay.document == document && error.is_in(&overlay.name))
        else {
            return error;
        };
        let without_overlays = Config {
            overlays: Vec::new(),
            ..self.config.clone()
        };
        let try_on = |other: Document| -> Result<()> {
            let mut trial = Run::new(&without_overlays)?;
            trial
                .overlays
                .entry(other)
                .or_default()
                .add(&overlay.name, &overlay.text, true)?;
            trial.reconcile(other).map(drop)
        };
        let mut others = Document::ALL.into_iter().filter(|other| *other != document);
        match others.find(|other| try_on(*other).is_ok()) {
            Some(other) => error.with_advice(&format!(
                "the overlay applies to {document}, and would fit with `applies-to = \"{other}\"`"
            )),
            None => error,
        }
    }
}
