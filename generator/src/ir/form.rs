//! Where a field appears in XML, and under which name.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Position {
    Attribute,
    Text,
    Element,
    /// The value is the name of the element that the class is written as.
    Name,
}

/// Where a field appears in XML: as an attribute, as text or as a child, perhaps inside a wrapper.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Form {
    pub position: Position,
    pub wrapper: Option<String>,
    /// The name of the attribute or element. It is empty for text, and for the members of a group.
    pub name: String,
}

impl Form {
    pub fn new(position: Position, name: &str) -> Self {
        Self {
            position,
            wrapper: None,
            name: name.to_owned(),
        }
    }

    /// Parses `@attribute`, `#text`, `Element` or `*`. Each may be preceded by `Wrapper/`.
    pub fn parse(text: &str) -> Self {
        let (wrapper, last) = text
            .split_once('/')
            .map_or((None, text), |(wrapper, last)| {
                (Some(wrapper.to_owned()), last)
            });
        let form = match (last, last.strip_prefix('@')) {
            (_, Some(name)) => Self::new(Position::Attribute, name),
            ("#text", _) => Self::new(Position::Text, ""),
            _ => Self::new(Position::Element, last.trim_matches('*')),
        };
        Self { wrapper, ..form }
    }

    /// The name that a reader of the XML meets first: the wrapper's name if there is one, and
    /// otherwise the form's own.
    pub fn outer_name(&self) -> &str {
        match (&self.wrapper, self.position) {
            (Some(wrapper), Position::Element) => wrapper,
            _ => &self.name,
        }
    }
}

impl std::fmt::Display for Form {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.wrapper
            .iter()
            .try_for_each(|wrapper| write!(f, "{wrapper}/"))?;
        match self.position {
            Position::Attribute => write!(f, "@{}", self.name),
            Position::Text => f.write_str("#text"),
            Position::Name => f.write_str("#name"),
            Position::Element => f.write_str(if self.name.is_empty() {
                "*"
            } else {
                &self.name
            }),
        }
    }
}
