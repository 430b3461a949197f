//! The index of a field in its class.

use std::ops::{Index, IndexMut};

/// The index of a field in its class. Generated tables name these by constants.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FieldIndex(u32);

impl FieldIndex {
    #[inline]
    pub const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Lets a list with one entry for each field be indexed by a field.
macro_rules! indexed_by_field {
    ($list:ty) => {
        impl<T> Index<FieldIndex> for $list {
            type Output = T;

            #[inline]
            fn index(&self, field: FieldIndex) -> &T {
                &self[field.index()]
            }
        }

        impl<T> IndexMut<FieldIndex> for $list {
            fn index_mut(&mut self, field: FieldIndex) -> &mut T {
                &mut self[field.index()]
            }
        }
    };
}

indexed_by_field!([T]);
indexed_by_field!(Vec<T>);

/// The element that an attribute or a child stands directly in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Container {
    /// The element of the class itself.
    Class,
    /// The element that is around the values of this field.
    Wrapper(FieldIndex),
}

impl Container {
    #[inline]
    pub fn wrapped_field(self) -> Option<FieldIndex> {
        match self {
            Self::Class => None,
            Self::Wrapper(field) => Some(field),
        }
    }
}

/// Some of the first 64 fields of a class. It cannot hold any later one.
#[derive(Debug, Clone, Copy, Default)]
pub struct FieldSet(u64);

impl FieldSet {
    #[inline]
    pub fn add_if(&mut self, field: FieldIndex, condition: bool) {
        self.0 |= u64::from(condition).unbounded_shl(field.index() as u32);
    }

    #[inline]
    pub(crate) fn contains(self, field: FieldIndex) -> bool {
        self.0.unbounded_shr(field.index() as u32) & 1 == 1
    }
}
