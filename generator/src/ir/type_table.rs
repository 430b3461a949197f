//! The facts about each type of data item, such as its category and its units.

use std::collections::{BTreeMap, BTreeSet};

use super::inspection::RepresentationRow;
use crate::model::ReleaseSet;
use crate::overlay::ValueKind;

pub struct TypeTable {
    /// The name of the enum of types. Its literals correspond to `rows`, in the same order.
    pub types: String,
    /// The name of the enum of categories.
    pub category: String,
    /// How a word of a type is written in an element's name, where that is not just the capitalised
    /// word.
    pub words: BTreeMap<String, String>,
    pub rows: Vec<TypeRow>,
    /// The category literals for samples, events and conditions, in that order.
    pub categories: Vec<String>,
    /// The value that any observation may have in place of a real one.
    pub unavailable: String,
    pub representations: Vec<RepresentationRow>,
}

pub struct TypeRow {
    pub element: String,
    /// A misspelling of the element's name that some XSDs use.
    pub misprint: Option<String>,
    pub category: String,
    /// Whether the sources disagree about the type's category.
    pub is_either: bool,
    pub value: ValueKind,
    /// The releases whose XSD accepts more than the kind of value in `value`.
    pub wider_in: ReleaseSet,
    pub units: Option<String>,
    pub vocabulary: Option<String>,
    /// The attributes that a vendor declares for the type's elements.
    pub vendors_attributes: BTreeSet<String>,
    /// The subtypes of the type, or `None` if no source lists them.
    pub sub_types: Option<Vec<SubTypeRow>>,
}

pub struct SubTypeRow {
    pub name: String,
    pub vocabulary: Option<String>,
}
