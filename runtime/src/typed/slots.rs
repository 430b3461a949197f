//! Reads and views a field, whether it has one value, perhaps one, or many.

use super::cell::Cell;
use super::traits::{Slot, Value, View};
use crate::schema::class::Class;
use crate::schema::field_index::FieldIndex;
use crate::value::text::split_list;

/// A generated crate compiles these generic methods once for each type, so they are kept small.
impl Cell<'_> {
    #[inline]
    pub fn required<T: Value>(self, field: FieldIndex) -> Option<T> {
        match self.first(field) {
            Some(cell) => T::from_cell(cell),
            None => T::parse(""),
        }
    }

    #[inline]
    pub fn optional<T: Value>(self, field: FieldIndex) -> Option<T> {
        if self.has(field) {
            self.present(field)
        } else {
            None
        }
    }

    /// Reads a field that is known to be there. This is not inlined, so that an absent field costs
    /// one comparison.
    #[inline(never)]
    fn present<T: Value>(self, field: FieldIndex) -> Option<T> {
        match self.first(field) {
            Some(cell) => T::from_cell(cell),
            None => None,
        }
    }

    pub fn list<T: Value>(self, class: &'static Class, field: FieldIndex) -> Option<Vec<T>> {
        let count = self.typed_count(field);
        if count == 0 {
            return Some(Vec::new());
        }
        let mut values: Vec<T> = Vec::with_capacity(count);
        let is_whole = self.each_member(class, field, &mut |member| {
            let value = match member {
                Member::Cell(cell) => T::from_cell(cell),
                Member::Text(text) => T::parse(text),
            };
            let Some(value) = value else { return false };
            values.push(value);
            true
        });
        if is_whole { Some(values) } else { None }
    }

    /// A list whose items were read one at a time, before their owner.
    pub fn streamed<T: Value>(self, class: &'static Class, field: FieldIndex) -> Option<Vec<T>> {
        let streamed = self
            .source
            .streamed
            .and_then(|all| all.take(self.wrapper(field)));
        let mut values: Vec<T> = streamed.unwrap_or_default();
        values.append(&mut self.list(class, field)?);
        Some(values)
    }

    #[inline]
    fn typed_count(self, field: FieldIndex) -> usize {
        self.source.records.slot(self.entry.record(), field).typed as usize
    }

    /// Calls `add` with each value of a list. Returns false if `add` could not read one.
    fn each_member(
        self,
        class: &'static Class,
        field: FieldIndex,
        add: &mut dyn FnMut(Member<'_>) -> bool,
    ) -> bool {
        let entries = self
            .source
            .records
            .entries_in_place(self.entry.record(), field);
        entries.filter(|entry| entry.is_typed).all(|entry| {
            let cell = Cell { entry, ..self };
            let Some((separator, _)) = class.fields[field].list else {
                return add(Member::Cell(cell));
            };
            for text in split_list(&cell.text(), separator) {
                add(Member::Text(text));
            }
            true
        })
    }
}

/// One value of a list: an occurrence, or a part of one text.
enum Member<'a> {
    Cell(Cell<'a>),
    Text(&'a str),
}

impl<T: Value> Slot for T {
    fn get(&self, index: usize) -> Option<(usize, View<'_>)> {
        if index == 0 {
            Some((self.member(), self.view()))
        } else {
            None
        }
    }
}

impl<T: Value> Slot for Option<T> {
    fn get(&self, index: usize) -> Option<(usize, View<'_>)> {
        match self {
            Some(value) if index == 0 => Some((value.member(), value.view())),
            _ => None,
        }
    }
}

impl<T: Value> Slot for Vec<T> {
    fn get(&self, index: usize) -> Option<(usize, View<'_>)> {
        let values = self.as_slice();
        if index < values.len() {
            Some((values[index].member(), values[index].view()))
        } else {
            None
        }
    }
}

impl<T: Value> Value for Box<T> {
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        <T as Value>::from_cell(cell).map(Box::new)
    }

    fn view(&self) -> View<'_> {
        T::view(self)
    }

    fn member(&self) -> usize {
        T::member(self)
    }
}
