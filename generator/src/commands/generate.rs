//! Generates a crate, or one file for a build script.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::inputs::Reconciled;
use super::outcome::Report;
use super::run::Run;
use crate::config::{Config, DEFAULT_NAME};
use crate::document::Document;
use crate::emit::Part;
use crate::error::{Error, Result};
use crate::workspace::{is_in_foreign_workspace, is_same_folder};
use crate::{emit, output};

const DEFAULT_OUT: &str = "generated";

/// The version of a user's crate if the user names none. `cargo new` starts with the same.
const FIRST_VERSION: &str = "0.1.0";

impl Config {
    /// Generates code from a build script. It writes one file for you to `include!`, and tells
    /// Cargo to rerun the script when an input changes.
    pub fn compile(&self) -> Result<Report> {
        let missing =
            || Error::environment("OUT_DIR is not set; outside a build script, set `out_dir`");
        let folder = self
            .out_dir
            .clone()
            .or_else(|| std::env::var_os("OUT_DIR").map(PathBuf::from))
            .ok_or_else(missing)?;
        let mut run = Run::new(self)?;
        let reconciled = run.reconcile_all(&run.named_documents())?;
        let text = emit::single_file(&parts(&reconciled), self.has_serde, &mut run.notes)?;
        // If the script printed no `rerun-if-changed` line, Cargo would rerun it after any change
        // in the package.
        let files = if run.project.files.is_empty() {
            vec![PathBuf::from("build.rs")]
        } else {
            run.project.files
        };
        for file in files.iter() {
            println!("cargo::rerun-if-changed={}", file.display());
        }
        let changes = output::plan_files(
            &folder,
            BTreeMap::from([(format!("{}.rs", self.name.replace('-', "_")), text)]),
        )?;
        output::apply(&changes)?;
        Ok(Report {
            changes,
            notes: run.notes,
        })
    }

    /// Writes a complete crate. A failed run leaves the previous output as it was.
    pub fn generate(&self) -> Result<Report> {
        let report = self.check()?;
        output::apply(&report.changes)?;
        Ok(report)
    }

    /// Returns what [`generate`](Self::generate) would change, and writes nothing.
    pub fn check(&self) -> Result<Report> {
        let mut run = Run::new(self)?;
        let has_all =
            self.sources.is_empty() && self.documents.is_empty() && !run.project.is_flat();
        let reconciled = run.reconcile_all(&if has_all {
            Document::ALL.to_vec()
        } else {
            run.named_documents()
        })?;
        let parts = parts(&reconciled);
        let home = self.checkout.clone().unwrap_or_default();
        let folder = self
            .out_dir
            .clone()
            .unwrap_or_else(|| home.join(DEFAULT_OUT));
        let is_checked_in = run.project.checkout_file("runtime/Cargo.toml").is_some()
            && is_same_folder(&folder, &home.join(DEFAULT_OUT));
        let runtime = match &self.runtime {
            Some(path) if !path.join("Cargo.toml").is_file() => {
                return Err(Error::environment(format!(
                    "{} is not the folder of mtconnect-runtime",
                    path.display()
                )));
            }
            Some(path) => {
                Some(std::path::absolute(path).map_err(|error| Error::io("find", path, &error))?)
            }
            None => is_checked_in.then(|| PathBuf::from("../runtime")),
        };
        let (default_version, published) = if is_checked_in {
            let published = emit::Published {
                manifest_lines: run.project.read("templates/published/package.toml")?,
                readme: run.project.read("templates/published/README.md")?,
            };
            (env!("CARGO_PKG_VERSION"), Some(published))
        } else {
            (FIRST_VERSION, None)
        };
        let version = self.crate_version.as_deref().unwrap_or(default_version);
        if let Err(cause) = semver::Version::parse(version) {
            return Err(Error::environment(format!(
                "`{version}` cannot be the crate's version: {cause}"
            )));
        }
        let package = emit::Package {
            name: &self.name,
            version,
            published,
            runtime: runtime.as_deref(),
            is_own_workspace: !is_checked_in && is_in_foreign_workspace(&folder),
            has_doctests: self.name == DEFAULT_NAME
                && reconciled
                    .iter()
                    .flat_map(Reconciled::chain)
                    .all(|reconciled| reconciled.inputs.overlay.is_covered_by(&reconciled.model)),
        };
        let mut changes =
            output::plan_folder(&folder, emit::package(&parts, &package, &mut run.notes)?)?;
        if is_checked_in {
            changes.extend(output::plan_files(&home.join("docs"), emit::pages(&parts))?);
            changes.extend(output::plan_files(
                &home.join("in-place/src"),
                emit::in_place(&parts)?,
            )?);
        }
        Ok(Report {
            changes,
            notes: run.notes,
        })
    }
}

impl Run<'_> {
    /// Reconciles the assets and the `wanted` documents. A document that another one builds on is
    /// not returned by itself, since it is the base of that other one.
    fn reconcile_all(&mut self, wanted: &[Document]) -> Result<Vec<Reconciled>> {
        let is_needed =
            |document: &Document| *document == Document::Assets || wanted.contains(document);
        let is_base = |document: &Document| {
            wanted.iter().any(|other| {
                std::iter::successors(other.base(), |document| document.base())
                    .any(|base| base == *document)
            })
        };
        let last = Document::ALL
            .into_iter()
            .filter(|document| is_needed(document) && !is_base(document));
        if self.project.has_outdated_templates() {
            self.notes.push("templates/ was written for an earlier release, so the bundled templates are used; move any helper of your own into a copy of the new folder".to_owned());
        }
        let reconciled: Vec<Reconciled> = last
            .map(|document| self.reconcile(document))
            .collect::<Result<_>>()?;
        for reconciled in reconciled.iter().flat_map(Reconciled::chain) {
            reconciled
                .inputs
                .refuse_breaks(&reconciled.model, &reconciled.ir)?;
        }
        self.notes.extend(self.effects.notes());
        // The Streams sources are read twice, for the type table and for their own document, so
        // their notes would appear twice.
        let mut seen: BTreeSet<String> = BTreeSet::new();
        self.notes.retain(|note| seen.insert(note.clone()));
        Ok(reconciled)
    }
}

fn parts(reconciled: &[Reconciled]) -> Vec<Part<'_>> {
    reconciled
        .iter()
        .flat_map(Reconciled::chain)
        .map(Reconciled::part)
        .collect()
}
