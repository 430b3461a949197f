//! Compares two releases or sources.

use std::path::Path;

use super::run::Run;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::model::{Model, Release};
use crate::report;
use crate::report::{DiffFormat, Side};

impl Config {
    /// What changed from `old` to `new`, each a release of the snapshot or the path of a source.
    pub fn diff(&self, old: &str, new: &str, format: DiffFormat) -> Result<String> {
        let mut run = Run::new(self)?;
        // A source is compared with a release as it would be once imported.
        let is_on_snapshot = as_release(old).or(as_release(new)).is_some();
        let old = side(&mut run, old, is_on_snapshot)?;
        let new = side(&mut run, new, is_on_snapshot)?;
        Ok(report::diff(&old, &new, format))
    }
}

/// A file goes before a release of its name.
fn as_release(argument: &str) -> Option<Release> {
    argument
        .parse()
        .ok()
        .filter(|_| !Path::new(argument).is_file())
}

fn side(run: &mut Run, argument: &str, is_on_snapshot: bool) -> Result<Side> {
    let mut model = if is_on_snapshot {
        run.snapshot()?
    } else {
        Model::default()
    };
    let release = match as_release(argument) {
        Some(release) => Some(release),
        None => run
            .add(&[argument.into()], &mut model, is_on_snapshot)?
            .pop(),
    };
    let api = run.api(&model)?;
    let release = release.unwrap_or(api.timeline.newest());
    if api.timeline.only(release).is_empty() {
        let known = api.timeline.describe(api.timeline.all());
        return Err(Error::environment(format!(
            "release {release} is not in the snapshot, which has {known}"
        )));
    }
    let title = Path::new(argument)
        .file_name()
        .map_or(argument.into(), |name| name.to_string_lossy());
    Ok(Side {
        title: title.into_owned(),
        api,
        release,
    })
}
