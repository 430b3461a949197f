//! What an element held beyond its typed fields.

use super::names::split_name;
use super::raw::{Attribute, Element};

/// Where an extra sits in the element that owns it. Fields go by their names in the tables.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Place {
    Own,
    /// Among the values of a field, or on their wrapper.
    Field(String),
    /// On or in one text-only element of a field.
    Value(String, usize),
    /// Where the one element of a field would be, had it been readable.
    Instead(String),
    /// An attribute or a text for a field that had its value already.
    Surplus(String),
    /// A note under a key. It is not content, and is never written.
    Note(String),
    /// A foreign child of the element itself, which came before one value of a field.
    Before(String, usize),
    /// A nil member of a list, with the number of typed members before it.
    Nil(String, usize),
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
/// Setting a typed field replaces any raw content that was kept because it could not be read as
/// that field. In a list, an unreadable member stays beside the typed members until you remove it
/// here.
#[derive(Debug, Clone, Default, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Extras(Box<[(Place, Extra)]>);

impl Extras {
    /// Whether nothing was kept.
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|(place, _)| place.is_note())
    }

    /// The raw attributes, also those of list wrappers and text-only children.
    pub fn attributes(&self) -> impl Iterator<Item = &Attribute> {
        self.0
            .iter()
            .filter(|(_, extra)| !extra.is_declaration())
            .filter_map(|(_, extra)| extra.as_attribute())
    }

    /// The value of the element's own raw attribute called `name`.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self
            .own()
            .filter_map(Extra::as_attribute)
            .find(|attribute| attribute.name == name)?;
        Some(&found.value)
    }

    /// The raw child elements, also those inside list wrappers and text-only children.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.0.iter().filter_map(|(_, extra)| extra.as_element())
    }

    /// As [`elements`](Self::elements), with mutable access.
    pub fn elements_mut(&mut self) -> impl Iterator<Item = &mut Element> {
        self.0.iter_mut().filter_map(|(_, extra)| match extra {
            Extra::Element(element) => Some(element),
            _ => None,
        })
    }

    /// The element's text, if it could not be typed.
    pub fn text(&self) -> Option<&str> {
        self.own().find_map(Extra::as_text)
    }

    /// Adds an attribute to the element.
    pub fn push_attribute(&mut self, attribute: Attribute) {
        self.push(Place::Own, Extra::Attribute(attribute));
    }

    /// Adds an attribute to the element, in the place of any with its name or, in a namespace, its
    /// local name.
    pub fn set_attribute(&mut self, attribute: Attribute) {
        let is_same = |other: &Attribute| match &attribute.namespace {
            Some(_) => {
                other.namespace == attribute.namespace
                    && split_name(&other.name).1 == split_name(&attribute.name).1
            }
            None => other.name == attribute.name,
        };
        self.remove(|place, extra| place.is_own() && extra.as_attribute().is_some_and(is_same));
        self.push_attribute(attribute);
    }

    /// Removes the element's own raw attribute called `name`, and returns its value.
    pub fn remove_attribute(&mut self, name: &str) -> Option<String> {
        let value = self.attribute(name)?.to_owned();
        self.remove(|place, extra| {
            place.is_own() && extra.as_attribute().is_some_and(|other| other.name == name)
        });
        Some(value)
    }

    /// Keeps only those of the [`attributes`](Self::attributes) for which `keep` is true.
    pub fn retain_attributes(&mut self, mut keep: impl FnMut(&Attribute) -> bool) {
        self.remove(|_, extra| {
            !extra.is_declaration()
                && extra
                    .as_attribute()
                    .is_some_and(|attribute| !keep(attribute))
        });
    }

    /// Adds a child to the element.
    pub fn push_element(&mut self, element: Element) {
        self.push(Place::Own, Extra::Element(element));
    }

    /// Keeps only those of the [`elements`](Self::elements) for which `keep` is true.
    pub fn retain_elements(&mut self, mut keep: impl FnMut(&Element) -> bool) {
        self.remove(|_, extra| extra.as_element().is_some_and(|element| !keep(element)));
    }

    /// Sets the element's raw text.
    pub fn set_text(&mut self, text: impl Into<String>) {
        self.remove_text();
        self.push(Place::Own, Extra::Text(text.into()));
    }

    /// Removes the element's raw text, and returns it.
    pub fn remove_text(&mut self) -> Option<String> {
        let text = self.text()?.to_owned();
        self.remove(|place, extra| place.is_own() && extra.as_text().is_some());
        Some(text)
    }

    /// Removes everything that was kept.
    pub fn clear(&mut self) {
        self.remove(|place, _| !place.is_note());
    }

    /// What is remembered under `key`. For generated code.
    #[doc(hidden)]
    pub fn note(&self, key: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(place, _)| matches!(place, Place::Note(noted) if noted == key))?
            .1
            .as_text()
    }

    /// Remembers something that is not written, and plays no part in equality. For generated code.
    #[doc(hidden)]
    pub fn set_note(&mut self, key: &str, text: Option<String>) {
        self.remove(|place, _| matches!(place, Place::Note(noted) if noted == key));
        if let Some(text) = text {
            self.push(Place::Note(key.to_owned()), Extra::Text(text));
        }
    }

    /// Adds each note of `original` that these extras lack. For generated code.
    #[doc(hidden)]
    pub fn restore_notes(&mut self, original: &Self) {
        for (place, extra) in original.parts() {
            if matches!(place, Place::Note(key) if self.note(key).is_none()) {
                self.push(place.clone(), extra.clone());
            }
        }
    }

    pub(crate) fn from_parts(all: Vec<(Place, Extra)>) -> Self {
        Self(all.into())
    }

    #[inline]
    pub(crate) fn parts(&self) -> &[(Place, Extra)] {
        &self.0
    }

    fn own(&self) -> impl Iterator<Item = &Extra> {
        self.0
            .iter()
            .filter(|(place, _)| place.is_own())
            .map(|(_, extra)| extra)
    }

    fn push(&mut self, place: Place, extra: Extra) {
        let mut all = std::mem::take(&mut self.0).into_vec();
        all.push((place, extra));
        self.0 = all.into();
    }

    fn remove(&mut self, mut is_unwanted: impl FnMut(&Place, &Extra) -> bool) {
        let mut all = std::mem::take(&mut self.0).into_vec();
        all.retain(|(place, extra)| !is_unwanted(place, extra));
        self.0 = all.into();
    }

    /// The content in an order that writing does not change, without namespace declarations.
    fn canonical(&self) -> Vec<(Whereabouts<'_>, &Extra)> {
        let content = self
            .0
            .iter()
            .filter(|(place, extra)| !place.is_note() && !extra.is_declaration());
        let mut all: Vec<(Whereabouts<'_>, &Extra)> = content
            .map(|(place, extra)| (place.position(), extra))
            .collect();
        all.sort_by_key(|(position, extra)| {
            (
                *position,
                extra.as_attribute(),
                extra.as_element().map(Element::is_extension),
            )
        });
        all
    }
}

impl PartialEq for Extras {
    fn eq(&self, other: &Self) -> bool {
        self.canonical() == other.canonical()
    }
}

/// Where an extra is written: the field, and the index of the value that it is on.
type Whereabouts<'a> = (Option<&'a str>, Option<usize>);

impl Place {
    pub fn is_own(&self) -> bool {
        matches!(self, Self::Own | Self::Surplus(_) | Self::Before(..))
    }

    pub fn is_note(&self) -> bool {
        matches!(self, Self::Note(_))
    }

    pub fn position(&self) -> Whereabouts<'_> {
        match self {
            Self::Own | Self::Surplus(_) | Self::Note(_) | Self::Before(..) => (None, None),
            Self::Field(field) | Self::Instead(field) | Self::Nil(field, _) => (Some(field), None),
            Self::Value(field, index) => (Some(field), Some(*index)),
        }
    }
}

impl Extra {
    pub fn as_attribute(&self) -> Option<&Attribute> {
        if let Self::Attribute(attribute) = self {
            Some(attribute)
        } else {
            None
        }
    }

    pub fn as_element(&self) -> Option<&Element> {
        if let Self::Element(element) = self {
            Some(element)
        } else {
            None
        }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self {
            Some(text)
        } else {
            None
        }
    }

    pub fn is_declaration(&self) -> bool {
        self.as_attribute()
            .is_some_and(|attribute| attribute.declared_prefix().is_some())
    }
}
