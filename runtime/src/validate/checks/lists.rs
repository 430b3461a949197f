//! The kinds of check on the members of a list.

use std::borrow::Cow;
use std::collections::HashSet;

use super::subject::Subject;
use crate::schema::check::Exclusion;
use crate::schema::class::Type;
use crate::schema::field_index::FieldIndex;
use crate::validate::bind::Binder;
use crate::validate::hint;
use crate::validate::ranges::{IndexRange, Overlap, overlaps};
use crate::validate::record::Entry;
use crate::value::finding::{quote, shorten};
use crate::value::indices::{parse_ranges, union_size};

impl Binder<'_> {
    pub(super) fn forbidden_together(
        &mut self,
        subject: Subject,
        field: FieldIndex,
        exclusions: &[Exclusion],
    ) {
        if self.out.records.slot(subject.record, field).count < 2 {
            return;
        }
        for exclusion in exclusions {
            if let Some((node, others)) = self.conflict(subject, field, exclusion) {
                let others = hint::either(others.iter().map(String::as_str));
                self.fail(
                    node,
                    format!("`{}` cannot be combined with {others}", exclusion.value),
                );
            }
        }
    }

    /// The node of the exclusion's value, and the values beside it that it excludes.
    fn conflict(
        &self,
        subject: Subject,
        field: FieldIndex,
        exclusion: &Exclusion,
    ) -> Option<(usize, Vec<String>)> {
        const MOST_NAMED: usize = 16;
        let typed = self
            .out
            .records
            .entries(subject.record, field)
            .filter(|entry| entry.is_typed);
        let excluding = typed
            .clone()
            .find(|entry| self.text(*entry) == exclusion.value)?;
        let mut others: Vec<Cow<'_, str>> = Vec::new();
        for text in typed.map(|entry| self.text(entry)) {
            if exclusion.excludes(&text) && !others.contains(&text) && others.len() < MOST_NAMED {
                others.push(text);
            }
        }
        let shown: Vec<String> = others
            .iter()
            .map(|text| shorten(text, 80).into_owned())
            .collect();
        (!shown.is_empty()).then_some((excluding.node(), shown))
    }

    /// The typed `key` of each member of a list.
    fn keys(
        &self,
        subject: Subject,
        field: FieldIndex,
        key: FieldIndex,
    ) -> impl Iterator<Item = Option<Entry>> {
        let records = &self.out.records;
        records
            .entries(subject.record, field)
            .map(move |entry| records.typed(subject.child(field, entry)?.record, key))
    }

    pub(super) fn unique_by(&mut self, subject: Subject, field: FieldIndex, key: FieldIndex) {
        if self.out.records.slot(subject.record, field).count < 2 {
            return;
        }
        let mut seen: HashSet<Cow<'_, str>> = HashSet::new();
        let repeats: Vec<Entry> = self
            .keys(subject, field, key)
            .flatten()
            .filter(|entry| !seen.insert(self.tape.value(entry.node())))
            .collect();
        for entry in repeats {
            let member = self.tape.parent(entry.node()).unwrap_or(subject.node);
            self.fail(
                entry.node(),
                format!(
                    "an earlier {} has {} too",
                    self.quoted_name(member),
                    self.shown(subject, entry)
                ),
            );
        }
    }

    /// Fills `ranges` with the indices of the members, sorted. Returns false if some could not be
    /// read.
    fn gather_ranges(&mut self, subject: Subject, field: FieldIndex, key: FieldIndex) -> bool {
        let mut ranges = std::mem::take(&mut self.out.ranges);
        let mut is_complete = true;
        ranges.clear();
        for entry in self.keys(subject, field, key) {
            let Some(entry) = entry else {
                is_complete = false;
                continue;
            };
            for (low, high) in parse_ranges(&self.text(entry)).flatten() {
                ranges.push(IndexRange {
                    low,
                    high,
                    node: entry.node(),
                });
            }
        }
        ranges.sort_unstable();
        self.out.ranges = ranges;
        is_complete
    }

    pub(super) fn disjoint(&mut self, subject: Subject, field: FieldIndex, key: FieldIndex) {
        if self.out.records.slot(subject.record, field).count < 2 {
            return;
        }
        self.gather_ranges(subject, field, key);
        for Overlap {
            later,
            earlier,
            index,
        } in overlaps(&self.out.ranges)
        {
            let member = self.quoted_name(self.tape.parent(earlier).unwrap_or(earlier));
            let indices = quote(&self.tape.value(earlier));
            self.fail(
                later,
                format!("index {index} is also in an earlier {member}, which has {indices}"),
            );
        }
    }

    pub(super) fn counts(
        &mut self,
        subject: Subject,
        count: FieldIndex,
        field: FieldIndex,
        key: FieldIndex,
    ) {
        let Some(stated) = self.out.records.typed(subject.record, count) else {
            return;
        };
        let members = self.out.records.slot(subject.record, field).count;
        if stated.bits == u64::from(members) || !self.gather_ranges(subject, field, key) {
            return;
        }
        let covered = union_size(self.out.ranges.iter().map(|range| (range.low, range.high)));
        if stated.bits != covered {
            let message = format!(
                "{} is neither the number of items, {members}, nor of the indices that they \
                 cover, {covered}",
                self.shown(subject, stated)
            );
            self.fail(stated.node(), message);
        }
    }
}

impl Binder<'_> {
    pub(super) fn distinct(&mut self, subject: Subject, field: FieldIndex) {
        if self.out.records.slot(subject.record, field).count < 2 {
            return;
        }
        let tape = self.tape;
        let typed = self
            .out
            .records
            .entries(subject.record, field)
            .filter(|entry| entry.is_typed);
        // Most such lists are short and hold literals, whose indices fit the bits of one word, so
        // no set is needed.
        let mut literals = 0_u64;
        let mut others: HashSet<Cow<'_, str>> = HashSet::new();
        let is_literal = matches!(subject.field(field).ty, Type::Literal(_));
        let is_repeat = |entry: &Entry| match entry.bits {
            index @ ..64 if is_literal => {
                let is_known = literals >> index & 1 == 1;
                literals |= 1 << index;
                is_known
            }
            _ => !others.insert(tape.value(entry.node())),
        };
        let repeats: Vec<Entry> = typed.filter(is_repeat).collect();
        for entry in repeats {
            let name = self.quoted_name(entry.node());
            let value = quote(&tape.value(entry.node()));
            self.fail(entry.node(), format!("an earlier {name} is {value} too"));
        }
    }
}
