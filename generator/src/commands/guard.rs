//! Keeps a newly imported release from breaking callers by accident.

use heck::ToSnakeCase;

use super::inputs::DocumentInputs;
use crate::emit::{Break, Surface};
use crate::error::{Error, Result};
use crate::ir::Ir;
use crate::model::{Model, Release};

/// The prefix of a line of the public API that stands for a helper template.
const HELPER: &str = "helper ";

impl DocumentInputs {
    /// Fails if the public API would break a program written against the releases that the overlay
    /// lists as `written_for`. A patch applies to the old and the new model alike, so a patch that
    /// states a field's type removes the break.
    pub fn refuse_breaks(&self, model: &Model, ir: &Ir) -> Result<()> {
        if model.has_given_sources || !self.overlay.is_covered_by(model) {
            return Ok(());
        }
        let written_for = &self.overlay.document.written_for_xsd;
        let is_known = |release: &Release| written_for.contains(&release.to_string());
        let mut breaks: Vec<Break> = Vec::new();
        if !model.schemas.keys().all(is_known) {
            let mut earlier = model.clone();
            earlier.retain_releases(|release| is_known(&release));
            // Overlay entries about the new release match nothing in the earlier model. This flag
            // keeps that from being an error.
            earlier.has_given_sources = true;
            breaks = self
                .surface(&earlier)?
                .breaks(&Surface::of(ir, &self.templates));
        }
        let mut lines: Vec<String> = Vec::new();
        // Helpers that would be dropped are reported by the next loop, which also says what they
        // need.
        for broken in breaks
            .iter()
            .filter(|broken| !broken.before.starts_with(HELPER))
        {
            lines.push(format!("  {broken}; {}", remedy(broken)));
        }
        for (helper, need) in self.templates.unmet_needs_of_model(ir) {
            let blame = self
                .patch_of(need)
                .map(|place| format!(", which the patch at {place} changes"));
            lines.push(format!(
                "  the helper `{helper}` needs `{need}`{}",
                blame.unwrap_or_default()
            ));
        }
        if lines.is_empty() {
            return Ok(());
        }
        let cause = format!("the crate would break its callers\n{}", lines.join("\n"));
        Err(Error::input(&self.overlay_path, cause))
    }

    /// Finds the user's patch that changes the field which a helper needs, and returns its file and
    /// line.
    fn patch_of(&self, need: &str) -> Option<&str> {
        let (overlay, need) = match (&self.base, need.split_once("::")) {
            (Some(reconciled), Some((module, rest)))
                if module == reconciled.inputs.document.name() =>
            {
                (&reconciled.inputs.overlay, rest)
            }
            _ => (&self.overlay, need),
        };
        let (class, field) = need.split(':').next()?.split_once('.')?;
        let is_the_field = |at: &String| {
            at.split_once('.')
                .is_some_and(|(owner, name)| owner == class && name.to_snake_case() == field)
        };
        let patch = overlay
            .patches
            .iter()
            .rfind(|patch| patch.origin.is_users && patch.at.iter().any(is_the_field))?;
        Some(&patch.origin.place)
    }
}

fn remedy(broken: &Break) -> String {
    if broken.is_loss_of_copy() {
        return format!(
            "the enum now takes vendors' values. A `[[patch]]` at \"{}\" with `extensible = false` keeps it as it is, and one with `extensible = true` accepts the change",
            broken.subject
        );
    }
    let is_field = broken.subject.contains('.');
    let (Some(after), true) = (&broken.after, is_field) else {
        return "this follows from a change of its fields or members, or needs an entry in `[names]` or `[[package]]`".to_owned();
    };
    let [keeps, accepts] = settings(&broken.before, after);
    format!(
        "a `[[patch]]` at \"{}\" with {keeps} keeps it, and one with {accepts}, and the new release as `legal`, accepts it",
        broken.subject
    )
}

/// Returns the keys of two patches: one that gives a field the declaration `before`, and one that
/// gives it the declaration `after`.
fn settings(before: &str, after: &str) -> [String; 2] {
    let [old, new] = [before, after].map(|declaration| {
        let ty = declaration.rsplit(": ").next().unwrap_or_default();
        let (container, value) = ty.split_once('<').unwrap_or(("", ty));
        (container, value.trim_end_matches('>'))
    });
    [(old, new), (new, old)].map(|((container, value), (other_container, other_value))| {
        let mut keys: Vec<String> = Vec::new();
        if value != other_value {
            keys.push(format!("`type = \"{}\"`", overlay_name(value)));
        }
        match (container, other_container) {
            _ if container == other_container => {}
            ("Vec", _) => keys.push("`max = \"many\"`".to_owned()),
            (_, "Vec") => keys.push("`max = 1`".to_owned()),
            ("Option", _) => keys.push("`presence = \"lenient\"`".to_owned()),
            _ => keys.push("`presence = \"essential\"`".to_owned()),
        }
        keys.join(" and ")
    })
}

fn overlay_name(rust_type: &str) -> &str {
    match rust_type {
        "String" => "text",
        "bool" => "boolean",
        "i64" => "integer",
        "u64" => "unsigned",
        "f64" => "float",
        "Timestamp" => "timestamp",
        "Indices" => "indices",
        "Markup" => "markup",
        "Element" => "element",
        generated => generated,
    }
}
