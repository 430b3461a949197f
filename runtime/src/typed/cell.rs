//! The bound occurrences that typed values are built from.

use std::borrow::Cow;

use super::capture;
use super::notes::{NAMESPACE_NOTE, absence_note, spelling_note};
use super::streamed::Streamed;
use crate::input::tape::{Kind, Tape};
use crate::schema::class::Class;
use crate::schema::field_index::FieldIndex;
use crate::validate::inspect::NodeRef;
use crate::validate::record::{Entry, Records, Spot};
use crate::value::extras::{Extra, Extras, Place};
use crate::value::release::Release;

/// The tape and the records that cells refer to.
pub(crate) struct Source<'a> {
    pub tape: &'a Tape,
    pub records: &'a Records,
    pub release: Release,
    pub streamed: Option<&'a Streamed>,
}

/// One bound occurrence.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) entry: &'a Entry,
}

impl<'a> Cell<'a> {
    pub(crate) fn new(source: &'a Source<'a>, entry: &'a Entry) -> Self {
        Self { source, entry }
    }

    pub fn release(self) -> Release {
        self.source.release
    }

    #[inline]
    pub fn member(self) -> usize {
        self.entry.member.into()
    }

    /// The index of the literal. For a vendor's literal it is past the last one.
    #[inline]
    pub fn literal(self) -> usize {
        usize::try_from(self.entry.bits).unwrap_or(usize::MAX)
    }

    #[inline]
    pub fn text(self) -> Cow<'a, str> {
        if self.entry.is_default || self.entry.is_name {
            return self.implied_text().into();
        }
        self.source.tape.value(self.entry.node())
    }

    #[inline(never)]
    fn implied_text(self) -> &'a str {
        if self.entry.is_default {
            self.source.records.defaults[&self.entry.node()]
        } else {
            self.source.tape.own_name(self.entry.node())
        }
    }

    /// The element of the occurrence.
    #[inline]
    pub fn node_ref(self) -> NodeRef<'a> {
        NodeRef::new(self.source.tape, self.entry.node())
    }

    #[inline]
    pub(super) fn has(self, field: FieldIndex) -> bool {
        self.source.records.slot(self.entry.record(), field).count > 0
    }

    /// The first value of one of the occurrence's fields.
    #[inline]
    pub fn first(self, field: FieldIndex) -> Option<Self> {
        let entry = self
            .source
            .records
            .first_in_place(self.entry.record(), field)?;
        entry.is_typed.then_some(Self { entry, ..self })
    }

    #[inline]
    pub fn extras(self, class: &'static Class) -> Extras {
        let has_raw_items = self.source.streamed.is_some_and(Streamed::has_raw);
        if self
            .source
            .records
            .leftovers_of(self.entry.record())
            .is_empty()
            && !has_raw_items
        {
            Extras::default()
        } else {
            self.gather_extras(class)
        }
    }

    fn gather_extras(self, class: &'static Class) -> Extras {
        let tape = self.source.tape;
        let extras = self
            .source
            .records
            .leftovers_of(self.entry.record())
            .iter()
            .map(|leftover| {
                let name = |field: FieldIndex| class.fields[field].name.to_owned();
                let place = match leftover.spot {
                    Spot::Own => Place::Own,
                    Spot::Among(field) => Place::Field(name(field)),
                    Spot::OnValue(field, index) => Place::Value(name(field), index),
                    Spot::Before(field, index) => Place::Before(name(field), index),
                    Spot::Nil(field, index) => Place::Nil(name(field), index),
                    Spot::Instead(field) => Place::Instead(name(field)),
                    Spot::Surplus(field) => Place::Surplus(name(field)),
                    Spot::Namespace => {
                        return (
                            Place::Note(NAMESPACE_NOTE.to_owned()),
                            Extra::Text(tape.uri(leftover.node).to_owned()),
                        );
                    }
                    Spot::Spelling(field) => {
                        return (
                            Place::Note(spelling_note(&class.fields[field])),
                            Extra::Text(tape.value(leftover.node).into_owned()),
                        );
                    }
                    Spot::Absent(field) => {
                        return (
                            Place::Note(absence_note(&class.fields[field])),
                            Extra::Text(String::new()),
                        );
                    }
                };
                let extra = match tape.node(leftover.node).kind {
                    _ if leftover.is_text => Extra::Text(tape.value(leftover.node).into_owned()),
                    Kind::Element => Extra::Element(capture::element(tape, leftover.node)),
                    _ => Extra::Attribute(capture::attribute(tape, leftover.node)),
                };
                (place, extra)
            });
        Extras::from_parts(extras.chain(self.raw_items(class)).collect())
    }

    /// The node of a field's wrapper.
    pub(super) fn wrapper(self, field: FieldIndex) -> usize {
        self.source.records.slot(self.entry.record(), field).wrapper as usize
    }

    /// The items of the class's lists that could not be typed.
    fn raw_items(self, class: &'static Class) -> Vec<(Place, Extra)> {
        let mut raw: Vec<(Place, Extra)> = Vec::new();
        let Some(streamed) = self.source.streamed else {
            return raw;
        };
        for (index, field) in class
            .indexed_fields()
            .filter(|(_, field)| field.is_streamed)
        {
            let elements = streamed.take_raw(self.wrapper(index)).into_iter();
            raw.extend(
                elements
                    .map(|element| (Place::Field(field.name.to_owned()), Extra::Element(element))),
            );
        }
        raw
    }
}
