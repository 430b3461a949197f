//! Items that are written ahead of the document around them.
//!
//! A large document is converted in two steps. Each item is written as it is read, and its text is
//! set aside. The rest of the document is written last, with a placeholder for each run of items.

use std::collections::HashMap;

use crate::schema::class::{Class, Field};
use crate::schema::field_index::FieldIndex;
use crate::value::raw::Element;

/// Stands on both sides of a run's number in a placeholder. XML cannot hold this character, and JSON
/// escapes it, so it occurs nowhere else in the output.
pub const PLACEHOLDER_MARK: char = '\u{1}';

/// A list of items, and where it is in its document.
#[derive(Clone)]
pub struct ListContext {
    /// The class that has the list.
    pub owner: &'static Class,
    pub field: FieldIndex,
    /// The elements around the items, from the root to the wrapper. Each has only its name and its
    /// namespace declarations.
    pub ancestors: Vec<Element>,
    /// The path of the wrapper, as findings give it.
    pub path: String,
}

/// What decides the place and the layout of an item's text.
pub struct ItemLayout {
    /// The name that JSON version 2 groups the item under. It is empty for the other formats.
    pub group: String,
    /// Whether indented JSON has the item on one line.
    pub is_flat: bool,
}

/// A *run* is one or more items of a list that follow each other in the output.
pub struct Run {
    /// The number in its placeholder.
    pub number: usize,
    pub layout: ItemLayout,
}

impl Run {
    pub fn placeholder(&self) -> String {
        format!("{PLACEHOLDER_MARK}{}{PLACEHOLDER_MARK}", self.number)
    }
}

/// The runs of a document, for its writer to take as it comes to each list.
#[derive(Default)]
pub struct Runs {
    /// The key is the name of the list's field, and the index of its owner among all owners.
    by_list: HashMap<(&'static str, usize), Vec<Run>>,
    /// For each field, how many owners the writer has passed.
    owners_passed: HashMap<&'static str, usize>,
}

impl Runs {
    pub fn insert(&mut self, field: &'static Field, owner_index: usize, runs: Vec<Run>) {
        self.by_list.insert((field.name, owner_index), runs);
    }

    /// The runs that the next owner has in `field`. A writer calls this once for each owner, in the
    /// order of the document.
    pub fn take_next(&mut self, field: &'static Field) -> Vec<Run> {
        if self.by_list.is_empty() {
            return Vec::new();
        }
        let owner_index = self.owners_passed.entry(field.name).or_default();
        let runs = self.by_list.remove(&(field.name, *owner_index));
        *owner_index += 1;
        runs.unwrap_or_default()
    }

    /// As [`take_next`](Self::take_next) for a list below the root. Any other field has no runs.
    #[inline]
    pub fn take_next_nested(&mut self, field: &'static Field) -> Vec<Run> {
        if field.is_streamed {
            self.take_next(field)
        } else {
            Vec::new()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.by_list.is_empty()
    }
}
