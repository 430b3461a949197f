//! What an element held beyond its typed fields.

use crate::input::tape::XSI_NAMESPACE;
use crate::{Attribute, Element};

/// Where an extra sits in the element that owns it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Place {
    Own,
    /// Among the values of a field, or on their wrapper.
    Field(String),
    /// On or in one text-only element of a field.
    Value(String, usize),
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Extra {
    Attribute(Attribute),
    Element(Element),
    /// Stray or untypable text. An empty one stands for an empty wrapper.
    Text(String),
}

/// Foreign, unknown and untypable content. It is written back where it was found.
///
/// A typed field that is set takes the place of a raw attribute of its name, or of raw text.
#[derive(Debug, Clone, Default, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Extras(Box<[(Place, Extra)]>);

impl Extras {
    /// Whether nothing was kept.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The raw attributes, also those of list wrappers and text-only children.
    pub fn attributes(&self) -> impl Iterator<Item = &Attribute> {
        self.0
            .iter()
            .filter_map(|(_, extra)| extra.as_attribute())
            .filter(|attribute| attribute.declared_prefix().is_none())
    }

    /// The value of the element's own raw attribute called `name`.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.own().attributes().find(|attribute| attribute.name == name).map(|attribute| attribute.value.as_str())
    }

    /// The raw child elements, also those inside list wrappers and text-only children.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.0.iter().filter_map(|(_, extra)| extra.as_element())
    }

    /// The element's text, if it could not be typed.
    pub fn text(&self) -> Option<&str> {
        self.own().text()
    }

    /// Adds an attribute to the element.
    pub fn push_attribute(&mut self, attribute: Attribute) {
        self.push(Extra::Attribute(attribute));
    }

    /// Adds a child to the element.
    pub fn push_element(&mut self, element: Element) {
        self.push(Extra::Element(element));
    }

    fn push(&mut self, extra: Extra) {
        let mut all = std::mem::take(&mut self.0).into_vec();
        all.push((Place::Own, extra));
        self.0 = all.into();
    }

    pub(crate) fn from_parts(all: Vec<(Place, Extra)>) -> Self {
        Self(all.into())
    }

    pub(crate) fn own(&self) -> Placed<'_> {
        self.select(|place| *place == Place::Own)
    }

    pub(crate) fn among(&self, field: &str) -> Placed<'_> {
        self.select(|place| matches!(place, Place::Field(name) if name == field))
    }

    /// What sits on each of a field's text-only elements, by index. Empty if there is nothing.
    pub(crate) fn on_values(&self, field: &str) -> std::collections::BTreeMap<usize, Placed<'_>> {
        let mut values = std::collections::BTreeMap::<usize, Placed<'_>>::new();
        for (place, extra) in &self.0 {
            if let Place::Value(name, index) = place
                && name == field
            {
                values.entry(*index).or_default().0.push(extra);
            }
        }
        values
    }

    #[inline]
    fn select(&self, wanted: impl Fn(&Place) -> bool) -> Placed<'_> {
        if self.0.is_empty() {
            return Placed::default();
        }
        Placed(self.0.iter().filter(|(place, _)| wanted(place)).map(|(_, extra)| extra).collect())
    }

    /// The extras in an order that writing does not change, without namespace declarations.
    fn canonical(&self) -> Vec<&(Place, Extra)> {
        let is_declaration =
            |extra: &Extra| extra.as_attribute().is_some_and(|attribute| attribute.declared_prefix().is_some());
        let mut all: Vec<_> = self.0.iter().filter(|(_, extra)| !is_declaration(extra)).collect();
        all.sort_by_key(|(place, extra)| {
            (place, extra.as_attribute(), extra.as_element().map(|element| element.namespace.is_some()))
        });
        all
    }
}

impl PartialEq for Extras {
    fn eq(&self, other: &Self) -> bool {
        self.canonical() == other.canonical()
    }
}

impl Extra {
    fn as_attribute(&self) -> Option<&Attribute> {
        if let Self::Attribute(attribute) = self { Some(attribute) } else { None }
    }

    fn as_element(&self) -> Option<&Element> {
        if let Self::Element(element) = self { Some(element) } else { None }
    }
}

/// The extras of one place.
#[derive(Default)]
pub(crate) struct Placed<'a>(Vec<&'a Extra>);

impl<'a> Placed<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn attributes(&self) -> impl Iterator<Item = &'a Attribute> + Clone + use<'a, '_> {
        self.0.iter().filter_map(|extra| extra.as_attribute())
    }

    pub fn elements(&self) -> impl Iterator<Item = &'a Element> + use<'a, '_> {
        self.0.iter().filter_map(|extra| extra.as_element())
    }

    pub fn text(&self) -> Option<&'a str> {
        self.0.iter().find_map(|extra| if let Extra::Text(text) = extra { Some(text.as_str()) } else { None })
    }

    /// Without what a root has only for XML's sake: declarations and schema locations.
    pub fn without_schema_hints(mut self) -> Self {
        let is_hint = |attribute: &Attribute| {
            attribute.declared_prefix().is_some() || attribute.namespace.as_deref() == Some(XSI_NAMESPACE)
        };
        self.0.retain(|extra| !extra.as_attribute().is_some_and(is_hint));
        self
    }

    /// Whether there is something that only a wrapper element can carry.
    pub fn needs_wrapper(&self) -> bool {
        self.0.iter().any(|extra| extra.as_element().is_none())
    }
}
