//! Finds the class that stands for the document.

use std::collections::BTreeSet;

use super::index::{Index, reference};
use crate::error::Result;
use crate::read::root::Root;
use crate::tree::ElementExt;

/// Finds the root class. A class is a likely root if it has properties and no parent, and nothing
/// refers to it.
pub fn find_root(index: &Index<'_>, root: Root<'_>) -> Result<usize> {
    let has =
        |entry: usize, child: &str| index.entries[entry].element.named(child).next().is_some();
    let is_class =
        |entry: &usize| index.entries[*entry].kind() == "Class" && has(*entry, "ownedAttribute");
    let classes: Vec<usize> = (0..index.entries.len()).filter(is_class).collect();
    let used = used_entries(index);
    let is_likely = |entry: &&usize| !used.contains(*entry) && !has(**entry, "generalization");
    let name = |entry: &usize| index.entries[*entry].name();
    let all: Vec<&str> = classes.iter().map(name).collect();
    let likely: Vec<&str> = classes.iter().filter(is_likely).map(name).collect();
    let chosen = root
        .choose("classes", &all, &likely)
        .map_err(|cause| index.tree.error(&index.tree.root, cause))?;
    Ok(classes[all
        .iter()
        .position(|name| *name == chosen)
        .unwrap_or_default()])
}

fn used_entries(index: &Index<'_>) -> BTreeSet<usize> {
    let children = index
        .entries
        .iter()
        .flat_map(|entry| entry.element.elements());
    // An unnamed property is the end of an association that points back to the owner.
    children
        .filter(|child| child.name != "ownedAttribute" || child.get("name").is_some())
        .filter_map(|child| index.find(reference(child, "type").or(reference(child, "general"))?))
        .collect()
}
