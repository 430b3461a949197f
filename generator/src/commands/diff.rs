//! The `diff` command, which compares two releases or two sources.

use std::path::{Path, PathBuf};

use super::inputs::DocumentInputs;
use super::run::Run;
use crate::config::Config;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::model::{Model, Release};
use crate::report;
use crate::report::{DiffFormat, Side};

impl Config {
    /// Returns what changed from `old` to `new`. Each of the two is a release in the snapshot, such
    /// as `2.5`, or the path of a source file.
    pub fn diff(&self, old: &str, new: &str, format: DiffFormat) -> Result<String> {
        let mut run = Run::new(self)?;
        let files: Vec<PathBuf> = [old, new]
            .into_iter()
            .filter(|argument| as_release(argument).is_none())
            .map(PathBuf::from)
            .collect();
        let implied = run.sort(&files).schemas.into_keys().next();
        let inputs = run.inputs_of(
            self.documents
                .first()
                .copied()
                .or(implied)
                .unwrap_or(Document::Assets),
        )?;
        // When a source is compared with a release, the source is treated as if it had been
        // imported.
        let is_on_snapshot = as_release(old).or(as_release(new)).is_some();
        let old = side(&mut run, &inputs, old, is_on_snapshot)?;
        let mut new = side(&mut run, &inputs, new, is_on_snapshot)?;
        let (without, with) = without_and_with(&old, &new);
        // Reconciled alone, the new source would give a renamed type a new Rust name. Together with
        // the old source it keeps the old name, as it would after an import.
        if !is_on_snapshot && old.release < new.release && old.model.design.is_none() {
            new.ir = inputs.reconcile(&with)?;
        }
        let breaks = inputs.surface(&without)?.breaks(&inputs.surface(&with)?);
        Ok(report::diff(&old, &new, &breaks, format))
    }
}

/// Returns the model without the new side and the model with it. They are what a crate is generated
/// from before and after an import.
fn without_and_with(old: &Side, new: &Side) -> (Model, Model) {
    let mut without = old.model.clone();
    without.schemas.retain(|release, _| *release <= old.release);
    let mut with = without.clone();
    let added = new
        .model
        .schemas
        .range(old.release.min(new.release)..=new.release);
    let is_new = |release: &Release| *release > old.release || *release == new.release;
    for (release, schema) in added.filter(|(release, _)| is_new(release)) {
        with.schemas.insert(*release, schema.clone());
    }
    with.design = new.model.design.clone().or(with.design);
    with.catalog = new.model.catalog.clone().or(with.catalog);
    (without, with)
}

/// Parses a command-line argument as a release. If a file of that name exists, the argument means
/// the file.
fn as_release(argument: &str) -> Option<Release> {
    if Path::new(argument).is_file() {
        return None;
    }
    argument.parse().ok()
}

fn side(
    run: &mut Run<'_>,
    inputs: &DocumentInputs,
    argument: &str,
    is_on_snapshot: bool,
) -> Result<Side> {
    let mut model = if is_on_snapshot {
        run.snapshot(inputs.document)?
    } else {
        Model::default()
    };
    let release = match as_release(argument) {
        Some(release) => Some(release),
        None => run
            .add(
                inputs.document,
                &[argument.into()],
                &mut model,
                is_on_snapshot,
            )?
            .pop(),
    };
    run.observe(inputs.document, &mut model)?;
    let ir = inputs.reconcile(&model)?;
    let release = release.unwrap_or(ir.timeline.newest());
    if ir.timeline.only(release).is_empty() {
        let known = ir.timeline.describe(ir.timeline.all());
        return Err(Error::environment(format!(
            "release {release} is not in the snapshot, which has {known}"
        )));
    }
    let title = Path::new(argument)
        .file_name()
        .map_or(argument.into(), |name| name.to_string_lossy());
    Ok(Side {
        title: title.into_owned(),
        model,
        ir,
        release,
    })
}
