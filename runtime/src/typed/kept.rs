//! The raw content of a record that is still to be written, which is all that no typed field has
//! replaced.

use std::collections::BTreeMap;

use super::traits::{Record, Slot};
use crate::schema::class::{Class, Field, Type};
use crate::schema::route::{Position, Route};
use crate::value::extras::{Extra, Place};
use crate::value::raw::{Attribute, Element};

/// The extras of one place.
#[derive(Default)]
pub(crate) struct Placed<'a>(Vec<&'a Extra>);

impl<'a> Placed<'a> {
    /// What is on or directly in the record's own element.
    #[inline]
    pub fn own(record: &'a dyn Record) -> Self {
        Self::select(record, Place::is_own)
    }

    /// What is among the values of a field, or on their wrapper.
    #[inline]
    pub fn among(record: &'a dyn Record, field: &str) -> Self {
        Self::select(record, |place| place.position() == (Some(field), None))
    }

    /// As `own`, without the elements that are written before a value.
    #[inline]
    pub fn own_unplaced(record: &'a dyn Record) -> Self {
        let precedes_value = |place: &Place| {
            let Place::Before(name, index) = place else {
                return false;
            };
            let field = record.class().find_field(|field| field.name == name);
            field.is_some_and(|field| record.slot(field).get(*index).is_some())
        };
        Self::select(record, |place| place.is_own() && !precedes_value(place))
    }

    /// As `among`, without the nil members that are written before a value.
    pub fn after_values(record: &'a dyn Record, field: &str, slot: &dyn Slot) -> Self {
        Self::select(record, |place| match place {
            Place::Nil(_, index) if slot.get(*index).is_some() => false,
            _ => place.position() == (Some(field), None),
        })
    }

    /// The nil members that come before each of a field's values, by index.
    pub fn nil_members(record: &'a dyn Record, field: &str) -> BTreeMap<usize, Self> {
        Self::by_index(record, |place| match place {
            Place::Nil(name, index) if name == field => Some(*index),
            _ => None,
        })
    }

    /// The foreign elements that come before each of a field's values, by index.
    pub fn before_values(record: &'a dyn Record, field: &str) -> BTreeMap<usize, Self> {
        Self::by_index(record, |place| match place {
            Place::Before(name, index) if name == field => Some(*index),
            _ => None,
        })
    }

    /// What sits on each of a field's text-only elements, by index.
    pub fn on_values(record: &'a dyn Record, field: &str) -> BTreeMap<usize, Self> {
        Self::by_index(record, |place| match place {
            Place::Value(name, index) if name == field => Some(*index),
            _ => None,
        })
    }

    fn by_index(
        record: &'a dyn Record,
        index_of: impl Fn(&Place) -> Option<usize>,
    ) -> BTreeMap<usize, Self> {
        let mut values: BTreeMap<usize, Self> = BTreeMap::new();
        for (place, extra) in record.extras().parts() {
            if let Some(index) = index_of(place) {
                values.entry(index).or_default().0.push(extra);
            }
        }
        values
    }

    #[inline]
    fn select(record: &'a dyn Record, is_wanted: impl Fn(&Place) -> bool) -> Self {
        let all = record.extras().parts();
        if all.is_empty() {
            return Self::default();
        }
        let wanted = all
            .iter()
            .filter(|(place, extra)| is_wanted(place) && !is_replaced(record, place, extra));
        Self(wanted.map(|(_, extra)| extra).collect())
    }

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
        self.0.iter().find_map(|extra| extra.as_text())
    }

    pub fn without_attributes(mut self, is_unwanted: impl Fn(&Attribute) -> bool) -> Self {
        self.0
            .retain(|extra| !extra.as_attribute().is_some_and(&is_unwanted));
        self
    }

    /// Whether there is something that only a wrapper element can carry.
    pub fn needs_wrapper(&self) -> bool {
        self.0.iter().any(|extra| extra.as_element().is_none())
    }
}

/// A piece of raw content, for helpers that must know what they cannot see in the typed fields.
pub struct Unread<'a> {
    /// The XML name of the field that the content stood with, or of that field's wrapper.
    pub field: Option<&'a str>,
    pub content: Raw<'a>,
}

#[derive(Clone, Copy)]
pub enum Raw<'a> {
    Attribute(&'a Attribute),
    Element(&'a Element),
    Text(&'a str),
}

/// The record's raw content, without vendors' extensions.
pub fn unread(record: &dyn Record) -> impl Iterator<Item = Unread<'_>> {
    record
        .extras()
        .parts()
        .iter()
        .filter_map(move |(place, extra)| {
            let content = match extra {
                _ if place.is_note()
                    || extra.is_declaration()
                    || is_replaced(record, place, extra) =>
                {
                    return None;
                }
                Extra::Attribute(attribute) if !attribute.name.contains(':') => {
                    Raw::Attribute(attribute)
                }
                Extra::Element(element) if !element.is_extension() => Raw::Element(element),
                Extra::Text(text) if !text.is_empty() => Raw::Text(text),
                _ => return None,
            };
            let field = match place {
                Place::Surplus(field) => Some(field.as_str()),
                _ => place.position().0,
            };
            let field = field.and_then(|name| {
                record
                    .class()
                    .fields
                    .iter()
                    .find(|field| field.name == name)
            });
            Some(Unread {
                field: field.map(Field::label),
                content,
            })
        })
}

/// Whether the extra stood in for a field that has been set since.
fn is_replaced(record: &dyn Record, place: &Place, extra: &Extra) -> bool {
    let class = record.class();
    class.indexed_fields().any(|(index, field)| {
        stands_in_for(class, field, place, extra) && record.slot(index).get(0).is_some()
    })
}

fn stands_in_for(class: &Class, field: &Field, place: &Place, extra: &Extra) -> bool {
    let mut routes = field.routes.iter();
    match (place, extra) {
        (Place::Instead(name), _) => name == field.name,
        (Place::Own, Extra::Text(_)) => {
            // Any text can be read as a text field. So raw text for such a field must be a second
            // value in another form.
            let is_second_value = matches!(field.ty, Type::Text) && field.routes.len() > 1;
            !is_second_value && routes.any(|route| route.position == Position::Text)
        }
        (Place::Own, Extra::Attribute(attribute)) => {
            routes.any(|route| route.wrapper.is_none() && is_written_by(attribute, field, route))
        }
        (Place::Field(owner), Extra::Attribute(attribute)) => {
            let Some(owner) = class.fields.iter().find(|other| other.name == owner) else {
                return false;
            };
            let is_on_owner = |route: &Route| {
                route.wrapper.is_some()
                    && owner
                        .routes
                        .iter()
                        .any(|owners_route| owners_route.wrapper == route.wrapper)
            };
            routes.any(|route| is_on_owner(route) && is_written_by(attribute, field, route))
        }
        _ => false,
    }
}

fn is_written_by(attribute: &Attribute, field: &Field, route: &Route) -> bool {
    let is_old_spelling = route.spelling.is_some_and(|official| official.is_empty());
    let is_second_value = matches!(field.ty, Type::Text) && is_old_spelling;
    route.position == Position::Attribute && route.name == attribute.name && !is_second_value
}
