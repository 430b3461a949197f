//! The element that a check looks at, and what can be asked about it.

use std::borrow::Cow;

use crate::schema::check::Condition;
use crate::schema::class::{Class, Field, Type};
use crate::schema::field_index::FieldIndex;
use crate::validate::bind::{Binder, measurement};
use crate::validate::fault::Fault;
use crate::validate::record::Entry;
use crate::validate::type_name::type_name;
use crate::value::finding::{id, quote};
use crate::value::measurement::MeasurementInfo;

/// The element that a check looks at.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub node: usize,
    pub class: &'static Class,
    pub record: usize,
    pub measurement: Option<&'static MeasurementInfo>,
}

impl Subject {
    pub fn field(self, index: FieldIndex) -> &'static Field {
        &self.class.fields[index]
    }

    /// The subject for one entry of a field, if that entry has a class.
    pub(super) fn child(self, index: FieldIndex, entry: Entry) -> Option<Self> {
        let ty = match self.field(index).ty {
            Type::Group(group) => group.members[usize::from(entry.member)].ty,
            ty => ty,
        };
        let Type::Class(class) = ty else { return None };
        let measurement = measurement(self.field(index), entry.member.into());
        Some(Self {
            node: entry.node(),
            class,
            record: entry.record(),
            measurement,
        })
    }
}

impl Binder<'_> {
    #[inline(always)]
    pub(super) fn holds(&self, subject: Subject, conditions: &[Condition]) -> bool {
        conditions.is_empty() || self.each_holds(subject, conditions)
    }

    fn each_holds(&self, subject: Subject, conditions: &[Condition]) -> bool {
        conditions.iter().all(|condition| match *condition {
            Condition::Present(field) => self.is_present(subject, field),
            Condition::Absent(field) => !self.is_present(subject, field),
            Condition::Zero(field) => self.number_of(subject, field) == Some(0.0),
            Condition::NonZero(field) => self
                .number_of(subject, field)
                .is_some_and(|number| number != 0.0),
            Condition::MeasuredIn(units) => subject
                .measurement
                .and_then(|info| info.units)
                .is_some_and(|standard| units.contains(&standard)),
            Condition::Named(names) => subject
                .measurement
                .is_some_and(|info| names.contains(&info.name)),
            Condition::OneOf(field, values) => self
                .out
                .records
                .entries(subject.record, field)
                .any(|entry| values.contains(&&*self.literal(subject.field(field), entry))),
        })
    }

    #[inline]
    pub(super) fn is_present(&self, subject: Subject, field: FieldIndex) -> bool {
        let slot = self.out.records.slot(subject.record, field);
        slot.count > 0 || slot.wrapper > 0
    }

    fn number_of(&self, subject: Subject, field: FieldIndex) -> Option<f64> {
        number(
            subject.field(field).ty,
            self.out.records.typed(subject.record, field)?,
        )
    }

    /// The text of an entry, spelt as the tables spell it.
    fn literal(&self, field: &Field, entry: Entry) -> Cow<'_, str> {
        match field.type_names {
            Some(namespaces) => type_name(self.tape, entry.node(), namespaces),
            None if entry.is_name => self.tape.own_name(entry.node()).into(),
            None => self.text(entry),
        }
    }

    #[inline]
    pub(super) fn text(&self, entry: Entry) -> Cow<'_, str> {
        self.tape.value(entry.node())
    }

    /// An attribute or child with its value, as messages show it.
    pub(super) fn shown(&self, subject: Subject, entry: Entry) -> String {
        let value = quote(&self.text(entry));
        if entry.node() == subject.node {
            format!("the value {value}")
        } else {
            format!("{} {value}", self.tape.name(entry.node()))
        }
    }

    pub(super) fn fail(&mut self, node: usize, message: String) {
        self.out
            .faults
            .push(Fault::error(node, id::INVALID_VALUE, message));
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
