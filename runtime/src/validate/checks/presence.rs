//! The kinds of check on what must be there, and what may not.

use super::subject::Subject;
use crate::input::tape::Kind;
use crate::schema::check::Check;
use crate::schema::class::{Field, Type};
use crate::schema::field_index::FieldIndex;
use crate::schema::route::Position;
use crate::validate::bind::{Binder, Frame};
use crate::validate::hint;
use crate::validate::hint::either;
use crate::validate::record::{Entry, Spot};
use crate::value::finding::quote;
use crate::value::text::split_list;

impl Binder<'_> {
    pub(super) fn report_required(&mut self, check: &Check, subject: Subject, field: &Field) {
        let is_number =
            matches!(field.ty, Type::Float) && field.routes[0].position == Position::Text;
        if self.is_json && is_number && !check.is_agents {
            self.out.dotnet_quirks.valueless.push(subject.node);
        }
        self.out.faults.push(self.absence(subject.node, field));
    }

    pub(super) fn at_least_one(&mut self, subject: Subject, fields: &[FieldIndex]) {
        if !fields.iter().any(|field| self.is_present(subject, *field)) {
            let names = hint::either(fields.iter().map(|field| subject.field(*field).label()));
            self.fail(
                subject.node,
                format!(
                    "{} needs at least one of {names}",
                    self.quoted_name(subject.node)
                ),
            );
        }
    }

    pub(super) fn at_most_one(&mut self, subject: Subject, fields: &[FieldIndex]) {
        if let Some(second) = fields
            .iter()
            .filter_map(|field| self.out.records.first(subject.record, *field))
            .nth(1)
        {
            let names = hint::either(fields.iter().map(|field| subject.field(*field).label()));
            self.fail(
                second.node(),
                format!(
                    "{} may have only one of {names}",
                    self.quoted_name(subject.node)
                ),
            );
        }
    }

    pub(super) fn forbidden(&mut self, frame: &Frame, subject: Subject, field: FieldIndex) {
        let wrapper = Some(self.out.records.slot(subject.record, field).wrapper as usize)
            .filter(|wrapper| *wrapper > 0);
        let Some(node) = wrapper.or(self
            .out
            .records
            .first(subject.record, field)
            .map(Entry::node))
        else {
            return;
        };
        let what = if node == frame.node {
            "a value".to_owned()
        } else if node == subject.node {
            format!("a value in {}", self.quoted_name(node))
        } else {
            self.quoted_name(node)
        };
        self.fail(
            node,
            format!("{what} does not belong in {}", self.quoted_name(frame.node)),
        );
    }

    pub(super) fn forbidden_values(
        &mut self,
        subject: Subject,
        field: FieldIndex,
        values: &[&str],
    ) {
        let is_forbidden = |entry: &Entry| {
            if values.is_empty() {
                entry.bits == Entry::EXTENSION_LITERAL
            } else {
                values.contains(&&*self.text(*entry))
            }
        };
        for entry in self
            .out
            .records
            .entries(subject.record, field)
            .filter(is_forbidden)
            .collect::<Vec<Entry>>()
        {
            self.fail(
                entry.node(),
                format!(
                    "{} may not be {}",
                    self.quoted_name(entry.node()),
                    quote(&self.text(entry))
                ),
            );
        }
    }

    pub(super) fn has_part(&mut self, subject: Subject, field: FieldIndex, names: &[&str]) {
        let Some(entry) = self.out.records.first(subject.record, field) else {
            return;
        };
        let tape = self.tape;
        // The document may be the field's element itself, or an element of the same name inside it.
        let inner = tape
            .children_of_kind(entry.node(), Kind::Element)
            .find(|child| tape.local(*child) == tape.local(entry.node()));
        let root = inner.unwrap_or(entry.node());
        if !tape
            .children(root)
            .any(|child| tape.node(child).kind != Kind::Text && names.contains(&tape.local(child)))
        {
            let message = format!(
                "{} has no {}, although its wrapper says so",
                self.quoted_name(root),
                either(names.iter().copied())
            );
            self.fail(root, message);
        }
    }

    pub(super) fn single(&mut self, subject: Subject, field: FieldIndex) {
        let Some(entry) = self.out.records.first(subject.record, field) else {
            return;
        };
        let is_list = subject.field(field).list.is_some_and(|(separator, _)| {
            split_list(&self.text(entry), separator).nth(1).is_some()
        });
        if is_list
            || self
                .tape
                .children_of_kind(entry.node(), Kind::Element)
                .next()
                .is_some()
        {
            self.fail(
                entry.node(),
                format!(
                    "{} holds more than one plain value",
                    self.quoted_name(entry.node())
                ),
            );
        }
    }

    pub(super) fn agent_form(&mut self, subject: Subject, field: FieldIndex) {
        let Some(entry) = self.out.records.first(subject.record, field) else {
            return;
        };
        let Some(route) = subject
            .field(field)
            .routes
            .iter()
            .find(|route| route.is_agents)
        else {
            return;
        };
        let is_child =
            entry.node() != subject.node && self.tape.node(entry.node()).kind == Kind::Element;
        if is_child && route.position != Position::Element {
            let owner = self.quoted_name(subject.node);
            let name = self.quoted_name(entry.node());
            self.fail(
                entry.node(),
                format!("{owner} takes no child such as {name}"),
            );
        }
    }

    pub(super) fn closed(&mut self, frame: &Frame) {
        let leftovers = self.out.records.leftovers[frame.leftovers_before..]
            .iter()
            .filter(|leftover| leftover.record == frame.record && leftover.spot == Spot::Own);
        let foreign: Vec<usize> = leftovers
            .map(|leftover| leftover.node)
            .filter(|node| {
                self.tape.node(*node).is_foreign && self.tape.node(*node).kind != Kind::Declaration
            })
            .collect();
        for node in foreign {
            self.fail(
                node,
                format!(
                    "{} takes no extension such as {}",
                    self.quoted_name(frame.node),
                    self.quoted_name(node)
                ),
            );
        }
    }
}
