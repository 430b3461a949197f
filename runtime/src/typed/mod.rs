//! The bridge to generated types: building them from the tape, and viewing them for writing.

mod capture;
pub(crate) mod kept;
mod macros;
mod scalars;

use crate::extras::{Extra, Place};
use crate::input::tape::{Kind, Tape};
use crate::judge::{Entry, Records, Spot};
use crate::scalar::text::split_list;
use crate::schema::{Class, Field, Schema};
use crate::{Element, Extras, Indices, Markup, Release, Timestamp};

/// The key of the note on a document that was read from a bare item. Its text is the release that
/// was assumed for want of one, else empty.
pub(crate) const BARE_NOTE: &str = "bare";

/// The key of the note that a field is empty because it was absent, and is to be written so.
pub(crate) fn absence_note(field: &Field) -> String {
    format!("no {}", field.name)
}

/// One value, as the writers see it.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Text(&'a str),
    Boolean(bool),
    Integer(i64),
    Unsigned(u64),
    Float(f64),
    Timestamp(Timestamp),
    Indices(&'a Indices),
    Markup(&'a Markup),
    Element(&'a Element),
    Record(&'a dyn Record),
}

/// A type that one occurrence of a field can have.
pub trait Value: Sized {
    fn read(cell: Cell<'_>) -> Option<Self>;

    fn view(&self) -> View<'_>;

    /// Parses a member of a list, or an absent text.
    fn parse(_text: &str) -> Option<Self> {
        None
    }

    /// Which member of its group it is. An unknown asset is past the last.
    fn member(&self) -> usize {
        0
    }
}

/// The Rust type of a field: a [`Value`], or an `Option` or a `Vec` of one.
pub trait Slot {
    fn read(owner: Cell<'_>, class: &'static Class, field: usize) -> Option<Self>
    where
        Self: Sized;

    /// An occurrence, and which member of its group it is.
    fn get(&self, index: usize) -> Option<(usize, View<'_>)>;
}

/// A generated struct.
pub trait Record {
    fn class(&self) -> &'static Class;
    fn slot(&self, field: usize) -> &dyn Slot;
    fn extras(&self) -> &Extras;
    fn extras_mut(&mut self) -> &mut Extras;

    /// The record to write in its place, where its extras no longer fit its fields.
    fn rewritten(&self) -> Option<Box<dyn Record>> {
        None
    }
}

/// What a measurement does unless a helper gives its type methods of these names, which then go first.
pub trait MeasurementHooks: Sized {
    fn remember_numbers(&mut self) {}

    fn in_one_unit(&self) -> Option<Self> {
        None
    }
}

impl<T> MeasurementHooks for T {}

/// The generated document type.
pub trait Root: Value + Record {
    type Item: Value;

    fn schema() -> &'static Schema;
    fn release(&self) -> Release;
    fn items(&self) -> &[Self::Item];
    /// Gives back the items that it had.
    fn set_items(&mut self, items: Vec<Self::Item>) -> Vec<Self::Item>;
    fn unknown_item(element: Element) -> Self::Item;
}

/// What cells are read from.
pub(crate) struct Source<'a> {
    pub tape: &'a Tape,
    pub records: &'a Records,
    pub release: Release,
}

/// One bound occurrence.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    source: &'a Source<'a>,
    entry: Entry,
}

impl<'a> Cell<'a> {
    pub(crate) fn new(source: &'a Source<'a>, entry: Entry) -> Self {
        Self { source, entry }
    }

    pub fn release(self) -> Release {
        self.source.release
    }

    #[inline]
    pub fn member(self) -> usize {
        self.entry.member.into()
    }

    /// The index of the literal; past the last for a vendor's own.
    #[inline]
    pub fn literal(self) -> usize {
        usize::try_from(self.entry.bits).unwrap_or(usize::MAX)
    }

    #[inline]
    pub fn text(self) -> std::borrow::Cow<'a, str> {
        self.source.tape.value(self.entry.node())
    }

    #[inline]
    fn first(self, field: usize) -> Option<Self> {
        self.source.records.typed(self.entry.record(), field).map(|entry| Self { entry, ..self })
    }

    #[inline]
    pub fn extras(self, class: &'static Class) -> Extras {
        if self.source.records.leftovers.is_empty() { Extras::default() } else { self.gather_extras(class) }
    }

    fn gather_extras(self, class: &'static Class) -> Extras {
        let tape = self.source.tape;
        let extras = self.source.records.leftovers_of(self.entry.record()).iter().map(|leftover| {
            let name = |field: usize| class.fields[field].name.to_owned();
            let place = match leftover.spot {
                Spot::Own => Place::Own,
                Spot::Among(field) => Place::Field(name(field)),
                Spot::OnValue(field, index) => Place::Value(name(field), index),
                Spot::Instead(field) => Place::Instead(name(field)),
                Spot::Surplus(field) => Place::Surplus(name(field)),
                Spot::Absent(field) => {
                    return (Place::Note(absence_note(&class.fields[field])), Extra::Text(String::new()));
                }
            };
            let extra = match tape.node(leftover.node).kind {
                _ if leftover.is_text => Extra::Text(tape.value(leftover.node).into_owned()),
                Kind::Element => Extra::Element(capture::element(tape, leftover.node)),
                _ => Extra::Attribute(capture::attribute(tape, leftover.node)),
            };
            (place, extra)
        });
        Extras::from_parts(extras.collect())
    }
}

impl<T: Value> Slot for T {
    #[inline]
    fn read(owner: Cell<'_>, _: &'static Class, field: usize) -> Option<Self> {
        match owner.first(field) {
            Some(cell) => <T as Value>::read(cell),
            None => T::parse(""),
        }
    }

    fn get(&self, index: usize) -> Option<(usize, View<'_>)> {
        if index == 0 { Some((self.member(), self.view())) } else { None }
    }
}

impl<T: Value> Slot for Option<T> {
    #[inline]
    fn read(owner: Cell<'_>, _: &'static Class, field: usize) -> Option<Self> {
        match owner.first(field) {
            Some(cell) => Some(<T as Value>::read(cell)),
            None => Some(None),
        }
    }

    fn get(&self, index: usize) -> Option<(usize, View<'_>)> {
        match self {
            Some(value) if index == 0 => Some((value.member(), value.view())),
            _ => None,
        }
    }
}

impl<T: Value> Slot for Vec<T> {
    fn read(owner: Cell<'_>, class: &'static Class, field: usize) -> Option<Self> {
        let records = owner.source.records;
        let mut values = Vec::with_capacity(records.slot(owner.entry.record(), field).typed as usize);
        let mut next = records.first(owner.entry.record(), field);
        while let Some(entry) = next {
            next = records.after(entry);
            let cell = Cell { entry, ..owner };
            match class.fields[field].list {
                _ if !entry.is_typed => {}
                Some((separator, _)) => for_each_member(cell, separator, &mut |text| values.extend(T::parse(text))),
                None => values.push(<T as Value>::read(cell)?),
            }
        }
        Some(values)
    }

    fn get(&self, index: usize) -> Option<(usize, View<'_>)> {
        let value = self.as_slice().get(index)?;
        Some((value.member(), value.view()))
    }
}

/// Not generic, so that a generated crate does not compile it once for each type.
fn for_each_member(cell: Cell<'_>, separator: char, add: &mut dyn FnMut(&str)) {
    split_list(&cell.text(), separator).for_each(add);
}

impl<T: Value> Value for Box<T> {
    fn read(cell: Cell<'_>) -> Option<Self> {
        <T as Value>::read(cell).map(Box::new)
    }

    fn view(&self) -> View<'_> {
        T::view(self)
    }

    fn member(&self) -> usize {
        T::member(self)
    }
}

/// Every occurrence of a field.
pub(crate) fn occurrences(slot: &dyn Slot) -> impl Iterator<Item = (usize, View<'_>)> {
    (0..).map_while(|index| slot.get(index))
}

/// The item at `node`: typed if it can be, else raw.
pub(crate) fn item<D: Root>(source: &Source<'_>, node: usize, entry: Option<Entry>) -> D::Item {
    let typed =
        entry.filter(|entry| entry.is_typed).and_then(|entry| <D::Item as Value>::read(Cell::new(source, entry)));
    typed.unwrap_or_else(|| D::unknown_item(capture::element(source.tape, node)))
}
