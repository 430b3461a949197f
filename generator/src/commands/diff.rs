//! The `diff` command, which compares two releases or two sources.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::inputs::DocumentInputs;
use super::run::Run;
use crate::config::Config;
use crate::document::Document;
use crate::emit::{Break, Surface};
use crate::error::{Error, Result};
use crate::model::{Model, Release};
use crate::report::{self, DiffFormat, Section, Side};

impl Config {
    /// Returns what changed from `old` to `new`. Each of the two is a release in the snapshot, such
    /// as `2.5`, or the path of a source file. The report has a section for each
    /// [`document`](Self::document) that you have added.
    pub fn diff(&self, old: &str, new: &str, format: DiffFormat) -> Result<String> {
        let mut run = Run::new(self)?;
        let arguments = [old, new].map(|text| Argument::parse(text, &run));
        let mut documents: BTreeSet<Document> = self.documents.iter().copied().collect();
        if documents.is_empty() {
            let implied = arguments.iter().find_map(Argument::first_document);
            documents.insert(implied.unwrap_or(Document::Assets));
        }
        let mut sections: Vec<Section> = Vec::new();
        for document in documents {
            sections.push(compare(&mut run, document, &arguments)?);
        }
        // A document that cannot be compared is only remarked on, as long as another one can.
        let reasons: Option<Vec<&String>> = sections
            .iter()
            .map(|section| section.changes.as_ref().err())
            .collect();
        if let Some([reason, ..]) = reasons.as_deref() {
            return Err(Error::environment(*reason));
        }
        Ok(report::diff(
            &arguments.map(|argument| argument.title),
            &sections,
            format,
        ))
    }
}

/// One of the two arguments of the command.
struct Argument {
    /// What the report calls the argument.
    title: String,
    subject: Subject,
}

enum Subject {
    Release(Release),
    /// A SysML model, which describes all documents.
    Sysml(PathBuf),
    /// An XSD or a snapshot, with the documents that it describes.
    Schema(PathBuf, Vec<Document>),
}

impl Argument {
    /// Parses an argument. If a file of that name exists, the argument means the file, even if it
    /// looks like a release.
    fn parse(text: &str, run: &Run<'_>) -> Self {
        let path = Path::new(text);
        let subject = match text.parse() {
            Ok(release) if !path.is_file() => Subject::Release(release),
            _ => {
                let sorted = run.sort(&[path.to_owned()]);
                if sorted.models.is_empty() {
                    Subject::Schema(path.to_owned(), sorted.schemas.into_keys().collect())
                } else {
                    Subject::Sysml(path.to_owned())
                }
            }
        };
        let title = path
            .file_name()
            .map_or(text.into(), |name| name.to_string_lossy());
        Self {
            title: title.into_owned(),
            subject,
        }
    }

    fn is_release(&self) -> bool {
        matches!(self.subject, Subject::Release(_))
    }

    fn first_document(&self) -> Option<Document> {
        match &self.subject {
            Subject::Schema(_, documents) => documents.first().copied(),
            Subject::Release(_) | Subject::Sysml(_) => None,
        }
    }

    fn describes(&self, document: Document) -> bool {
        match &self.subject {
            Subject::Schema(_, documents) => documents.contains(&document),
            Subject::Release(_) | Subject::Sysml(_) => true,
        }
    }
}

/// Compares the two arguments in one document.
fn compare(run: &mut Run<'_>, document: Document, arguments: &[Argument; 2]) -> Result<Section> {
    if let Some(other) = arguments
        .iter()
        .find(|argument| !argument.describes(document))
    {
        let reason = format!("{} does not describe {document}", other.title);
        return Ok(Section::not_compared(document, reason));
    }
    let inputs = run.inputs_of(document)?;
    // When a source is compared with a release, the source is treated as if it had been imported.
    let is_on_snapshot = arguments.iter().any(Argument::is_release);
    let old = side(run, &inputs, &arguments[0], is_on_snapshot)?;
    let mut new = side(run, &inputs, &arguments[1], is_on_snapshot)?;
    for Side { ir, release, .. } in [&old, &new] {
        if ir.timeline.only(*release).is_empty() {
            let known = ir.timeline.describe(ir.timeline.all());
            let reason = format!("release {release} is not in the snapshot, which has {known}");
            return Ok(Section::not_compared(document, reason));
        }
    }
    let (without, with) = without_and_with(&old, &new);
    // Reconciled alone, the new source would give a renamed type a new Rust name. Together with the
    // old source it keeps the old name, as it would after an import.
    if !is_on_snapshot && old.release < new.release && old.model.design.is_none() {
        new.ir = inputs.reconcile(&with)?;
    }
    let breaks = breaks(&inputs, &without, &with)?;
    Ok(Section::comparing(document, &old, &new, &breaks))
}

/// Returns the model without the new side and the model with it. They are what a crate is generated
/// from before and after an import.
fn without_and_with(old: &Side, new: &Side) -> (Model, Model) {
    let mut without = old.model.clone();
    without.retain_releases(|release| release <= old.release);
    let mut with = without.clone();
    let added = new
        .model
        .schemas
        .range(old.release.min(new.release)..=new.release);
    let is_new = |release: &Release| *release > old.release || *release == new.release;
    for (release, schema) in added.filter(|(release, _)| is_new(release)) {
        with.schemas.insert(*release, schema.clone());
        with.provisional.remove(release);
        with.provisional.extend(new.model.provisional.get(release));
    }
    with.design = new.model.design.clone().or(with.design);
    with.catalog = new.model.catalog.clone().or(with.catalog);
    with.additions.clone_from(&new.model.additions);
    with.observed.extend(new.model.observed.clone());
    (without, with)
}

/// Returns what the crate of the model `without` has, and the crate of the model `with` changes.
///
/// A patch by which a maintainer accepts a break applies to both models, and would hide that break.
/// So the earlier crate is made as it was before such patches.
fn breaks(inputs: &DocumentInputs, without: &Model, with: &Model) -> Result<Vec<Break>> {
    let later = inputs.reconcile(with)?;
    let mut overlay = inputs.overlay.clone();
    if let Some(newest) = without.schemas.keys().next_back() {
        overlay
            .patches
            .retain(|patch| !patch.retypes_only_after(*newest));
    }
    let mut earlier = inputs.reconcile_with(&overlay, without)?;
    for (name, enumeration) in &mut earlier.enumerations {
        let is_opened = later
            .enumerations
            .get(name)
            .is_some_and(|later| !later.extensible_in.is_empty());
        if is_opened && enumeration.extensible_in.is_empty() {
            enumeration.is_extensible = false;
        }
    }
    Ok(Surface::of(&earlier, &inputs.templates).breaks(&Surface::of(&later, &inputs.templates)))
}

fn side(
    run: &mut Run<'_>,
    inputs: &DocumentInputs,
    argument: &Argument,
    is_on_snapshot: bool,
) -> Result<Side> {
    let document = inputs.document;
    // A SysML model alone is not enough for a document whose structure comes from the XSDs. It gets
    // the snapshot's XSDs up to its own release.
    let borrows_xsds = !is_on_snapshot
        && matches!(argument.subject, Subject::Sysml(_))
        && !inputs.overlay.takes_structure_from_sysml();
    let mut model = Model::default();
    let mut known: BTreeSet<Release> = BTreeSet::new();
    if is_on_snapshot {
        model = run.snapshot(document)?;
        known = run.releases_of_snapshots()?;
    } else if borrows_xsds {
        model.schemas = run.snapshot(document)?.schemas;
        model.has_given_sources = true;
    }
    let release = match &argument.subject {
        Subject::Release(release) => Some(*release),
        Subject::Sysml(path) | Subject::Schema(path, _) => {
            let added = run.add(
                document,
                std::slice::from_ref(path),
                &mut model,
                is_on_snapshot,
            )?;
            known.extend(&added);
            added.last().copied()
        }
    };
    if let (true, Some(last)) = (borrows_xsds, release) {
        model.retain_releases(|release| release <= last);
    }
    run.set_provisional(document, &mut model, &known);
    run.observe(document, &mut model)?;
    let ir = inputs.reconcile(&model)?;
    let release = release.unwrap_or(ir.timeline.newest());
    Ok(Side { model, ir, release })
}
