//! The groups and the enumerations of the IR.

use super::claims::{Claim, SourceView};
use super::class::Narrowing;
use super::types::{Label, Type};
use crate::model::ReleaseSet;
use crate::overlay::Property;
use crate::overlay::Scope;

/// A set of elements that may replace each other, such as an XSD substitution group. It becomes a
/// Rust enum. A group of measurements also has a class of the same name.
#[derive(Debug, Clone, Default)]
pub struct Group {
    pub label: Label,
    pub package: String,
    pub views: Vec<SourceView>,
    pub members: Vec<Member>,
    /// What the members measure, if this is a group of measurements.
    pub scope: Option<Scope>,
    /// The names of other groups of measurements whose members are often put here by mistake. A
    /// finding can then say where such an element belongs.
    pub peers: Vec<String>,
    /// The names of elements that no release allows here, but that the overlay says to tolerate.
    pub tolerated: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub struct Enumeration {
    pub label: Label,
    pub package: String,
    pub views: Vec<SourceView>,
    pub literals: Vec<Member>,
    pub is_extensible: bool,
    /// The releases in which the sources admit vendors' values, whatever a patch says.
    pub extensible_in: ReleaseSet,
    /// The releases that accept no vendor's value, although other releases do.
    pub closed: ReleaseSet,
    /// Whether the Rust type can hold any text, and not only a vendor's prefixed value.
    pub is_open: bool,
    /// The id of the rule that an unlisted value breaks.
    pub unknown: Option<String>,
    /// The enumeration's name in the first source that defines it.
    pub source_name: String,
    /// The path, from the crate's root, of the module that defines the Rust type. It is set only if
    /// the type belongs to the document that this one builds on.
    pub base: Option<String>,
}

/// A member of a group, or a literal of an enumeration. Both become enum variants. A literal leaves
/// the fields about elements and measurements unset.
#[derive(Debug, Clone)]
pub struct Member {
    pub label: Label,
    /// The element name or the literal, as documents write it.
    pub text: String,
    pub ty: Type,
    pub claims: Vec<Claim>,
    pub releases: ReleaseSet,
    pub deprecated: ReleaseSet,
    /// Other spellings of the name, each with the releases whose XSD uses it.
    pub spellings: Vec<(String, ReleaseSet)>,
    /// The name of the XSD simple type whose facets apply to the member's value.
    pub restriction: Option<String>,
    pub narrowings: Vec<Narrowing>,
    /// The ISO 13399 code of a measurement. `None` means that no source has given one yet, and an
    /// empty text means that the standard defines none. Use [`stated_code`](Self::stated_code) to
    /// treat both alike.
    pub code: Option<String>,
    pub units: Option<String>,
    /// The property of ISO 13399 that a measurement is taken from.
    pub property: Option<Property>,
    pub category: Option<String>,
    /// The namespace of a literal that a vendor's schema declares.
    pub namespace: Option<String>,
}

impl Member {
    pub fn new(text: &str, ty: Type) -> Self {
        let label = Label {
            name: text.to_owned(),
            ..Label::default()
        };
        Self {
            label,
            text: text.to_owned(),
            ty,
            claims: Vec::new(),
            releases: ReleaseSet::NONE,
            deprecated: ReleaseSet::NONE,
            spellings: Vec::new(),
            restriction: None,
            narrowings: Vec::new(),
            code: None,
            units: None,
            property: None,
            category: None,
            namespace: None,
        }
    }

    pub fn stated_code(&self) -> Option<&str> {
        self.code.as_deref().filter(|code| !code.is_empty())
    }

    pub fn stated_units(&self) -> Option<&str> {
        self.units.as_deref().filter(|units| !units.is_empty())
    }
}
