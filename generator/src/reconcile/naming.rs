//! Gives each type its name.

use std::collections::{BTreeMap, BTreeSet};

use heck::{ToShoutySnakeCase, ToUpperCamelCase};

use super::context::Context;
use super::shape::Shape;
use crate::error::{Error, Result};

/// The overlay's name, else the oldest source's without its suffix. Vendors choose last.
pub fn name_sets(
    shapes: &[Shape],
    members: &BTreeMap<usize, Vec<usize>>,
    reserved: &BTreeSet<String>,
    context: Context<'_>,
) -> Result<BTreeMap<usize, String>> {
    let mut names: BTreeMap<usize, String> = BTreeMap::new();
    let mut taken: BTreeSet<String> = reserved.iter().map(|name| name.to_shouty_snake_case()).collect();
    taken.extend(
        context
            .overlay
            .families
            .iter()
            .flat_map(|family| [family.name.clone(), format!("{}Kind", family.name)])
            .map(|name| name.to_shouty_snake_case()),
    );
    for (set, indices) in members {
        let pinned = context
            .overlay
            .names
            .iter()
            .rfind(|entry| indices.iter().any(|index| entry.1.contains(&shapes[*index].name)));
        match (shapes[*set].family, pinned) {
            (Some(family), _) => {
                names.insert(*set, context.overlay.families[family].name.clone());
            }
            (None, Some(entry)) if !taken.insert(entry.0.to_shouty_snake_case()) => {
                return Err(Error::input(&entry.origin.place, format!("the name `{}` is taken", entry.0)));
            }
            (None, Some(entry)) => {
                names.insert(*set, entry.0.clone());
            }
            (None, None) => {}
        }
    }
    let mut unnamed: Vec<usize> = members.keys().copied().filter(|set| !names.contains_key(set)).collect();
    unnamed.sort_by_key(|set| shapes[*set].name.contains(':'));
    for set in unnamed {
        let whole = shapes[set]
            .name
            .rsplit(':')
            .next()
            .unwrap_or_default()
            .replace(|c: char| !c.is_ascii_alphanumeric(), " ")
            .to_upper_camel_case();
        let whole = if whole.starts_with(|c: char| c.is_ascii_alphabetic()) { whole } else { format!("Type{whole}") };
        let short = whole
            .strip_suffix("Enum")
            .or(whole.strip_suffix("Type"))
            .filter(|short| !short.is_empty())
            .unwrap_or(&whole);
        let mut candidates = [short.to_owned(), whole.clone(), format!("{short}Type")]
            .into_iter()
            .chain((2..).map(|number| format!("{short}{number}")));
        names.insert(set, candidates.find(|name| taken.insert(name.to_shouty_snake_case())).unwrap_or_default());
    }
    Ok(names)
}
