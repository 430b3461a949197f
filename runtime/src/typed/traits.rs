//! The traits through which the runtime reads and writes generated types.

use std::borrow::Cow;

use super::cell::Cell;
use crate::schema::class::Class;
use crate::schema::document::Schema;
use crate::schema::field_index::{FieldIndex, FieldSet};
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
    fn from_cell(cell: Cell<'_>) -> Option<Self>;

    fn view(&self) -> View<'_>;

    /// Parses a member of a list in one text, or the empty text of an absent field.
    fn parse(_text: &str) -> Option<Self> {
        None
    }

    /// The index of the value's member in its group. For an unknown item it is past the last one.
    fn member(&self) -> usize {
        0
    }
}

/// The Rust type of a field: a [`Value`], or an `Option` or a `Vec` of one.
pub trait Slot {
    /// An occurrence, and which member of its group it is.
    fn get(&self, index: usize) -> Option<(usize, View<'_>)>;
}

/// A generated struct.
pub trait Record {
    fn class(&self) -> &'static Class;
    fn slot(&self, field: FieldIndex) -> &dyn Slot;

    /// Fields that are known to have no value. An observation uses few of its many attributes, and asking the
    /// slot of each would take a tenth of the time of a conversion.
    fn unset_fields(&self) -> FieldSet {
        FieldSet::default()
    }

    fn extras(&self) -> &Extras;
    fn extras_mut(&mut self) -> &mut Extras;

    /// The record to write in the place of this one, if its extras no longer fit its fields.
    fn rewritten(&self) -> Option<Box<dyn Record>> {
        None
    }

    /// The name of the record's element, if a helper works that out.
    fn folded_element(&self) -> Option<Cow<'_, str>> {
        None
    }

    fn json_value(&self) -> JsonValue {
        JsonValue::ByField
    }
}

impl dyn Record + '_ {
    /// The name of the record's element, if the name is its kind.
    pub(crate) fn element_name(&self) -> Cow<'_, str> {
        self.folded_element().unwrap_or_else(|| {
            let field = self.class().plan().name();
            match field.and_then(|field| self.slot(field.index).get(0)) {
                Some((_, View::Text(name))) => name.into(),
                _ => "".into(),
            }
        })
    }
}

/// What a record has under `value` in JSON.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JsonValue {
    /// The JSON value that fits the type of the text field, and nothing for an empty text.
    ByField,
    /// A string, whatever the text is.
    Text,
    /// A number if the text is one, and otherwise a string.
    Number,
    /// An array, however few members the text has.
    Array,
    /// An object with a key for each child, however few there are.
    Keyed,
    /// As `Keyed`, with such an object under each key.
    Rows,
}

/// The steps of a conversion that a helper may supply. If none does, the generator
/// implements the trait with these defaults.
pub trait DocumentHooks: Sized {
    /// The document in the forms of another release, where those differ by more than the tables say.
    fn in_forms_of(&self, _release: Release) -> Option<Self> {
        None
    }

    /// The document with the values that the reference agent wants, where it refuses those of the
    /// document's release.
    fn in_forms_of_agent(&self) -> Option<Self> {
        None
    }

    /// Gives a converted document what the `original` remembered of its JSON. A conversion goes
    /// through XML, which cannot carry that.
    fn restore_json_forms(&mut self, _original: &Self) {}
}

/// What a helper may do when a measurement is read or written. If none does, the generator
/// implements the trait with these defaults.
pub trait MeasurementHooks: Sized {
    /// Called on a measurement that has just been read.
    fn remember_numbers(&mut self) {}

    /// The measurement to write in the place of this one, if that is another.
    fn in_one_unit(&self) -> Option<Self> {
        None
    }
}

/// The generated document type.
pub trait Root: Value + Record {
    type Item: Value;

    fn schema() -> &'static Schema;

    fn own_release(&self) -> Release;
    fn items(&self) -> &[Self::Item];
    /// Replaces the items, and returns the old ones.
    fn set_items(&mut self, items: Vec<Self::Item>) -> Vec<Self::Item>;
    /// Wraps an element as an item of an unknown type. The element is returned as the error if
    /// there is no such variant.
    fn unknown_item(element: Element) -> Result<Self::Item, Element>;

    /// Gives an item the notes of the `original` that it was converted from. A conversion goes
    /// through XML, which cannot carry what an item remembers of its JSON.
    fn restore_notes(_item: &mut Self::Item, _original: &Self::Item) {}
}

/// Every occurrence of a field.
pub(crate) fn occurrences(slot: &dyn Slot) -> impl Iterator<Item = (usize, View<'_>)> {
    (0..).map_while(|index| slot.get(index))
}
