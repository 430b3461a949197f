//! The commands that report on the reconciled model.

use super::run::Run;
use crate::config::Config;
use crate::document::Document;
use crate::emit::Surface;
use crate::error::Result;
use crate::{reconcile, report};

impl Config {
    /// Returns the reconciled model as text, with one line for each fact.
    pub fn describe(&self) -> Result<String> {
        let mut run = Run::new(self)?;
        Ok(report::dump(&run.reconcile(run.subject())?.ir))
    }

    /// Returns the public API of the crate that would be generated, with one line for each item
    /// that a caller can name.
    pub fn public_api(&self) -> Result<String> {
        let mut run = Run::new(self)?;
        let reconciled = run.reconcile(run.subject())?;
        Ok(Surface::of(&reconciled.ir, &reconciled.inputs.templates).to_string())
    }

    /// Returns a report of where the sources disagree, and of which disagreements the overlay
    /// settles.
    pub fn audit(&self) -> Result<String> {
        let mut run = Run::new(self)?;
        let documents = run.named_documents();
        if documents.len() < 2 {
            return run.audit(run.subject());
        }
        let sections = documents
            .into_iter()
            .map(|document| Ok(format!("# {document}\n\n{}", run.audit(document)?)));
        Ok(sections.collect::<Result<Vec<String>>>()?.join("\n"))
    }
}

impl Run<'_> {
    fn audit(&mut self, document: Document) -> Result<String> {
        let inputs = self.inputs_of(document)?;
        let mut model = self.model(document)?;
        // A copy of an earlier XSD is no source, so it cannot disagree with one.
        model.remove_provisional();
        let unpatched =
            reconcile::unpatched(&model, &inputs.overlay, &inputs.templates.reserved_names())?;
        let sysml = model.sysml().map(|design| design.release());
        // A maintainer needs the audit most when the overlay no longer fits, so that is no error
        // here.
        Ok(match inputs.reconcile(&model) {
            Ok(patched) => report::audit(&unpatched, &patched, sysml),
            Err(error) => {
                let report = report::audit(&unpatched, &unpatched, sysml);
                format!(
                    "The overlay does not apply, so nothing counts as settled: {error}\n\n{report}"
                )
            }
        })
    }
}
