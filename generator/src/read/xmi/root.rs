//! Finds the class of the document.

use std::collections::BTreeSet;

use super::index::{Index, reference};
use crate::tree::ElementExt;

/// The class of that name, else the first with properties that nothing refers to.
pub fn find_root(index: &Index<'_>, name: &str) -> Option<usize> {
    let has_properties = |entry: &usize| {
        index.entries[*entry].kind() == "Class"
            && index.entries[*entry]
                .element
                .named("ownedAttribute")
                .next()
                .is_some()
    };
    let classes = || (0..index.entries.len()).filter(has_properties);
    classes()
        .find(|entry| index.entries[*entry].name() == name)
        .or_else(|| {
            let children = index
                .entries
                .iter()
                .flat_map(|entry| entry.element.elements());
            // An unnamed property is an association's end that points back to the owner.
            let used: BTreeSet<usize> = children
                .filter(|child| child.name != "ownedAttribute" || child.get("name").is_some())
                .filter_map(|child| {
                    index.find(reference(child, "type").or(reference(child, "general"))?)
                })
                .collect();
            classes().find(|entry| {
                !used.contains(entry)
                    && index.entries[*entry]
                        .element
                        .named("generalization")
                        .next()
                        .is_none()
            })
        })
}
