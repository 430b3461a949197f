//! The types that a field can have, and what every named thing has.

/// What every type and member has for its readers.
#[derive(Debug, Clone, Default)]
pub struct Label {
    /// For a type its final name; for a member, words that the emitter puts into Rust's case.
    pub name: String,
    pub doc: String,
    /// Where the sources may have prose about it.
    pub prose_keys: Vec<String>,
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
    /// The name of a type that is generated.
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
