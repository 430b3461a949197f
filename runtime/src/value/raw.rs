//! XML that has no generated type, kept as it was read.

use std::borrow::Cow;
use std::fmt;

use super::names::{declared_prefix, split_name};

/// An attribute, or a namespace declaration.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Attribute {
    /// The name, with its prefix if it has one.
    pub name: String,
    /// The namespace that the prefix stands for.
    pub namespace: Option<String>,
    /// The value, unescaped.
    pub value: String,
}

impl Attribute {
    /// An attribute in no namespace.
    pub fn new(name: impl Into<String>, value: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            namespace: None,
            value: value.into(),
        }
    }

    /// Puts the attribute, whose name needs a prefix, into `namespace`.
    #[must_use]
    pub fn in_namespace(self, namespace: impl Into<String>) -> Self {
        Self {
            namespace: Some(namespace.into()),
            ..self
        }
    }

    /// The prefix that this declares, if it is a declaration; empty for the default namespace.
    pub(crate) fn declared_prefix(&self) -> Option<&str> {
        declared_prefix(&self.name)
    }
}

/// A piece of an element's content.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Node {
    /// A child element.
    Element(Element),
    /// Character data, unescaped.
    Text(String),
    /// The inside of a comment.
    Comment(String),
    /// The inside of a processing instruction.
    Instruction(String),
}

/// An element with everything in it.
///
/// Equality ignores the order of attributes, and where namespaces are declared.
#[derive(Debug, Clone, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Element {
    /// The name, with its prefix if it has one.
    pub name: String,
    /// The namespace. `None` means the document's own namespace in whichever release is written,
    /// and an empty text means no namespace.
    pub namespace: Option<String>,
    /// The attributes and namespace declarations. Writing adds the declarations that are missing.
    pub attributes: Vec<Attribute>,
    /// The content, in order.
    pub children: Vec<Node>,
}

impl Element {
    /// An empty element in the document's namespace.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            namespace: None,
            attributes: Vec::new(),
            children: Vec::new(),
        }
    }

    /// Puts the element into `namespace`.
    #[must_use]
    pub fn in_namespace(self, namespace: impl Into<String>) -> Self {
        Self {
            namespace: Some(namespace.into()),
            ..self
        }
    }

    /// Appends text to the content.
    #[must_use]
    pub fn with_text(mut self, text: impl Into<String>) -> Self {
        self.children.push(Node::Text(text.into()));
        self
    }

    /// The name without its prefix.
    pub fn local_name(&self) -> &str {
        split_name(&self.name).1
    }

    /// The value of the attribute called `name`.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|attribute| attribute.name == name)
            .map(|attribute| attribute.value.as_str())
    }

    /// Sets or replaces the attribute called `name`.
    pub fn set_attribute(&mut self, name: &str, value: impl Into<String>) {
        match self
            .attributes
            .iter_mut()
            .find(|attribute| attribute.name == name)
        {
            Some(attribute) => attribute.value = value.into(),
            None => self.attributes.push(Attribute::new(name, value)),
        }
    }

    /// The child elements.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        elements(&self.children)
    }

    /// All text inside, at any depth.
    pub fn text(&self) -> Cow<'_, str> {
        text(&self.children)
    }

    /// Whether the element is in a namespace other than the document's, or has a prefix that
    /// nothing declares.
    pub fn is_extension(&self) -> bool {
        self.namespace
            .as_ref()
            .map_or(self.name.contains(':'), |namespace| !namespace.is_empty())
    }

    fn sorted_attributes(&self) -> Vec<&Attribute> {
        let mut sorted: Vec<&Attribute> = self
            .attributes
            .iter()
            .filter(|attribute| attribute.declared_prefix().is_none())
            .collect();
        sorted.sort();
        sorted
    }
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && self.namespace == other.namespace
            && self.children == other.children
            && self.sorted_attributes() == other.sorted_attributes()
    }
}

/// Text that may have elements in it, such as a description.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
#[non_exhaustive]
pub struct Markup {
    /// The content, in order.
    pub nodes: Vec<Node>,
}

impl Markup {
    /// The text without the tags.
    pub fn text(&self) -> Cow<'_, str> {
        text(&self.nodes)
    }

    /// The elements at the top level.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        elements(&self.nodes)
    }
}

impl From<Vec<Node>> for Markup {
    fn from(nodes: Vec<Node>) -> Self {
        Self { nodes }
    }
}

impl From<String> for Markup {
    fn from(text: String) -> Self {
        if text.is_empty() {
            Self::default()
        } else {
            vec![Node::Text(text)].into()
        }
    }
}

impl From<&str> for Markup {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl fmt::Display for Markup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text())
    }
}

fn elements(nodes: &[Node]) -> impl Iterator<Item = &Element> {
    nodes.iter().filter_map(|node| match node {
        Node::Element(element) => Some(element),
        _ => None,
    })
}

fn text(nodes: &[Node]) -> Cow<'_, str> {
    fn piece(node: &Node) -> Cow<'_, str> {
        match node {
            Node::Text(text) => Cow::Borrowed(text),
            Node::Element(element) => element.text(),
            _ => Cow::Borrowed(""),
        }
    }
    match nodes {
        [only] => piece(only),
        _ => Cow::Owned(nodes.iter().map(piece).collect()),
    }
}
