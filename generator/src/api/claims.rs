//! What each source says, kept beside what is made of it.

use super::form::Form;
use super::types::Type;
use crate::model::ReleaseSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Sysml,
    Xsd,
}

/// A *claim* is what one source says about a field, a member or a literal.
#[derive(Debug, Clone)]
pub struct Claim {
    pub source: Source,
    /// Which of the owner's views it is in.
    pub view: usize,
    pub releases: ReleaseSet,
    pub form: Form,
    pub min: u32,
    pub max: u32,
    /// Its wrapper may not be empty.
    pub is_filled: bool,
    /// Text that may be empty, and so says nothing about being required.
    pub is_neutral: bool,
    /// Another source has a form of that name which no type can share with this one.
    pub is_set_apart: bool,
    pub ty: Type,
    /// The XSD's type, where it admits less than `ty` does.
    pub restriction: Option<String>,
    /// For a list in one text, the most members.
    pub list: Option<u32>,
    pub fixed: Option<String>,
    /// What an empty element stands for.
    pub default: Option<String>,
    pub is_nillable: bool,
    /// Its place in the order of an XSD's sequence; 0 where there is none.
    pub rank: u16,
    /// Its place in its source.
    pub index: usize,
}

/// A type's *view* is what is kept of one source's shape of it. Each claim belongs to one.
#[derive(Debug, Clone, Default)]
pub struct View {
    pub source: Option<Source>,
    pub releases: ReleaseSet,
    /// It is the SysML base of a class that SysML lacks, and says nothing about what it omits.
    pub is_partial: bool,
    /// The classes that it is used in.
    pub parents: Vec<String>,
    /// The index of the member that foreign elements come before.
    pub extensions_before: Option<usize>,
    pub choices: Vec<Choice>,
    pub subtypes: Vec<Subtype>,
}

/// A type that an element may name by `xsi:type`. Its own fields are optional ones of its base.
#[derive(Debug, Clone)]
pub struct Subtype {
    pub name: String,
    /// The key of each field that it adds, and whether it requires that.
    pub fields: Vec<(String, bool)>,
}

/// A choice between single elements.
#[derive(Debug, Clone, PartialEq)]
pub struct Choice {
    pub is_required: bool,
    /// The keys of their fields.
    pub keys: Vec<String>,
}
