//! Groups and enumerations.

use super::claims::{Claim, View};
use super::class::Narrowing;
use super::types::{Label, Type};
use crate::model::ReleaseSet;
use crate::overlay::Scope;

/// Elements that stand in for each other. A group of measurements has a class of its own name.
#[derive(Debug, Clone, Default)]
pub struct Group {
    pub label: Label,
    pub package: String,
    pub views: Vec<View>,
    pub members: Vec<Member>,
    pub scope: Option<Scope>,
    pub peers: Vec<String>,
    pub tolerated: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub struct Enumeration {
    pub label: Label,
    pub package: String,
    pub views: Vec<View>,
    pub literals: Vec<Member>,
    pub is_extensible: bool,
    /// The releases that take no vendor's value, although others do.
    pub closed: ReleaseSet,
    /// Its Rust type holds any text.
    pub is_open: bool,
    /// The rule that a value breaks which is not listed.
    pub unknown: Option<String>,
    /// What its first source calls it.
    pub source_name: String,
    /// The path to the module that has its Rust type, from the root of the crate, if that is
    /// another document's.
    pub lender: Option<String>,
}

/// A member of a group, or a literal.
#[derive(Debug, Clone)]
pub struct Member {
    pub label: Label,
    /// As it is written.
    pub text: String,
    pub ty: Type,
    pub claims: Vec<Claim>,
    pub releases: ReleaseSet,
    pub deprecated: ReleaseSet,
    /// Other names, each with the releases whose XSD uses it.
    pub spellings: Vec<(String, ReleaseSet)>,
    pub restriction: Option<String>,
    pub narrowings: Vec<Narrowing>,
    /// An empty one says that the standard gives none.
    pub code: Option<String>,
    pub units: Option<String>,
    pub category: Option<String>,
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
            category: None,
        }
    }

    pub fn stated_code(&self) -> Option<&str> {
        self.code.as_deref().filter(|code| !code.is_empty())
    }

    pub fn stated_units(&self) -> Option<&str> {
        self.units.as_deref().filter(|units| !units.is_empty())
    }
}
