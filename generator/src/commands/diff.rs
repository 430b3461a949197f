//! Compares two releases or sources.

use std::path::Path;

use super::run::Run;
use crate::api::Api;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::model::{Model, Release};
use crate::report;
use crate::report::DiffFormat;

impl Config {
    /// What changed from `old` to `new`, each a release of the snapshot or the path of a source.
    pub fn diff(&self, old: &str, new: &str, format: DiffFormat) -> Result<String> {
        let mut run = Run::new(self)?;
        let release = |side: &str| side.parse::<Release>().ok().filter(|_| !Path::new(side).is_file());
        // A source is compared with a release as it would be once imported.
        let is_on_snapshot = release(old).or(release(new)).is_some();
        let mut side = |side: &str| -> Result<(Api, Release)> {
            let mut model = if is_on_snapshot { run.snapshot()? } else { Model::default() };
            let added =
                if release(side).is_some() { Vec::new() } else { run.add(&[side.into()], &mut model, is_on_snapshot)? };
            let api = run.api(&model)?;
            let release = release(side).or(added.last().copied()).unwrap_or(api.timeline.newest());
            if api.timeline.only(release).is_empty() {
                return Err(Error::environment(format!(
                    "release {release} is not in the snapshot, which has {}",
                    api.timeline.describe(api.timeline.all())
                )));
            }
            Ok((api, release))
        };
        let before = side(old)?;
        let after = side(new)?;
        let title =
            |side: &str| Path::new(side).file_name().map_or(side.into(), |name| name.to_string_lossy().into_owned());
        Ok(report::diff((&title(old), &before.0, before.1), (&title(new), &after.0, after.1), format))
    }
}
