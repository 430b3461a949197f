//! What a generated type is to the runtime.

use super::cell::Cell;
use crate::schema::class::Class;
use crate::schema::document::Schema;
use crate::schema::field_index::FieldIndex;
use crate::value::extras::Extras;
use crate::value::indices::Indices;
use crate::value::raw::{Element, Markup};
use crate::value::release::Release;
use crate::value::timestamp::Timestamp;

/// A *view* is one value of a generated type, borrowed, as the writers see it.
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
pub trait Value: Sized + 'static {
    fn read(cell: Cell<'_>) -> Option<Self>;

    fn view(&self) -> View<'_>;

    /// Parses a member of a list, or an absent text.
    fn parse(_text: &str) -> Option<Self> {
        None
    }

    /// Which member of its group it is. An unknown item is past the last.
    fn member(&self) -> usize {
        0
    }
}

/// The Rust type of a field: a [`Value`], or an `Option` or a `Vec` of one.
pub trait Slot {
    fn read(owner: Cell<'_>, class: &'static Class, field: FieldIndex) -> Option<Self>
    where
        Self: Sized;

    /// An occurrence, and which member of its group it is.
    fn get(&self, index: usize) -> Option<(usize, View<'_>)>;
}

/// A generated struct.
pub trait Record {
    fn class(&self) -> &'static Class;
    fn slot(&self, field: FieldIndex) -> &dyn Slot;
    fn extras(&self) -> &Extras;
    fn extras_mut(&mut self) -> &mut Extras;

    /// The record to write in its place, where its extras no longer fit its fields.
    fn rewritten(&self) -> Option<Box<dyn Record>> {
        None
    }
}

/// What a measurement does unless a helper gives its type methods of these names, which then go
/// first.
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
    /// Gives the element back if the type of the items has no room for it.
    fn unknown_item(element: Element) -> Result<Self::Item, Element>;
}

/// Every occurrence of a field.
pub(crate) fn occurrences(slot: &dyn Slot) -> impl Iterator<Item = (usize, View<'_>)> {
    (0..).map_while(|index| slot.get(index))
}
