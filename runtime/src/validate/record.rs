//! The result of binding: for each element with a class, the nodes of each of its fields.

use std::collections::BTreeMap;

use crate::schema::field_index::FieldIndex;
use crate::value::timestamp::Timestamp;

/// Entries and times are numbered from 1, so that a new record is all zeros.
const NONE: u32 = 0;

#[inline(always)]
fn index_of(number: u32) -> usize {
    (number as usize).wrapping_sub(1)
}

/// One occurrence of a field.
#[derive(Clone, Copy)]
pub struct Entry {
    /// A parsed number, a literal's index, the number of a time, or the record of a class.
    pub bits: u64,
    pub node: u32,
    next: u32,
    /// The index of the group's member.
    pub member: u16,
    /// Whether the occurrence can become a Rust value.
    pub is_typed: bool,
    /// Whether the element is empty, and stands for the field's default.
    pub is_default: bool,
    /// Whether the value is the name of the node.
    pub is_name: bool,
}

impl Entry {
    pub const EXTENSION_LITERAL: u64 = u64::MAX;

    #[inline]
    pub fn new(node: usize, bits: u64, is_typed: bool) -> Self {
        Self {
            bits,
            node: node as u32,
            next: NONE,
            member: 0,
            is_typed,
            is_default: false,
            is_name: false,
        }
    }

    pub fn node(self) -> usize {
        self.node as usize
    }

    pub fn record(self) -> usize {
        self.bits as usize
    }
}

#[derive(Clone, Copy)]
pub struct Slot {
    first: u32,
    last: u32,
    pub count: u32,
    /// How many of the occurrences can become a Rust value.
    pub typed: u32,
    /// The node of the field's wrapper, or 0 if there is none. The root is never a wrapper.
    pub wrapper: u32,
}

const EMPTY: Slot = Slot {
    first: NONE,
    last: NONE,
    count: 0,
    typed: 0,
    wrapper: 0,
};

/// Something that goes into a record's extras.
#[derive(Clone, Copy)]
pub struct Leftover {
    pub record: usize,
    pub node: usize,
    /// Whether only the node's text is meant.
    pub is_text: bool,
    pub spot: Spot,
}

/// Where a leftover stood. The variants match the places of extras, with indices for the names of
/// fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spot {
    Own,
    Among(FieldIndex),
    /// On or in one value of a field, with the index of that value.
    OnValue(FieldIndex, usize),
    /// Before one value of a field, with the index of that value.
    Before(FieldIndex, usize),
    /// A nil member of a list, with the number of typed values before it.
    Nil(FieldIndex, usize),
    Instead(FieldIndex),
    Surplus(FieldIndex),
    /// Not content: a mark that the field was not there.
    Absent(FieldIndex),
    /// Not content: the namespace of an element that names its own kind.
    Namespace,
    /// Not content: how a vendor's value was spelt, if its prefix is not that of its schema.
    Spelling(FieldIndex),
}

/// The records of all bound elements. A record has one slot for each field, and is known by the
/// index of its first slot.
#[derive(Default)]
pub struct Records {
    slots: Vec<Slot>,
    entries: Vec<Entry>,
    /// The timestamps that have been parsed, which are too large for the bits of an entry.
    times: Vec<Timestamp>,
    pub leftovers: Vec<Leftover>,
    /// The text that each empty element with a default stands for.
    pub defaults: BTreeMap<usize, &'static str>,
}

impl Records {
    /// Records with enough capacity for a small document.
    pub fn with_room() -> Self {
        Self {
            slots: Vec::with_capacity(128),
            entries: Vec::with_capacity(128),
            ..Self::default()
        }
    }

    pub fn clear(&mut self) {
        self.slots.clear();
        self.entries.clear();
        self.times.clear();
        self.leftovers.clear();
        if !self.defaults.is_empty() {
            self.defaults.clear();
        }
    }

    #[inline]
    pub fn open(&mut self, fields: usize) -> usize {
        let record = self.slots.len();
        // Unlike `resize`, this compiles to one `memset`.
        self.slots.extend((0..fields.max(1)).map(|_| EMPTY));
        record
    }

    #[inline]
    pub fn slot(&self, record: usize, field: FieldIndex) -> &Slot {
        &self.slots[record + field.index()]
    }

    pub fn set_wrapper(&mut self, record: usize, field: FieldIndex, node: usize) {
        self.slots[record + field.index()].wrapper = node as u32;
    }

    /// Counts items that have left the tape, and so have no entry.
    pub fn count_streamed(&mut self, record: usize, field: FieldIndex, count: u32) {
        self.slots[record + field.index()].count += count;
    }

    /// Stores a timestamp, and returns the bits for its entry.
    #[inline]
    pub fn add_time(&mut self, time: Timestamp) -> u64 {
        self.times.push(time);
        self.times.len() as u64
    }

    /// The time of an entry, if it has been kept.
    #[inline]
    pub fn time(&self, entry: Entry) -> Option<Timestamp> {
        self.times.get(index_of(entry.bits as u32)).copied()
    }

    #[inline(always)]
    pub fn add(&mut self, record: usize, field: FieldIndex, entry: Entry) {
        let index = self.entries.len() as u32 + 1;
        let slot = &mut self.slots[record + field.index()];
        match self.entries.get_mut(index_of(slot.last)) {
            Some(last) => last.next = index,
            None => slot.first = index,
        }
        slot.last = index;
        slot.count += 1;
        slot.typed += u32::from(entry.is_typed);
        self.entries.push(entry);
    }

    /// Adds an entry only if its field has none yet, and returns whether it did.
    #[inline(always)]
    pub fn add_if_first(&mut self, record: usize, field: FieldIndex, entry: Entry) -> bool {
        let slot = &mut self.slots[record + field.index()];
        if slot.count > 0 {
            return false;
        }
        self.entries.push(entry);
        slot.first = self.entries.len() as u32;
        slot.last = slot.first;
        slot.count = 1;
        slot.typed = u32::from(entry.is_typed);
        true
    }

    #[inline]
    pub fn first(&self, record: usize, field: FieldIndex) -> Option<Entry> {
        self.first_in_place(record, field).copied()
    }

    #[inline]
    pub fn first_in_place(&self, record: usize, field: FieldIndex) -> Option<&Entry> {
        self.entries.get(index_of(self.slot(record, field).first))
    }

    #[inline]
    pub fn entries_in_place(
        &self,
        record: usize,
        field: FieldIndex,
    ) -> impl Iterator<Item = &Entry> + Clone {
        std::iter::successors(self.first_in_place(record, field), |entry| {
            self.entries.get(index_of(entry.next))
        })
    }

    #[inline]
    pub fn typed(&self, record: usize, field: FieldIndex) -> Option<Entry> {
        self.first(record, field).filter(|entry| entry.is_typed)
    }

    #[inline]
    pub fn entries(&self, record: usize, field: FieldIndex) -> impl Iterator<Item = Entry> + Clone {
        self.entries_in_place(record, field).copied()
    }

    #[inline]
    pub fn after(&self, entry: Entry) -> Option<Entry> {
        self.entries.get(index_of(entry.next)).copied()
    }

    /// The nodes that have been bound to some field.
    pub fn bound_nodes(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().map(|entry| entry.node())
    }

    /// Sorts the leftovers by record, which `leftovers_of` needs. Within a record they keep their
    /// order.
    #[inline]
    pub fn sort_leftovers(&mut self) {
        if self.leftovers.len() > 1 {
            self.leftovers.sort_by_key(|leftover| leftover.record);
        }
    }

    #[inline]
    pub fn leftovers_of(&self, record: usize) -> &[Leftover] {
        if self.leftovers.is_empty() {
            return &[];
        }
        let rest = &self.leftovers[self
            .leftovers
            .partition_point(|leftover| leftover.record < record)..];
        &rest[..rest.partition_point(|leftover| leftover.record == record)]
    }
}
