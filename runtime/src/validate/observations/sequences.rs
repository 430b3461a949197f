//! The rules of sequence numbers.

use crate::schema::inspection::ObservationRoles;
use crate::validate::inspect::{Diagnostics, NodeRef};
use crate::value::number_set::NumberSet;

pub struct SequenceRules {
    roles: &'static ObservationRoles,
    /// The header's last sequence, if the header came before the observations.
    last: Option<u64>,
    /// How many observations have had a sequence above `last`.
    above_last: u64,
    highest: u64,
    /// The sequences so far, unless the caller wants them forgotten.
    earlier: Option<NumberSet>,
}

fn number(element: NodeRef<'_>, attribute: &str) -> Option<u64> {
    element.attribute(attribute)?.unsigned()
}

impl SequenceRules {
    pub fn new(roles: &'static ObservationRoles, forgets: bool) -> Self {
        Self {
            roles,
            last: None,
            above_last: 0,
            highest: 0,
            earlier: (!forgets).then(NumberSet::default),
        }
    }

    /// Takes note of a header that comes before the observations.
    pub fn expect(&mut self, header: NodeRef<'_>) {
        self.last = number(header, self.roles.last_sequence_attribute);
    }

    /// Checks the header's own numbers against each other.
    pub fn check_header(&self, header: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
        let ObservationRoles {
            first_sequence_attribute: first_name,
            next_sequence_attribute: next_name,
            last_sequence_attribute: last_name,
            buffer_size_attribute: size_name,
            ..
        } = self.roles;
        let (Some(first), Some(next), Some(last)) = (
            number(header, first_name),
            number(header, next_name),
            number(header, last_name),
        ) else {
            return;
        };
        let end = last.saturating_add(1);
        let message = match number(header, size_name) {
            _ if !(first..=end).contains(&next) => format!(
                "`{next_name}` is {next}, which is not from `{first_name}` ({first}) to one past `{last_name}` ({last})"
            ),
            Some(size) if end - first > size => {
                format!("the sequences {first} to {last} do not fit in a `{size_name}` of {size}")
            }
            _ => return,
        };
        diagnostics.report(header, "sequence-header", message);
    }

    /// Checks the `sequence` that an observation's `attribute` has.
    pub fn check(
        &mut self,
        attribute: NodeRef<'_>,
        sequence: u64,
        diagnostics: &mut Diagnostics<'_>,
    ) {
        if sequence == 0 {
            diagnostics.report(
                attribute,
                "sequence-range",
                format!("`{}` is 0, and an agent counts from 1", attribute.name()),
            );
            return;
        }
        self.highest = self.highest.max(sequence);
        if self.last.is_some_and(|last| sequence > last) {
            self.above_last += 1;
        }
        if let Some(earlier) = &mut self.earlier
            && !earlier.insert(sequence)
        {
            diagnostics.report(
                attribute,
                "duplicate-sequence",
                format!("an earlier observation has the sequence {sequence} too"),
            );
        }
    }

    /// Compares the header with all observations of the document. A stale last sequence is one
    /// fault however many observations are above it, so it gets one finding.
    pub fn check_last_sequence(&self, header: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
        let Some(attribute) = header.attribute(self.roles.last_sequence_attribute) else {
            return;
        };
        let highest = self.highest;
        let Some(last) = attribute.unsigned().filter(|last| highest > *last) else {
            return;
        };
        let observations = match self.count_above(last) {
            Some(1) => format!("an observation has the sequence {highest}"),
            Some(count) => format!("{count} observations have higher sequences, up to {highest}"),
            None => format!("observations have sequences up to {highest}"),
        };
        let message = format!("`{}` is {last}, and {observations}", attribute.name());
        diagnostics.report(attribute, "sequence-range", message);
    }

    /// How many sequences were above `last`. That is not known if the header came after the
    /// observations, and their numbers were not kept.
    fn count_above(&self, last: u64) -> Option<u64> {
        if self.last.is_some() {
            return Some(self.above_last);
        }
        Some(self.earlier.as_ref()?.count_above(last))
    }
}
