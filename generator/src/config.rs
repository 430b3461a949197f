//! The generator's settings, and what can be done with them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::api::Api;
use crate::emit::{self, Templates};
use crate::error::{Error, Result};
use crate::model::{Model, Release};
use crate::output::{self, Change};
use crate::overlay::Overlay;
use crate::project::{OVERLAYS, Project, SNAPSHOT};
use crate::read::{self, Reader, SOURCE_LIMIT};
use crate::report::{self, DiffFormat};
use crate::{reconcile, snapshot};

const DEFAULT_NAME: &str = "mtconnect-assets";
const DEFAULT_OUT: &str = "generated";

/// What a run did, or what [`Config::check`] found that it would do.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The files that were written or removed. Unchanged ones are left untouched.
    pub changes: Vec<Change>,
    /// What deserves a look: things with no doc sentence or no code, and sources that were passed over.
    pub notes: Vec<String>,
}

/// What to generate from, and where to.
#[derive(Debug, Clone)]
#[must_use]
pub struct Config {
    sources: Vec<PathBuf>,
    extends: bool,
    overlays: Vec<PathBuf>,
    out_dir: Option<PathBuf>,
    name: String,
    runtime: Option<PathBuf>,
    checkout: Option<PathBuf>,
    has_serde: bool,
    source_limit: usize,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            sources: Vec::new(),
            extends: false,
            overlays: Vec::new(),
            out_dir: None,
            name: DEFAULT_NAME.to_owned(),
            runtime: None,
            checkout: None,
            has_serde: false,
            source_limit: SOURCE_LIMIT,
        }
    }
}

impl Config {
    /// The bundled snapshot and overlay, and nothing else.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds XSD, XMI or `.mdzip` files. They take the snapshot's place, unless they [`extend`](Self::extend) it.
    pub fn sources(mut self, paths: &[impl AsRef<Path>]) -> Self {
        self.sources.extend(paths.iter().map(|path| path.as_ref().to_owned()));
        self
    }

    /// Whether the sources add to the snapshot.
    pub fn extend(self, extends: bool) -> Self {
        Self { extends, ..self }
    }

    /// Adds an overlay file, which applies after the standard one.
    pub fn overlay(mut self, path: impl AsRef<Path>) -> Self {
        self.overlays.push(path.as_ref().to_owned());
        self
    }

    /// Where the output goes. The default is `OUT_DIR` for [`compile`](Self::compile), and else `generated/`.
    pub fn out_dir(self, path: impl AsRef<Path>) -> Self {
        Self { out_dir: Some(path.as_ref().to_owned()), ..self }
    }

    /// The name of the crate, or of the file that [`compile`](Self::compile) writes: `mtconnect-assets`.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The folder of the crate `mtconnect-runtime`. Without it, a generated crate gets a copy.
    pub fn runtime(self, path: impl AsRef<Path>) -> Self {
        Self { runtime: Some(path.as_ref().to_owned()), ..self }
    }

    /// Takes `model/` and `templates/` from the nearest folder at or above `path` that has a model.
    /// What is not found there is the bundled copy.
    pub fn checkout(self, path: impl AsRef<Path>) -> Self {
        Self {
            checkout: Project::find(&std::path::absolute(&path).unwrap_or_else(|_| path.as_ref().to_owned())),
            ..self
        }
    }

    /// Whether [`compile`](Self::compile) derives serde's traits under the crate's own feature `serde`.
    pub fn serde(self, has_serde: bool) -> Self {
        Self { has_serde, ..self }
    }

    /// The most bytes that a source may have after unzipping: 256 MiB.
    pub fn source_limit(self, bytes: usize) -> Self {
        Self { source_limit: bytes, ..self }
    }

    /// For `build.rs`: writes one file to `include!`, and tells Cargo of every file that was read.
    pub fn compile(&self) -> Result<Report> {
        let missing = || Error::environment("OUT_DIR is not set; outside a build script, set `out_dir`");
        let folder =
            self.out_dir.clone().or_else(|| std::env::var_os("OUT_DIR").map(PathBuf::from)).ok_or_else(missing)?;
        let mut run = Run::new(self)?;
        let model = run.model(&self.sources, self.extends)?;
        let api = run.api(&model)?;
        let text = emit::single_file(&api, &model, &run.templates, self.has_serde, &mut run.notes)?;
        // With no such line at all, Cargo would run the script after any change in the package.
        let files = if run.project.files.is_empty() { vec![PathBuf::from("build.rs")] } else { run.project.files };
        files.iter().for_each(|file| println!("cargo::rerun-if-changed={}", file.display()));
        let changes =
            output::plan_files(&folder, BTreeMap::from([(format!("{}.rs", self.name.replace('-', "_")), text)]))?;
        output::apply(&changes)?;
        Ok(Report { changes, notes: run.notes })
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
        let home = self.checkout.clone().unwrap_or_default();
        let folder = self.out_dir.clone().unwrap_or_else(|| home.join(DEFAULT_OUT));
        let is_checked_in =
            run.project.own("runtime/Cargo.toml").is_some() && output::is_same_folder(&folder, &home.join(DEFAULT_OUT));
        let runtime = match &self.runtime {
            Some(path) if !path.join("Cargo.toml").is_file() => {
                return Err(Error::environment(format!("{} is not the folder of mtconnect-runtime", path.display())));
            }
            Some(path) => Some(std::path::absolute(path).map_err(|error| Error::io("find", path, &error))?),
            None => is_checked_in.then(|| PathBuf::from("../runtime")),
        };
        let package = emit::Package {
            name: &self.name,
            runtime: runtime.as_deref(),
            is_own_workspace: !is_checked_in && output::is_in_foreign_workspace(&folder),
            has_doctests: self.name == DEFAULT_NAME && run.overlay.is_covered_by(&model),
        };
        let mut changes =
            output::plan_folder(&folder, emit::package(&api, &model, &run.templates, &package, &mut run.notes)?)?;
        if is_checked_in {
            changes.extend(output::plan_files(&home.join("docs"), emit::pages(&api))?);
        }
        Ok(Report { changes, notes: run.notes })
    }

    /// Adds the sources' releases to `model/snapshot.xmi` in the checkout, or else in the current
    /// folder, replacing those that it has already.
    pub fn import(&self) -> Result<Report> {
        let mut run = Run::new(self)?;
        let is_first = run.project.own(OVERLAYS[0]).is_some() && run.project.own(SNAPSHOT).is_none();
        let mut model = if is_first { Model::default() } else { run.snapshot()? };
        run.add(&self.sources, &mut model, true)?;
        let foreign = |schema: &&crate::model::Schema| {
            schema.elements.keys().any(|name| name.contains(':'))
                || !schema.namespace.starts_with(&run.overlay.document.namespace)
        };
        if model.schemas.values().find(foreign).is_some() {
            return Err(Error::input(
                "the sources",
                "the snapshot holds only official releases; give a vendor's schema to `generate --extend`",
            ));
        }
        model.prose.clear();
        // An overlay entry that the new release outdates must not stand in the way of importing it.
        if let Err(error) = run.api(&model) {
            run.notes.push(format!("`generate` will fail until this is mended: {error}"));
        }
        let path = self.checkout.clone().unwrap_or_default().join(SNAPSHOT);
        let changes: Vec<Change> = Change::between(path, Some(snapshot::write(&model)?))?.into_iter().collect();
        output::apply(&changes)?;
        Ok(Report { changes, notes: run.notes })
    }

    /// The reconciled model as text, one line for each fact.
    pub fn describe(&self) -> Result<String> {
        let mut run = Run::new(self)?;
        let model = run.model(&self.sources, self.extends)?;
        Ok(report::dump(&run.api(&model)?))
    }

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
        let (before, after) = (side(old)?, side(new)?);
        let title =
            |side: &str| Path::new(side).file_name().map_or(side.into(), |name| name.to_string_lossy().into_owned());
        Ok(report::diff((&title(old), &before.0, before.1), (&title(new), &after.0, after.1), format))
    }

    /// Where the sources disagree with each other, and which of that the overlay settles.
    pub fn audit(&self) -> Result<String> {
        let mut run = Run::new(self)?;
        let model = run.model(&self.sources, self.extends)?;
        let unpatched = reconcile::unpatched(&model, &run.overlay, &run.templates.reserved_names())?;
        Ok(report::audit(&unpatched, &run.api(&model)?, model.design.as_ref().map(|design| design.release())))
    }
}

/// The inputs of one run.
struct Run {
    project: Project,
    overlay: Overlay,
    templates: Templates,
    source_limit: usize,
    notes: Vec<String>,
}

impl Run {
    fn new(config: &Config) -> Result<Self> {
        emit::check_crate_name(&config.name)?;
        let (mut project, mut overlay) =
            (Project { root: config.checkout.clone(), files: Vec::new() }, Overlay::default());
        for path in OVERLAYS {
            overlay.add(path, &project.read(path)?, false)?;
        }
        for path in &config.overlays {
            overlay.add(&path.display().to_string(), &project.read_file(path)?, true)?;
        }
        let templates = Templates {
            manifest: project.read("templates/manifest.toml")?,
            root: project.read("templates/root.rs")?,
            helpers: project.helpers()?,
        };
        Ok(Self { project, overlay, templates, source_limit: config.source_limit, notes: Vec::new() })
    }

    fn snapshot(&mut self) -> Result<Model> {
        read::snapshot(&self.project.read(SNAPSHOT)?, SNAPSHOT, &self.overlay)
    }

    fn add(&mut self, sources: &[PathBuf], model: &mut Model, extends: bool) -> Result<Vec<Release>> {
        let overlay = &self.overlay;
        let mut reader = Reader { overlay, limit: self.source_limit, extends, files: Vec::new(), notes: Vec::new() };
        let added = reader.add(sources, model, &|| read::snapshot(Project::bundled(SNAPSHOT), SNAPSHOT, overlay))?;
        self.project.files.extend(reader.files);
        self.notes.extend(reader.notes);
        Ok(added)
    }

    fn model(&mut self, sources: &[PathBuf], extends: bool) -> Result<Model> {
        let mut model = if extends || sources.is_empty() { self.snapshot()? } else { Model::default() };
        self.add(sources, &mut model, extends)?;
        Ok(model)
    }

    fn api(&mut self, model: &Model) -> Result<Api> {
        let api = reconcile::reconcile(model, &self.overlay, &self.templates.reserved_names())?;
        self.notes.extend(api.gaps.iter().cloned());
        Ok(api)
    }
}
