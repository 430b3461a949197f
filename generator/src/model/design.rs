//! What a SysML model says about the classes that can be reached from its document class.

use std::collections::BTreeMap;

use super::Release;

#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    /// The releases that the SysML model mentions, oldest first. The last is the model's own
    /// release.
    pub releases: Vec<Release>,
    /// The path of the class that stands for the document.
    pub root: String,
    /// The classes by path. A path is the packages and the class's name, joined by `/`.
    pub classes: BTreeMap<String, Class>,
    pub enumerations: BTreeMap<String, Enumeration>,
}

impl Design {
    pub fn release(&self) -> Release {
        self.releases[self.releases.len() - 1]
    }

    /// Iterates over the class and its ancestors, nearest first.
    pub fn lineage<'a>(
        &'a self,
        path: &str,
    ) -> impl Iterator<Item = (&'a String, &'a Class)> + use<'a> {
        std::iter::successors(self.classes.get_key_value(path), |(_, class)| {
            self.classes.get_key_value(class.parent.as_ref()?)
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct History {
    /// The release that introduced the thing, or `None` if it came with its owner.
    pub introduced: Option<Release>,
    pub deprecated: Option<Release>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    pub name: String,
    pub package: Vec<String>,
    pub parent: Option<String>,
    pub is_abstract: bool,
    /// Whether the class has the stereotype `organizer`, which marks a component that only groups
    /// other components.
    pub is_organizer: bool,
    pub history: History,
    pub properties: Vec<Property>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Property {
    pub name: String,
    pub ty: Type,
    pub lower: u32,
    pub upper: u32,
    pub default: Option<String>,
    pub association: Option<Association>,
    pub history: History,
}

impl Property {
    pub fn association_name(&self) -> Option<&str> {
        let name = self.association.as_ref()?.name.as_str();
        (!name.is_empty()).then_some(name)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Association {
    pub name: String,
    /// The properties of the association itself, if it is an association class.
    pub properties: Vec<Property>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    Primitive(Primitive),
    Enumeration(String),
    Class(String),
    /// The name of a class from another part of the standard.
    External(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Primitive {
    String,
    Boolean,
    Integer,
    Unsigned,
    Float,
    DateTime,
}

impl Primitive {
    pub fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Boolean => "boolean",
            Self::Integer => "integer",
            Self::Unsigned => "uint64",
            Self::Float => "float",
            Self::DateTime => "datetime",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "string" => Self::String,
            "boolean" => Self::Boolean,
            "integer" => Self::Integer,
            "uint32" | "uint64" | "unlimitednatural" => Self::Unsigned,
            "float" | "double" | "real" => Self::Float,
            "datetime" => Self::DateTime,
            _ => return None,
        })
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Enumeration {
    pub parent: Option<String>,
    pub is_extensible: bool,
    pub literals: Vec<(String, History)>,
}
