//! What a SysML model adds to a document whose structure otherwise comes from its XSDs alone.
//!
//! An addition counts only until the XSD of its release comes. That XSD then says how the thing is
//! really written, and the addition is dropped.

use super::Release;
use super::design::Primitive;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Addition {
    /// The release that introduces the thing.
    pub release: Release,
    /// The name of the SysML class that gets the thing, followed by the names of its ancestors.
    pub lineage: Vec<String>,
    pub thing: Added,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Added {
    /// The class itself is new, and is a kind of its ancestors, as `OutOfRange` is of `Error`.
    Kind,
    Property(AddedProperty),
    /// The property with this name is deprecated, so documents may leave it out.
    Deprecation(String),
    /// A new literal of the enumeration that is the type of a property.
    Literal {
        property: String,
        text: String,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct AddedProperty {
    pub name: String,
    /// The name of the property's association, if it has one.
    pub association: Option<String>,
    pub ty: AddedType,
    /// Whether the property may have several values.
    pub is_list: bool,
}

/// The type of an added property. An enumeration or a class is known by its name alone.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum AddedType {
    Primitive(Primitive),
    Enumeration(String),
    Class(String),
}
