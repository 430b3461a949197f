//! Reads and views a field, whether it has one value, perhaps one, or many.

use super::cell::Cell;
use super::traits::{Slot, Value, View};
use crate::schema::class::Class;
use crate::schema::field_index::FieldIndex;
use crate::value::text::split_list;

impl<T: Value> Slot for T {
    #[inline]
    fn read(owner: Cell<'_>, _: &'static Class, field: FieldIndex) -> Option<Self> {
        match owner.first(field) {
            Some(cell) => <T as Value>::read(cell),
            None => T::parse(""),
        }
    }

    fn get(&self, index: usize) -> Option<(usize, View<'_>)> {
        if index == 0 {
            Some((self.member(), self.view()))
        } else {
            None
        }
    }
}

impl<T: Value> Slot for Option<T> {
    #[inline]
    fn read(owner: Cell<'_>, _: &'static Class, field: FieldIndex) -> Option<Self> {
        if owner.has(field) {
            Some(first_value(owner, field))
        } else {
            Some(None)
        }
    }

    fn get(&self, index: usize) -> Option<(usize, View<'_>)> {
        match self {
            Some(value) if index == 0 => Some((value.member(), value.view())),
            _ => None,
        }
    }
}

/// Out of line, so that a field that is absent costs one comparison.
#[inline(never)]
fn first_value<T: Value>(owner: Cell<'_>, field: FieldIndex) -> Option<T> {
    <T as Value>::read(owner.first(field)?)
}

impl<T: Value> Slot for Vec<T> {
    fn read(owner: Cell<'_>, class: &'static Class, field: FieldIndex) -> Option<Self> {
        let records = owner.source.records;
        if !owner.has(field) {
            return Some(Self::new());
        }
        let streamed = owner
            .source
            .streamed
            .and_then(|streamed| streamed.take(owner.wrapper(field)));
        let mut values: Self = streamed.unwrap_or_default();
        values.reserve_exact(records.slot(owner.entry.record(), field).typed as usize);
        let mut next = records.first(owner.entry.record(), field);
        while let Some(entry) = next {
            next = records.after(entry);
            let cell = Cell { entry, ..owner };
            match class.fields[field].list {
                _ if !entry.is_typed => {}
                Some((separator, _)) => {
                    for_each_member(cell, separator, &mut |text| values.extend(T::parse(text)))
                }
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

impl<const N: usize> Slot for [f64; N] {
    fn read(owner: Cell<'_>, class: &'static Class, field: FieldIndex) -> Option<Self> {
        <Vec<f64> as Slot>::read(owner, class, field)?
            .try_into()
            .ok()
    }

    fn get(&self, index: usize) -> Option<(usize, View<'_>)> {
        Some((0, View::Float(*self.as_slice().get(index)?)))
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
