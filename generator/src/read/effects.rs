//! Keeps track of the declarations in XSDs that have no effect on the output.
//!
//! One XSD may be read for several documents. A declaration has no effect only if none of them uses
//! it, so the notes are made after all have been read.

use std::collections::BTreeMap;

/// The greatest number of declarations that a note names.
const MOST_NAMED: usize = 8;

/// What a declaration amounts to in the output. A greater value means more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    /// The declaration is a global element that no field holds. The profile `xsd` still checks it
    /// where an element may have any content.
    GrammarOnly,
    Full,
}

/// The effect of each top-level declaration, by the name of its source and then by a description
/// such as "the type `Gauge`".
#[derive(Default)]
pub struct Effects(BTreeMap<String, BTreeMap<String, Effect>>);

impl Effects {
    pub fn record(&mut self, source: &str, declarations: Vec<(String, Effect)>) {
        let known = self.0.entry(source.to_owned()).or_default();
        for (declaration, effect) in declarations {
            let greatest = known.entry(declaration).or_insert(effect);
            *greatest = effect.max(*greatest);
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes: Vec<String> = Vec::new();
        for (source, declarations) in &self.0 {
            for (effect, outcome) in [
                (
                    Effect::GrammarOnly,
                    "no type is generated, and only the profile `xsd` checks it",
                ),
                (Effect::None, "this has no effect"),
            ] {
                let having = declarations.iter().filter(|(_, actual)| **actual == effect);
                let names: Vec<&str> = having.map(|(name, _)| name.as_str()).collect();
                if !names.is_empty() {
                    notes.push(format!(
                        "{source}: nothing in the document uses {}, so {outcome}",
                        listed(&names)
                    ));
                }
            }
        }
        notes
    }
}

fn listed(names: &[&str]) -> String {
    match names.split_at_checked(MOST_NAMED) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
