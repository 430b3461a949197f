//! What each source says about a type. The IR keeps this beside the reconciled result, so that
//! `audit` can show where the sources disagree.

use super::form::Form;
use super::types::Type;
use crate::model::ReleaseSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Sysml,
    Xsd,
}

/// A *claim* is what one source says about a field, a member of a group or a literal.
#[derive(Debug, Clone)]
pub struct Claim {
    pub source: Source,
    /// The index of the [`SourceView`] that this claim belongs to, among the views of the owning type.
    pub view: usize,
    pub releases: ReleaseSet,
    pub form: Form,
    pub min: u32,
    pub max: u32,
    /// Whether the wrapper element must have at least one child.
    pub is_filled: bool,
    /// Whether the claim is for text that may be empty. Such a claim makes the field neither
    /// required nor optional.
    pub is_neutral: bool,
    /// Whether another source uses the same name for something so different that the two need
    /// separate Rust fields.
    pub is_set_apart: bool,
    pub ty: Type,
    /// The name of the XSD's simple type, if that type admits fewer values than `ty` does.
    pub restriction: Option<String>,
    /// The greatest number of values, if the value is a list written as one text.
    pub list: Option<u32>,
    pub fixed: Option<String>,
    /// The value that an empty element stands for.
    pub default: Option<String>,
    pub is_nillable: bool,
    /// The position in the XSD's sequence, counted from 1. It is 0 if the order is free.
    pub rank: u16,
    /// The position among the type's fields, in the order in which the source declares them.
    pub index: usize,
}

/// One source's definition of a type, without its fields. The fields are [`Claim`]s that refer to
/// the view by index.
#[derive(Debug, Clone, Default)]
pub struct SourceView {
    pub source: Option<Source>,
    pub releases: ReleaseSet,
    /// Whether SysML lacks this class, so that the view was taken from the class's SysML base. A
    /// field that is missing from such a view may still be legal.
    pub is_partial: bool,
    /// The names of the classes that contain the type in this source.
    pub parents: Vec<String>,
    /// The index of the field before which the source allows foreign elements.
    pub extensions_before: Option<usize>,
    pub choices: Vec<Choice>,
    pub subtypes: Vec<Subtype>,
}

/// A type that an element may select with `xsi:type`. The fields that it adds become optional
/// fields of the base class.
#[derive(Debug, Clone)]
pub struct Subtype {
    pub name: String,
    /// The key of each field that the subtype adds, and whether the subtype requires that field.
    pub fields: Vec<(String, bool)>,
}

/// An XSD `choice` whose alternatives are single elements.
#[derive(Debug, Clone, PartialEq)]
pub struct Choice {
    pub is_required: bool,
    /// The keys of the alternatives' fields.
    pub keys: Vec<String>,
}
