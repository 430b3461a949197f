//! Generates a crate, or one file for a build script.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::outcome::Report;
use super::run::Run;
use crate::config::{Config, DEFAULT_NAME};
use crate::error::{Error, Result};
use crate::workspace::{is_in_foreign_workspace, is_same_folder};
use crate::{emit, output};

const DEFAULT_OUT: &str = "generated";

impl Config {
    /// For `build.rs`: writes one file to `include!`, and tells Cargo of every file that was read.
    pub fn compile(&self) -> Result<Report> {
        let missing =
            || Error::environment("OUT_DIR is not set; outside a build script, set `out_dir`");
        let folder = self
            .out_dir
            .clone()
            .or_else(|| std::env::var_os("OUT_DIR").map(PathBuf::from))
            .ok_or_else(missing)?;
        let mut run = Run::new(self)?;
        let model = run.model(&self.sources, self.extends)?;
        let api = run.api(&model)?;
        run.refuse_breaks(&model, &api)?;
        let text = emit::single_file(&api, &model, &run.templates, self.has_serde, &mut run.notes)?;
        // With no such line at all, Cargo would run the script after any change in the package.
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

    /// What [`generate`](Self::generate) would change. Nothing is written.
    pub fn check(&self) -> Result<Report> {
        let mut run = Run::new(self)?;
        let model = run.model(&self.sources, self.extends)?;
        let api = run.api(&model)?;
        run.refuse_breaks(&model, &api)?;
        let home = self.checkout.clone().unwrap_or_default();
        let folder = self
            .out_dir
            .clone()
            .unwrap_or_else(|| home.join(DEFAULT_OUT));
        let is_checked_in = run.project.own("runtime/Cargo.toml").is_some()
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
        let package = emit::Package {
            name: &self.name,
            runtime: runtime.as_deref(),
            is_own_workspace: !is_checked_in && is_in_foreign_workspace(&folder),
            has_doctests: self.name == DEFAULT_NAME && run.overlay.is_covered_by(&model),
        };
        let mut changes = output::plan_folder(
            &folder,
            emit::package(&api, &model, &run.templates, &package, &mut run.notes)?,
        )?;
        if is_checked_in {
            changes.extend(output::plan_files(&home.join("docs"), emit::pages(&api))?);
        }
        Ok(Report {
            changes,
            notes: run.notes,
        })
    }
}
