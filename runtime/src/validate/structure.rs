//! Findings about which attributes and elements there are, and in what order.

use super::bind::{Binder, Frame};
use super::fault::{Cause, Fault};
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

/// Two children that the XSD wants the other way round.
struct Inversion {
    late: usize,
    early: usize,
}

impl Binder<'_> {
    pub(super) fn quoted_name(&self, node: usize) -> String {
        quote(self.tape.name(node))
    }

    #[cold]
    pub(super) fn stray_text(&mut self, frame: &Frame, node: usize, spot: Spot) {
        let message = format!(
            "{} takes no text, and has {}",
            self.quoted_name(node),
            quote(&self.tape.value(node))
        );
        self.out
            .faults
            .push(Fault::error(node, id::INVALID_VALUE, message).because(Cause::StrayText));
        self.keep(frame, node, true, spot);
    }

    #[cold]
    pub(super) fn surplus(&self, frame: &Frame, node: usize, max: u32) -> Fault {
        let message = format!(
            "{} may have {} {}",
            self.quoted_name(frame.node),
            hint::at_most(max),
            self.quoted_name(node)
        );
        Fault::error(node, id::TOO_MANY, message)
    }

    /// Reports the first child that is out of order, unless some release that the input may be of
    /// allows the order.
    #[cold]
    pub(super) fn report_order(&mut self, frame: &Frame) {
        let mut newest: Option<Inversion> = None;
        for release in frame.releases.each() {
            newest = self.inversion(frame, frame.plan.arrangement(release, frame.parent));
            if newest.is_none() {
                return;
            }
        }
        if let Some(Inversion { late, early }) = newest {
            let late_name = self.quoted_name(late);
            let message = format!(
                "{late_name} comes after {}, and the XSD wants it before",
                self.quoted_name(early)
            );
            self.out
                .faults
                .push(Fault::warning(late, id::ELEMENT_ORDER, message));
        }
    }

    fn inversion(&self, frame: &Frame, arrangement: &Arrangement) -> Option<Inversion> {
        // The ordered children so far, each as its rank and its node. The ranks never decrease.
        let mut passed: Vec<(u16, usize)> = Vec::new();
        for child in self.tape.children_of_kind(frame.node, Kind::Element) {
            let meaning = self.meaning(frame.plan, Container::Class, child);
            let rank = meaning.map_or(ANYWHERE, |meaning| arrangement.ranks[meaning.index]);
            if rank == ANYWHERE {
                continue;
            }
            match passed.get(passed.partition_point(|(earlier, _)| *earlier <= rank)) {
                Some((_, early)) => {
                    return Some(Inversion {
                        late: child,
                        early: *early,
                    });
                }
                None => passed.push((rank, child)),
            }
        }
        None
    }

    /// Reports what the element lacks. Returns false if the element cannot be typed.
    #[inline]
    pub(super) fn check_absent(&mut self, frame: &Frame) -> bool {
        let mut is_typed = true;
        for &(index, field) in &frame.plan.wanted {
            let slot = self.out.records.slot(frame.record, index);
            if slot.count != 1 || slot.typed != 1 || !field.minima.is_empty() {
                is_typed &= self.check_count(frame, index);
            }
        }
        is_typed
    }

    /// Reports if a field occurs too seldom. Returns false if its owner cannot be typed for lack of it.
    #[inline(never)]
    fn check_count(&mut self, frame: &Frame, index: FieldIndex) -> bool {
        let field = &frame.class.fields[index];
        let count = self.out.records.slot(frame.record, index).count;
        let min = field.min_in(frame.releases);
        if count == 0 {
            self.do_without(frame, index)
        } else if count < min && frame.releases.is_within(field.required.set) {
            let owner = self.quoted_name(frame.node);
            let message = format!(
                "{owner} needs at least {min} of `{}`, and has {count}",
                field.label()
            );
            self.out
                .faults
                .push(Fault::error(frame.node, id::MISSING_ELEMENT, message).about(field.label()));
            true
        } else {
            !field.is_essential || self.out.records.typed(frame.record, index).is_some()
        }
    }

    /// Handles a field that is absent. Returns false if its owner cannot be typed without it.
    fn do_without(&mut self, frame: &Frame, index: FieldIndex) -> bool {
        let field = &frame.class.fields[index];
        let is_own_text = frame.plan.text().is_some_and(|text| text.index == index);
        let may_be_empty = is_own_text && matches!(field.ty, Type::Text | Type::Markup);
        let is_blank = field.is_blank_if_absent && matches!(field.ty, Type::Text);
        let counts_members = |list: FieldIndex| self.out.records.slot(frame.record, list).count > 0;
        if is_blank || field.count_of.is_some_and(counts_members) {
            self.keep(frame, frame.node, true, Spot::Absent(index));
        }
        // What a wrapper lacks is reported on the wrapper.
        let is_hoisted =
            field.routes[0].position == Position::Attribute && field.routes[0].wrapper.is_some();
        let has_wrapper = self.out.records.slot(frame.record, index).wrapper != 0;
        if !has_wrapper && !may_be_empty && !is_hoisted {
            self.report_absent(frame, frame.node, field);
        }
        may_be_empty || is_blank || !field.is_essential
    }

    pub(super) fn check_wrapper(
        &mut self,
        frame: &Frame,
        wrapper: &Meaning,
        node: usize,
        is_empty: bool,
    ) {
        for step in frame
            .arrangement
            .steps(Dialect::Xsd)
            .hoisted_on(wrapper.route)
        {
            if self.out.records.slot(frame.record, step.index).count == 0 {
                self.report_absent(frame, node, step.field);
            }
        }
        if is_empty && frame.releases.is_within(wrapper.field.filled.set) {
            let member = if wrapper.route.name.is_empty() {
                "member".to_owned()
            } else {
                format!("`{}`", wrapper.route.name)
            };
            self.out.faults.push(
                Fault::error(
                    node,
                    id::MISSING_ELEMENT,
                    format!("{} needs at least one {member}", self.quoted_name(node)),
                )
                .because(Cause::EmptyList),
            );
        }
    }

    fn report_absent(&mut self, frame: &Frame, node: usize, field: &Field) {
        let is_required = frame.releases.is_within(field.required.set);
        if (field.is_supplied && self.may_omit_supplied)
            || !(is_required || frame.releases.is_within(field.expected.set))
        {
            return;
        }
        let fault = self.absence(node, field);
        self.out.faults.push(if is_required {
            fault
        } else {
            Fault {
                severity: Severity::Warning,
                ..fault
            }
            .hint(Some(
                "the standard lets it be absent, but this release's XSD does not".to_owned(),
            ))
        });
    }

    #[cold]
    pub(super) fn absence(&self, node: usize, field: &Field) -> Fault {
        let owner = self.quoted_name(node);
        let label = field.label();
        let fault = match field.routes[0].position {
            Position::Attribute => Fault::error(
                node,
                id::MISSING_ATTRIBUTE,
                format!("{owner} needs the attribute `{label}`"),
            ),
            Position::Element => Fault::error(
                node,
                id::MISSING_ELEMENT,
                format!("{owner} needs the element `{label}`"),
            ),
            Position::Text | Position::Name => {
                Fault::error(node, id::INVALID_VALUE, format!("{owner} needs a value"))
            }
        }
        .about(label);
        let (Type::Literal(enumeration), false) = (field.ty, field.is_repeated) else {
            return fault;
        };
        let literals = enumeration
            .literals
            .iter()
            .filter(|literal| literal.releases.set.meets(self.releases.set));
        fault.hint(hint::choose(
            "",
            literals.map(|literal| literal.text).collect(),
        ))
    }
}
