//! The kinds of check that compare numbers or times.

use std::cmp::Ordering;

use super::subject::{Subject, number};
use crate::schema::class::Type;
use crate::schema::field_index::FieldIndex;
use crate::validate::bind::Binder;
use crate::validate::record::Entry;
use crate::value::finding::quote;
use crate::value::timestamp::Timestamp;

impl Binder<'_> {
    /// Two fields' first values and their order, if both are typed and comparable.
    fn compare(
        &self,
        subject: Subject,
        left: FieldIndex,
        right: FieldIndex,
    ) -> Option<(Entry, Ordering, Entry)> {
        let a = self.out.records.typed(subject.record, left)?;
        let b = self.out.records.typed(subject.record, right)?;
        let order = match (subject.field(left).ty, subject.field(right).ty) {
            (Type::Integer, Type::Integer) => a.bits.cast_signed().cmp(&b.bits.cast_signed()),
            (Type::Unsigned, Type::Unsigned) => a.bits.cmp(&b.bits),
            (Type::Timestamp, _) => self.time(a).cmp(&self.time(b)),
            (left, right) => number(left, a)?.partial_cmp(&number(right, b)?)?,
        };
        Some((a, order, b))
    }

    #[inline(never)]
    fn time(&self, entry: Entry) -> Option<Timestamp> {
        Timestamp::parse(&self.text(entry))
    }

    #[inline]
    pub(super) fn ordered(&mut self, subject: Subject, low: FieldIndex, high: FieldIndex) {
        if !self.is_surely_ordered(subject, low, high) {
            self.report_order_of(subject, low, high);
        }
    }

    /// A quick test that two fields are in order, or that one is absent. False only means that a
    /// closer look is needed.
    #[inline(always)]
    fn is_surely_ordered(&self, subject: Subject, low: FieldIndex, high: FieldIndex) -> bool {
        let first = |field: FieldIndex| self.out.records.first_in_place(subject.record, field);
        let (Some(a), Some(b)) = (first(low), first(high)) else {
            return true;
        };
        matches!(
            (subject.field(low).ty, subject.field(high).ty),
            (Type::Float, Type::Float)
        ) && f64::from_bits(a.bits) <= f64::from_bits(b.bits)
    }

    #[inline(never)]
    fn report_order_of(&mut self, subject: Subject, low: FieldIndex, high: FieldIndex) {
        let is_time = matches!(subject.field(low).ty, Type::Timestamp);
        if let Some((low, Ordering::Greater, high)) = self.compare(subject, low, high) {
            let relation = if is_time { "after" } else { "above" };
            self.fail(
                low.node(),
                format!(
                    "{} is {relation} {}",
                    self.shown(subject, low),
                    self.shown(subject, high)
                ),
            );
        }
    }

    #[inline]
    pub(super) fn within(
        &mut self,
        subject: Subject,
        value: FieldIndex,
        low: FieldIndex,
        high: FieldIndex,
    ) {
        if !(self.is_surely_ordered(subject, low, value)
            && self.is_surely_ordered(subject, value, high))
        {
            self.report_excess(subject, value, low, high);
        }
    }

    #[inline(never)]
    fn report_excess(
        &mut self,
        subject: Subject,
        value: FieldIndex,
        low: FieldIndex,
        high: FieldIndex,
    ) {
        let (value, side, limit) = match (
            self.compare(subject, value, low),
            self.compare(subject, value, high),
        ) {
            (Some((value, Ordering::Less, limit)), _) => (value, "below", limit),
            (_, Some((value, Ordering::Greater, limit))) => (value, "above", limit),
            _ => return,
        };
        // Inverted limits are a fault of their own, which every value would repeat.
        if !matches!(
            self.compare(subject, low, high),
            Some((_, Ordering::Greater, _))
        ) {
            let message = format!(
                "{} is {}, {side} its {}",
                self.quoted_name(value.node()),
                quote(&self.text(value)),
                self.shown(subject, limit)
            );
            self.fail(value.node(), message);
        }
    }
}
