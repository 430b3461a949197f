//! Findings about which attributes and elements there are, and in what order.

use super::bind::{Binder, Frame};
use super::fault::Fault;
use super::hint;
use super::record::Spot;
use crate::input::tape::Kind;
use crate::schema::arrangement::{ANYWHERE, Arrangement};
use crate::schema::class::{Field, Type};
use crate::schema::field_index::{Container, FieldIndex};
use crate::schema::meaning::Meaning;
use crate::schema::route::Position;
use crate::value::finding::{Severity, id, quote};
use crate::value::options::Dialect;

impl Binder<'_> {
    pub(super) fn quoted_name(&self, node: usize) -> String {
        quote(self.tape.name(node))
    }

    #[cold]
    pub(super) fn stray_text(&mut self, frame: &Frame, node: usize, spot: Spot) {
        let message = format!("{} takes no text, and has {}", self.quoted_name(node), quote(&self.tape.value(node)));
        self.out.faults.push(Fault::error(node, id::INVALID_VALUE, message));
        self.keep(frame, node, true, spot);
    }

    #[cold]
    pub(super) fn report_surplus(&mut self, frame: &Frame, node: usize, max: u32) {
        let message =
            format!("{} may have {} {}", self.quoted_name(frame.node), hint::at_most(max), self.quoted_name(node));
        self.out.faults.push(Fault::error(node, id::TOO_MANY, message));
    }

    /// Reports the first child that is out of order, unless some release in question allows it.
    #[cold]
    pub(super) fn report_order(&mut self, frame: &Frame) {
        let children: Vec<(usize, FieldIndex)> = self
            .tape
            .children_of_kind(frame.node, Kind::Element)
            .filter_map(|child| Some((child, self.meaning(frame.plan, Container::Class, child)?.index)))
            .collect();
        let inversion = |arrangement: &Arrangement| {
            let ranked: Vec<(usize, u16)> = children
                .iter()
                .map(|(child, field)| (*child, arrangement.ranks[*field]))
                .filter(|(_, rank)| *rank != ANYWHERE)
                .collect();
            let (late, rank) = ranked.windows(2).find(|pair| pair[1].1 < pair[0].1)?[1];
            Some((late, ranked.iter().find(|(_, other)| *other > rank)?.0))
        };

        let objections: Option<Vec<(usize, usize)>> =
            frame.releases.each().map(|release| inversion(frame.plan.arrangement(release, frame.parent))).collect();
        if let Some((late, early)) = objections.and_then(|mut objections| objections.pop()) {
            let message = format!(
                "{} comes after {}, and the XSD wants it before",
                self.quoted_name(late),
                self.quoted_name(early)
            );
            self.out.faults.push(Fault::warning(late, id::ELEMENT_ORDER, message));
        }
    }

    /// Reports what the element lacks. False if it cannot be typed.
    #[inline]
    pub(super) fn check_absent(&mut self, frame: &Frame) -> bool {
        let mut is_typed = true;
        for &index in &frame.plan.wanted {
            let (field, slot) = (&frame.class.fields[index], *self.out.records.slot(frame.record, index));
            if slot.count == 0 {
                let may_be_empty = matches!(field.ty, Type::Text | Type::Markup)
                    && frame.plan.text().is_some_and(|text| text.index == index);
                let is_hoisted = field.routes[0].position == Position::Attribute && field.routes[0].wrapper.is_some();
                let is_blank = field.is_blank_if_absent && matches!(field.ty, Type::Text);
                if is_blank {
                    self.keep(frame, frame.node, true, Spot::Absent(index));
                }
                is_typed &= may_be_empty || is_blank || !field.is_essential;
                if slot.wrapper == 0 && !may_be_empty && !is_hoisted {
                    self.report_absent(frame, frame.node, field);
                }
            } else if slot.count < field.min && frame.releases.is_within(field.required.set) {
                let message = format!(
                    "{} needs at least {} of `{}`, and has {}",
                    self.quoted_name(frame.node),
                    field.min,
                    field.label(),
                    slot.count
                );
                self.out.faults.push(Fault::error(frame.node, id::MISSING_ELEMENT, message));
            } else if field.is_essential {
                is_typed &= self.out.records.typed(frame.record, index).is_some();
            }
        }
        is_typed
    }

    pub(super) fn check_wrapper(&mut self, frame: &Frame, wrapper: &Meaning, node: usize, is_empty: bool) {
        for step in frame.arrangement.steps(Dialect::Xsd).hoisted_on(wrapper.route) {
            if self.out.records.slot(frame.record, step.index).count == 0 {
                self.report_absent(frame, node, step.field);
            }
        }
        if is_empty && frame.releases.is_within(wrapper.field.filled.set) {
            let member =
                if wrapper.route.name.is_empty() { "member".to_owned() } else { format!("`{}`", wrapper.route.name) };
            self.out.faults.push(Fault::error(
                node,
                id::MISSING_ELEMENT,
                format!("{} needs at least one {member}", self.quoted_name(node)),
            ));
        }
    }

    fn report_absent(&mut self, frame: &Frame, node: usize, field: &Field) {
        let is_required = frame.releases.is_within(field.required.set);
        if (field.is_supplied && self.is_bare) || !(is_required || frame.releases.is_within(field.expected.set)) {
            return;
        }
        let fault = self.absence(node, field);
        self.out.faults.push(if is_required {
            fault
        } else {
            Fault { severity: Severity::Warning, ..fault }
                .hint(Some("the standard lets it be absent, but this release's XSD does not".to_owned()))
        });
    }

    #[cold]
    pub(super) fn absence(&self, node: usize, field: &Field) -> Fault {
        let (owner, label) = (self.quoted_name(node), field.label());
        let fault = match field.routes[0].position {
            Position::Attribute => {
                Fault::error(node, id::MISSING_ATTRIBUTE, format!("{owner} needs the attribute `{label}`"))
            }
            Position::Element => {
                Fault::error(node, id::MISSING_ELEMENT, format!("{owner} needs the element `{label}`"))
            }
            Position::Text => Fault::error(node, id::INVALID_VALUE, format!("{owner} needs a value")),
        };
        let (Type::Literal(enumeration), false) = (field.ty, field.is_repeated) else { return fault };
        let literals = enumeration.literals.iter().filter(|literal| literal.releases.set.meets(self.releases.set));
        fault.hint(hint::choose("", literals.map(|literal| literal.text).collect()))
    }
}
