//! Adds releases to the snapshot.

use super::outcome::Report;
use super::run::Run;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::output::Change;
use crate::project::{OVERLAYS, SNAPSHOT};
use crate::{output, snapshot};

impl Config {
    /// Adds the sources' releases to `model/snapshot.xmi` in the checkout, or else in the current
    /// folder, replacing those that it has already.
    pub fn import(&self) -> Result<Report> {
        let mut run = Run::new(self)?;
        let is_first =
            run.project.own(OVERLAYS[0]).is_some() && run.project.own(SNAPSHOT).is_none();
        let mut model = if is_first {
            Model::default()
        } else {
            run.snapshot()?
        };
        run.add(&self.sources, &mut model, true)?;
        let foreign = |schema: &&crate::model::Schema| {
            schema.elements.keys().any(|name| name.contains(':'))
                || !schema
                    .namespace
                    .starts_with(&run.overlay.document.namespace)
        };
        if model.schemas.values().find(foreign).is_some() {
            return Err(Error::input(
                "the sources",
                "the snapshot holds only official releases; give a vendor's schema to \
                 `generate --extend`",
            ));
        }
        model.prose.clear();
        // An overlay entry that the new release outdates must not stand in the way of importing it.
        if let Err(error) = run.api(&model) {
            run.notes.push(format!(
                "`generate` will fail until this is mended: {error}"
            ));
        }
        let path = self.checkout.clone().unwrap_or_default().join(SNAPSHOT);
        let changes: Vec<Change> = Change::between(path, Some(snapshot::write(&model)?))?
            .into_iter()
            .collect();
        output::apply(&changes)?;
        Ok(Report {
            changes,
            notes: run.notes,
        })
    }
}
