//! Reports on the reconciled model.

use super::run::Run;
use crate::config::Config;
use crate::error::Result;
use crate::{reconcile, report};

impl Config {
    /// The reconciled model as text, one line for each fact.
    pub fn describe(&self) -> Result<String> {
        let mut run = Run::new(self)?;
        let model = run.model(&self.sources, self.extends)?;
        Ok(report::dump(&run.api(&model)?))
    }

    /// The public API of the crate that would be generated, one line for each thing that a caller can name.
    pub fn public_api(&self) -> Result<String> {
        let mut run = Run::new(self)?;
        let model = run.model(&self.sources, self.extends)?;
        Ok(run.surface(&model)?.to_string())
    }

    /// Where the sources disagree with each other, and which of that the overlay settles.
    pub fn audit(&self) -> Result<String> {
        let mut run = Run::new(self)?;
        let model = run.model(&self.sources, self.extends)?;
        let unpatched =
            reconcile::unpatched(&model, &run.overlay, &run.templates.reserved_names())?;
        let sysml = model.design.as_ref().map(|design| design.release());
        // An audit is wanted most when the overlay does not fit.
        Ok(match run.api(&model) {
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
