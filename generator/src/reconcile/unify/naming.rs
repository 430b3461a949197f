//! Gives each type its name.

use std::collections::{BTreeMap, BTreeSet};

use heck::{ToShoutySnakeCase, ToUpperCamelCase};

use crate::error::{Error, Result};
use crate::overlay::{Entry, Naming, Overlay};
use crate::reconcile::context::Context;
use crate::reconcile::lower::shape::Shape;

/// Names each set of shapes. The name is the overlay's if it has one, and otherwise the oldest
/// source's name without its suffix. Vendors' types are named last, so that they never take a
/// standard type's name.
pub fn name_sets(
    shapes: &[Shape],
    members: &BTreeMap<usize, Vec<usize>>,
    reserved: &BTreeSet<String>,
    context: Context<'_>,
) -> Result<BTreeMap<usize, String>> {
    let overlay = context.overlay;
    let mut taken = Taken::default();
    for name in reserved {
        taken.take(name);
    }
    for family in &overlay.families {
        taken.take(&family.name);
        taken.take(&format!("{}Kind", family.name));
    }
    let mut names: BTreeMap<usize, String> = BTreeMap::new();
    let mut unnamed: Vec<usize> = Vec::new();
    for (set, indices) in members {
        let is_for_set = |entry: &&Entry<Naming>| {
            indices
                .iter()
                .any(|index| entry.sources.contains(&shapes[*index].name))
        };
        if let Some(family) = shapes[*set].family {
            names.insert(*set, overlay.families[family].name.clone());
        } else if let Some(entry) = overlay.names.iter().rfind(is_for_set) {
            if !taken.take(&entry.name) {
                return Err(Error::input(
                    &entry.origin.place,
                    format!("the name `{}` is taken", entry.name),
                ));
            }
            names.insert(*set, entry.name.clone());
        } else {
            unnamed.push(*set);
        }
    }
    unnamed.sort_by_key(|set| shapes[*set].name.contains(':'));
    for set in unnamed {
        let name = candidates(&shapes[set].name).find(|name| taken.take(name));
        names.insert(set, name.unwrap_or_default());
    }
    Ok(names)
}

/// Returns the names that the type of a `[names]` entry might have had without that entry.
pub fn names_without(renaming: &Naming, overlay: &Overlay) -> Vec<String> {
    let is_for_same_type = |other: &&Entry<Naming>| {
        let mut sources = other.sources.iter();
        other.name != renaming.name && sources.any(|source| renaming.sources.contains(source))
    };
    let given = overlay.names.iter().rev().filter(is_for_same_type);
    let derived = renaming
        .sources
        .iter()
        .filter_map(|source| candidates(source).next());
    given
        .map(|other| other.name.clone())
        .chain(derived)
        .collect()
}

/// The names that are in use. They are compared in the case that tables use, in which `QIFPlan` and
/// `QifPlan` are the same.
#[derive(Default)]
struct Taken(BTreeSet<String>);

impl Taken {
    /// Marks a name as used. Returns false if it was in use already.
    fn take(&mut self, name: &str) -> bool {
        self.0.insert(name.to_shouty_snake_case())
    }
}

/// Iterates over the Rust names that a source's type could get, best first.
fn candidates(source_name: &str) -> impl Iterator<Item = String> {
    let local = source_name.rsplit(':').next().unwrap_or_default();
    let mut whole = local
        .replace(|c: char| !c.is_ascii_alphanumeric(), " ")
        .to_upper_camel_case();
    if !whole.starts_with(|c: char| c.is_ascii_alphabetic()) {
        whole.insert_str(0, "Type");
    }
    let stem = whole.strip_suffix("Enum").or(whole.strip_suffix("Type"));
    let short = stem
        .filter(|stem| !stem.is_empty())
        .unwrap_or(&whole)
        .to_owned();
    let worded = [short.clone(), whole, format!("{short}Type")];
    worded
        .into_iter()
        .chain((2..).map(move |number| format!("{short}{number}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first(source_name: &str, count: usize) -> Vec<String> {
        candidates(source_name).take(count).collect()
    }

    #[test]
    fn a_suffix_comes_back_only_when_the_short_name_is_taken() {
        assert_eq!(
            first("acme:gauge_kind-Enum", 4),
            ["GaugeKind", "GaugeKindEnum", "GaugeKindType", "GaugeKind2"]
        );
    }

    #[test]
    fn every_source_name_gives_an_identifier() {
        assert_eq!(first("3DType", 1), ["Type3d"]);
        assert_eq!(first("Type", 1), ["Type"]);
        assert_eq!(first("", 1), ["Type"]);
    }

    #[test]
    fn names_that_differ_only_in_case_collide() {
        let mut taken = Taken::default();
        assert!(taken.take("QIFPlan"));
        assert!(!taken.take("QifPlan"));
    }
}
