//! How something is written in XML.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Position {
    Attribute,
    Text,
    Element,
    /// The name of the class's own element.
    Name,
}

/// How something is written in XML.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Form {
    pub position: Position,
    pub wrapper: Option<String>,
    /// Empty for text, and for the members of a group.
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

    /// From `@attribute`, `#text`, `Element` or `*`, perhaps after `Wrapper/`.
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

    /// The name that a reader would look for: the wrapper's, else its own.
    pub fn outer_name(&self) -> &str {
        self.wrapper
            .as_deref()
            .filter(|_| self.position == Position::Element)
            .unwrap_or(&self.name)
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
