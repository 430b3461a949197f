//! The kinds of check that compare a measurement with its row in the measurement table.

use super::subject::Subject;
use crate::schema::field_index::FieldIndex;
use crate::validate::bind::{Binder, Frame};
use crate::validate::fault::Fault;
use crate::validate::record::Entry;
use crate::value::finding::{id, quote};

impl Binder<'_> {
    #[inline]
    pub(super) fn measurement_units(&mut self, frame: &Frame, field: FieldIndex) {
        let Some(entry) = self.out.records.typed(frame.record, field) else {
            return;
        };
        let Some(expected) = frame.measurement.and_then(|info| info.units) else {
            return;
        };
        if entry.bits != Entry::EXTENSION_LITERAL && self.text(entry) != expected {
            let name = self.quoted_name(frame.node);
            let message = format!(
                "{name} is always in `{expected}`, not in {}",
                quote(&self.text(entry))
            );
            self.fail(entry.node(), message);
        }
    }

    #[inline]
    pub(super) fn measurement_code(&mut self, frame: &Frame, field: FieldIndex) {
        let (Some(entry), Some(info)) = (
            self.out.records.typed(frame.record, field),
            frame.measurement,
        ) else {
            return;
        };
        if let Some(expected) = info.code
            && !info.has_code(&self.text(entry))
        {
            let message = format!(
                "the code of the {}'s {} is `{expected}`, not {}",
                info.scope,
                self.quoted_name(frame.node),
                quote(&self.text(entry))
            );
            let hint = expected
                .ends_with('x')
                .then(|| "`x` stands for optional digits".to_owned());
            self.out
                .faults
                .push(Fault::error(entry.node(), id::INVALID_VALUE, message).hint(hint));
        }
    }
}

impl Binder<'_> {
    #[inline]
    pub(super) fn standard_unit(&mut self, subject: Subject, field: FieldIndex) {
        let Some(entry) = self.out.records.typed(subject.record, field) else {
            return;
        };
        if entry.bits == Entry::EXTENSION_LITERAL
            && subject
                .measurement
                .is_some_and(|info| !info.name.contains(':'))
        {
            let name = self.quoted_name(subject.node);
            let unit = quote(&self.tape.value(entry.node()));
            self.fail(
                entry.node(),
                format!("{name} is one of the standard's measurements, and {unit} a vendor's unit"),
            );
        }
    }
}
