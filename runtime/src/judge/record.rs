//! The result of binding: for each element with a class, the nodes of each of its fields.

use std::collections::BTreeMap;

use crate::schema::field_index::FieldIndex;
use crate::value::timestamp::Timestamp;

/// Entries and times are numbered from 1, so that a new record is all zeros.
const NONE: u32 = 0;

#[inline(always)]
fn place(number: u32) -> usize {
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
    /// It makes a Rust value.
    pub is_typed: bool,
    /// Its element is empty, and stands for the field's default.
    pub is_default: bool,
    /// Its value is the name of its node.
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
    /// How many of those make a Rust value.
    pub typed: u32,
    /// The node of the field's wrapper, or 0, which is never one.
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
    /// Only the node's text is meant.
    pub is_text: bool,
    pub spot: Spot,
}

/// Where a leftover stood. These are the places of extras, with fields by index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spot {
    Own,
    Among(FieldIndex),
    /// With the index of the value.
    OnValue(FieldIndex, usize),
    /// With the index of the value that it precedes.
    Before(FieldIndex, usize),
    /// With the number of typed values before it.
    Nil(FieldIndex, usize),
    Instead(FieldIndex),
    Surplus(FieldIndex),
    /// Not content: a mark that the field was not there.
    Absent(FieldIndex),
    /// Not content: the namespace of an element that names its own kind.
    Namespace,
}

/// A record is the index of its first slot; it has one for each field.
#[derive(Default)]
pub struct Records {
    slots: Vec<Slot>,
    entries: Vec<Entry>,
    /// Those that have been parsed, which are too large for an entry.
    times: Vec<Timestamp>,
    pub leftovers: Vec<Leftover>,
    /// The text that each empty element with a default stands for.
    pub defaults: BTreeMap<usize, &'static str>,
}

impl Records {
    /// With room for a small document.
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
        self.slots.resize(record + fields.max(1), EMPTY);
        record
    }

    #[inline]
    pub fn slot(&self, record: usize, field: FieldIndex) -> &Slot {
        &self.slots[record + field.place()]
    }

    pub fn set_wrapper(&mut self, record: usize, field: FieldIndex, node: usize) {
        self.slots[record + field.place()].wrapper = node as u32;
    }

    /// Counts occurrences that have no entry.
    pub fn count_streamed(&mut self, record: usize, field: FieldIndex, count: u32) {
        self.slots[record + field.place()].count += count;
    }

    /// Gives the bits of its entry.
    #[inline]
    pub fn add_time(&mut self, time: Timestamp) -> u64 {
        self.times.push(time);
        self.times.len() as u64
    }

    /// The time of an entry, if it has been kept.
    #[inline]
    pub fn time(&self, entry: Entry) -> Option<Timestamp> {
        self.times.get(place(entry.bits as u32)).copied()
    }

    #[inline(always)]
    pub fn add(&mut self, record: usize, field: FieldIndex, entry: Entry) {
        let index = self.entries.len() as u32 + 1;
        let slot = &mut self.slots[record + field.place()];
        match self.entries.get_mut(place(slot.last)) {
            Some(last) => last.next = index,
            None => slot.first = index,
        }
        slot.last = index;
        slot.count += 1;
        slot.typed += u32::from(entry.is_typed);
        self.entries.push(entry);
    }

    #[inline]
    pub fn first(&self, record: usize, field: FieldIndex) -> Option<Entry> {
        self.first_in_place(record, field).copied()
    }

    #[inline]
    pub fn first_in_place(&self, record: usize, field: FieldIndex) -> Option<&Entry> {
        self.entries.get(place(self.slot(record, field).first))
    }

    #[inline]
    pub fn entries_in_place(
        &self,
        record: usize,
        field: FieldIndex,
    ) -> impl Iterator<Item = &Entry> + Clone {
        std::iter::successors(self.first_in_place(record, field), |entry| {
            self.entries.get(place(entry.next))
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
        self.entries.get(place(entry.next)).copied()
    }

    /// The nodes that have been bound to some field.
    pub fn bound_nodes(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().map(|entry| entry.node())
    }

    /// Makes `leftovers_of` work. Each record's keep their order.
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
