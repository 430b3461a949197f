//! The types that a field can have, and the label that names and documents each part of the IR.

use crate::overlay::Origin;

/// The name and the documentation of a type, a field or a member.
#[derive(Debug, Clone, Default)]
pub struct Label {
    /// The final name, if this labels a type. Otherwise it is a list of words, which the emitter
    /// converts to Rust's case.
    pub name: String,
    /// The names that the thing had before patches renamed it. A doc sentence may be keyed by one.
    pub former_names: Vec<String>,
    /// The file and the line of the patch that gave the thing its name, if there is one.
    pub renamed_at: Option<String>,
    pub doc: String,
    /// The keys under which the sources' own descriptions of this thing are found.
    pub prose_keys: Vec<String>,
}

impl Label {
    /// Gives the thing the name that the patch at `origin` asks for.
    pub fn rename(&mut self, name: &str, origin: &Origin) {
        let former = std::mem::replace(&mut self.name, name.to_owned());
        self.former_names.push(former);
        self.renamed_at = Some(origin.place.clone());
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Text,
    Boolean,
    Integer,
    Unsigned,
    Float,
    Timestamp,
    Indices,
    Markup,
    Element,
}

impl Scalar {
    pub const NAMES: [(&'static str, Self); 9] = [
        ("text", Self::Text),
        ("boolean", Self::Boolean),
        ("integer", Self::Integer),
        ("unsigned", Self::Unsigned),
        ("float", Self::Float),
        ("timestamp", Self::Timestamp),
        ("indices", Self::Indices),
        ("markup", Self::Markup),
        ("element", Self::Element),
    ];
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Scalar(Scalar),
    Enumeration(String),
    Class(String),
    Group(String),
}

impl Type {
    /// The name of the type if it is generated, or `None` for a scalar.
    pub fn name(&self) -> Option<&String> {
        match self {
            Self::Scalar(_) => None,
            Self::Enumeration(name) | Self::Class(name) | Self::Group(name) => Some(name),
        }
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let scalar = || {
            Scalar::NAMES
                .iter()
                .find(|(_, scalar)| *self == Self::Scalar(*scalar))
                .map_or("", |(name, _)| name)
        };
        f.write_str(self.name().map_or_else(scalar, String::as_str))
    }
}
