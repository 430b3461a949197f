//! What is known of each type of observation.

use std::collections::BTreeMap;

use super::inspection::RepresentationRow;
use crate::model::ReleaseSet;
use crate::overlay::ValueKind;

pub struct TypeTable {
    /// The enum that has a literal for each row, in their order.
    pub types: String,
    /// The enum of the categories.
    pub category: String,
    /// The words of a type that its element does not merely capitalise.
    pub words: BTreeMap<String, String>,
    pub rows: Vec<TypeRow>,
    /// The literals of the categories of samples, of events and of conditions.
    pub categories: Vec<String>,
    /// The value that any observation may have.
    pub unavailable: String,
    pub representations: Vec<RepresentationRow>,
}

pub struct TypeRow {
    pub element: String,
    /// What some XSDs call its element.
    pub misprint: Option<String>,
    pub category: String,
    /// Some source gives it another category.
    pub is_either: bool,
    pub value: ValueKind,
    /// The releases whose XSD takes more than that kind of value.
    pub loose: ReleaseSet,
    pub units: Option<String>,
    pub vocabulary: Option<String>,
    /// `None` where no source says which it has.
    pub sub_types: Option<Vec<SubTypeRow>>,
}

pub struct SubTypeRow {
    pub name: String,
    pub vocabulary: Option<String>,
}
