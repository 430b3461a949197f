//! The kinds of check for values that have the right type, but that nobody can have meant.

use super::subject::{Subject, number};
use crate::input::tape::Kind;
use crate::schema::field_index::FieldIndex;
use crate::schema::route::Position;
use crate::validate::bind::{Binder, Frame};
use crate::value::finding::quote;
use crate::value::indices::parse_ranges;
use crate::value::number::parse_float;
use crate::value::text::split_list;

impl Binder<'_> {
    pub(super) fn not_empty(&mut self, frame: &Frame, subject: Subject, field: FieldIndex) {
        let slot = self.out.records.slot(subject.record, field);
        let wrapper = slot.wrapper as usize;
        if wrapper == 0 || slot.count > 0 {
            return;
        }
        let is_an_error = frame.releases.is_within(subject.field(field).filled.set);
        let has_content = self.tape.node(wrapper).has_text
            || self
                .tape
                .children_of_kind(wrapper, Kind::Element)
                .next()
                .is_some();
        if !is_an_error && !has_content {
            self.fail(
                wrapper,
                format!("{} has no member", self.quoted_name(wrapper)),
            );
        }
    }

    #[inline]
    pub(super) fn not_blank(&mut self, subject: Subject, field: FieldIndex) {
        let is_text = || {
            subject
                .field(field)
                .routes
                .iter()
                .any(|route| route.position == Position::Text)
        };
        let blank = match self.out.records.first(subject.record, field) {
            Some(entry) if entry.is_typed && self.tape.value(entry.node()).is_empty() => {
                entry.node()
            }
            None if is_text() => subject.node,
            _ => return,
        };
        self.fail(blank, format!("{} is blank", self.quoted_name(blank)));
    }

    /// Reports each of the fields that has a number for which `is_faulty` is true.
    #[inline]
    pub(super) fn numbers(
        &mut self,
        subject: Subject,
        fields: &[FieldIndex],
        is_faulty: impl Fn(f64) -> bool,
        fault: &str,
    ) {
        for &field in fields {
            let Some(entry) = self.out.records.first_in_place(subject.record, field) else {
                continue;
            };
            let declared = subject.field(field);
            let has_fault = match declared.list {
                Some((separator, _)) => self.has_member(entry.node(), separator, &is_faulty),
                None => number(declared.ty, *entry).is_some_and(&is_faulty),
            };
            if has_fault && entry.is_typed {
                self.report_number(entry.node(), fault);
            }
        }
    }

    #[inline(never)]
    fn has_member(&self, list: usize, separator: char, is_faulty: &dyn Fn(f64) -> bool) -> bool {
        split_list(&self.tape.value(list), separator)
            .filter_map(parse_float)
            .any(is_faulty)
    }

    #[cold]
    fn report_number(&mut self, node: usize, fault: &str) {
        let name = self.quoted_name(node);
        let value = quote(&self.tape.value(node));
        self.fail(node, format!("{name} is {value}, which is {fault}"));
    }

    pub(super) fn counted_from_one(&mut self, subject: Subject, field: FieldIndex) {
        let Some(entry) = self.out.records.typed(subject.record, field) else {
            return;
        };
        if parse_ranges(&self.tape.value(entry.node()))
            .flatten()
            .any(|(low, _)| low == 0)
        {
            self.fail(
                entry.node(),
                format!(
                    "{} has the index 0, and they start at 1",
                    self.quoted_name(entry.node())
                ),
            );
        }
    }
}
