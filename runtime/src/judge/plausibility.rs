//! The kinds of check for values that are of the right type, and cannot be meant.

use std::borrow::Cow;
use std::collections::HashSet;

use super::bind::{Binder, Frame};
use super::checks::Subject;
use super::record::Entry;
use crate::finding::quote;
use crate::input::tape::Kind;
use crate::scalar::number::parse_float;
use crate::scalar::parse_ranges;
use crate::scalar::text::split_list;
use crate::schema::{Position, Type};

impl Binder<'_> {
    pub(super) fn not_empty(&mut self, frame: &Frame, subject: Subject, field: usize) {
        let slot = self.out.records.slot(subject.record, field);
        let wrapper = slot.wrapper as usize;
        if wrapper == 0 || slot.count > 0 {
            return;
        }
        let is_an_error = frame.releases & !subject.field(field).filled.bits == 0;
        let has_content =
            self.tape.node(wrapper).has_text || self.tape.children_of_kind(wrapper, Kind::Element).next().is_some();
        if !is_an_error && !has_content {
            self.fail(wrapper, format!("{} has no member", self.quoted_name(wrapper)));
        }
    }

    #[inline]
    pub(super) fn not_blank(&mut self, subject: Subject, field: usize) {
        let is_text = || subject.field(field).routes.iter().any(|route| route.position == Position::Text);
        let blank = match self.out.records.first(subject.record, field) {
            Some(entry) if entry.is_typed && self.tape.value(entry.node()).is_empty() => entry.node(),
            None if is_text() => subject.node,
            _ => return,
        };
        self.fail(blank, format!("{} is blank", self.quoted_name(blank)));
    }

    /// Reports each of the fields that has a number for which `is_faulty`.
    #[inline]
    pub(super) fn numbers(&mut self, subject: Subject, fields: &[usize], is_faulty: impl Fn(f64) -> bool, fault: &str) {
        for &field in fields {
            let Some(entry) = self.out.records.typed(subject.record, field) else { continue };
            let has_fault = match subject.field(field).list {
                Some((separator, _)) => {
                    split_list(&self.tape.value(entry.node()), separator).filter_map(parse_float).any(&is_faulty)
                }
                None => number(subject.field(field).ty, entry).is_some_and(&is_faulty),
            };
            if has_fault {
                let (name, value) = (self.quoted_name(entry.node()), quote(&self.tape.value(entry.node())));
                self.fail(entry.node(), format!("{name} is {value}, which is {fault}"));
            }
        }
    }

    pub(super) fn counted_from_one(&mut self, subject: Subject, field: usize) {
        let Some(entry) = self.out.records.typed(subject.record, field) else { return };
        if parse_ranges(&self.tape.value(entry.node())).flatten().any(|(low, _)| low == 0) {
            self.fail(entry.node(), format!("{} has the index 0, and they start at 1", self.quoted_name(entry.node())));
        }
    }

    pub(super) fn distinct(&mut self, subject: Subject, field: usize) {
        if self.out.records.slot(subject.record, field).count < 2 {
            return;
        }
        let tape = self.tape;
        let typed = self.out.records.entries(subject.record, field).filter(|entry| entry.is_typed);
        // Short lists of literals are the rule, and their indices tell them apart without a set.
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
            let (name, value) = (self.quoted_name(entry.node()), quote(&tape.value(entry.node())));
            self.fail(entry.node(), format!("an earlier {name} is {value} too"));
        }
    }

    #[inline]
    pub(super) fn standard_unit(&mut self, subject: Subject, field: usize) {
        let Some(entry) = self.out.records.typed(subject.record, field) else { return };
        if entry.bits == Entry::EXTENSION_LITERAL && subject.measurement.is_some_and(|info| !info.name.contains(':')) {
            let (name, unit) = (self.quoted_name(subject.node), quote(&self.tape.value(entry.node())));
            self.fail(
                entry.node(),
                format!("{name} is one of the standard's measurements, and {unit} a vendor's unit"),
            );
        }
    }
}

/// The value of a typed entry, if its type is a number.
#[inline]
pub(super) fn number(ty: Type, entry: Entry) -> Option<f64> {
    match ty {
        Type::Float => Some(f64::from_bits(entry.bits)),
        Type::Integer => Some(entry.bits.cast_signed() as f64),
        Type::Unsigned => Some(entry.bits as f64),
        _ => None,
    }
}
