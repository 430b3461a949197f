//! Findings about which attributes and elements there are, and in what order.

use super::bind::{Binder, Frame};
use super::{Fault, Spot, hint};
use crate::Severity;
use crate::finding::{id, quote};
use crate::input::tape::Kind;
use crate::raw::split_name;
use crate::schema::plan::{Arrangement, DIRECT, Meaning};
use crate::schema::{Field, Position, Type, newest_bit};

/// The name to offer for a meaning: none for another release's or another place's, and no misprint.
fn suggestion(frame: &Frame, meaning: &Meaning) -> Option<&'static str> {
    if meaning.legal & frame.releases == 0 {
        return None;
    }
    if let Some((_, member)) = meaning.member {
        return (split_name(member.name).1 == meaning.local).then(|| member.corrected.unwrap_or(meaning.local));
    }
    let is_current = std::ptr::eq(meaning.route, frame.arrangement.routes[meaning.index]);
    (is_current || meaning.route.spelling.is_none()).then_some(meaning.local)
}

impl Binder<'_> {
    pub(super) fn quoted_name(&self, node: usize) -> String {
        quote(self.tape.name(node))
    }

    #[cold]
    pub(super) fn unknown(&mut self, frame: &Frame, scope: usize, node: usize) {
        let is_attribute = self.tape.node(node).kind == Kind::Attribute;
        if self.is_json && is_attribute && scope == DIRECT && !self.tape.node(node).is_foreign {
            self.out.oddities.keys.push((node, frame.class));
        }
        let is_admitted = if is_attribute { frame.class.has_any_attribute } else { frame.class.has_any_element };
        if self.tape.node(node).is_foreign
            || (is_admitted && scope == DIRECT)
            || (!is_attribute && self.misplaced(frame, scope, node))
        {
            return;
        }
        let fits = |meaning: &&Meaning| {
            meaning.scope == scope && meaning.is_attribute == is_attribute && meaning.route.position != Position::Text
        };
        let allowed: Vec<&str> =
            frame.plan.meanings.iter().filter(fits).filter_map(|meaning| suggestion(frame, meaning)).collect();
        self.report_unknown(node, self.tape.parent(node).unwrap_or(node), allowed);
        let elsewhere = frame.plan.find(self.tape.local(node).as_bytes(), |_| true).map(|meaning| {
            match (meaning.namespace, meaning.route.wrapper) {
                (Some(namespace), _) if !namespace.uri.is_empty() => {
                    format!("it belongs in the namespace `{}`", namespace.uri)
                }
                (_, Some(wrapper)) if meaning.scope != scope && !meaning.is_wrapper => {
                    format!("it belongs inside `{wrapper}`")
                }
                _ if meaning.scope != scope => format!("it belongs directly in {}", self.quoted_name(frame.node)),
                _ => format!("it is written as an {}", if meaning.is_attribute { "attribute" } else { "element" }),
            }
        });
        if let (Some(fault), Some(_)) = (self.out.faults.last_mut(), &elsewhere) {
            fault.hint = elsewhere;
        }
    }

    #[cold]
    pub(super) fn report_unknown(&mut self, node: usize, parent: usize, allowed: Vec<&str>) {
        if self.tape.node(node).is_foreign {
            return;
        }
        let (name, owner) = (self.quoted_name(node), self.quoted_name(parent));
        let (rule, message) = match self.tape.node(node).kind {
            Kind::Attribute => (id::UNKNOWN_ATTRIBUTE, format!("{name} is not an attribute of {owner}")),
            _ if node == parent => (id::UNKNOWN_ELEMENT, format!("{name} is not an asset type")),
            _ => (id::UNKNOWN_ELEMENT, format!("{name} is not an element of {owner}")),
        };
        let hint = hint::choose(self.tape.local(node), allowed)
            .unwrap_or_else(|| "an extension needs a namespace of its own".to_owned());
        self.out.faults.push(Fault::error(node, rule, message).hint(Some(hint)));
    }

    /// Reports a measurement of another scope, and checks it as what it is.
    fn misplaced(&mut self, frame: &Frame, scope: usize, node: usize) -> bool {
        let Some(Type::Group(group)) = scope.checked_sub(1).map(|field| frame.class.fields[field].ty) else {
            return false;
        };
        let name = self.tape.local(node);
        let mut members = group.peers.iter().flat_map(|peer| peer.members.iter().zip(peer.measurements));
        let (Some((member, info)), Some(own)) =
            (members.find(|(_, info)| info.has_name(name)), group.measurements.first())
        else {
            return false;
        };
        let message = format!("`{name}` measures the {}, and is given here for the {}", info.scope, own.scope);
        let severity = if group.tolerated.contains(&name) { Severity::Warning } else { Severity::Error };
        let hint = format!("move it to the measurements of the {}", info.scope);
        self.out.faults.push(Fault { severity, ..Fault::error(node, id::MEASUREMENT_SCOPE, message) }.hint(Some(hint)));
        if let Type::Class(class) = member.ty {
            self.class(node, class, Some(frame.class), Some(info), frame.releases);
        }
        true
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

    /// Reports the node, or its `literal`, as belonging to the releases `legal`.
    #[cold]
    pub(super) fn report_release(&mut self, frame: &Frame, legal: u64, node: usize, literal: Option<&str>, cut: usize) {
        let subject = match literal {
            Some(literal) => format!("the value `{literal}` of {}", self.quoted_name(node)),
            None => self.quoted_name(node),
        };
        let judged =
            if self.releases.bits.count_ones() == 1 { self.releases } else { self.releases.with_bits(frame.releases) };
        let message = format!("{subject} is not in release {judged}; it is in {}", self.releases.with_bits(legal));
        self.out.faults.push(Fault { cut: Some(cut), ..Fault::error(node, id::NOT_IN_RELEASE, message) });
    }

    pub(super) fn report_deprecated(&mut self, node: usize, subject: String, releases: u64) {
        let since = self.releases.with_bits(releases & releases.wrapping_neg());
        self.out.faults.push(Fault::warning(
            node,
            id::DEPRECATED,
            format!("{subject} is deprecated since release {since}"),
        ));
    }

    pub(super) fn check_dated(&mut self, frame: &Frame, meaning: &Meaning, node: usize) {
        if frame.releases & !meaning.deprecated == 0 {
            self.report_deprecated(
                node,
                format!("{} in {}", self.quoted_name(node), self.quoted_name(frame.node)),
                meaning.deprecated,
            );
        }
        let is_one_release = self.releases.bits.count_ones() == 1;
        let (current, is_official) = match (meaning.member, meaning.route.spelling) {
            (Some((_, member)), _) => {
                let spelling = member.spellings.iter().find(|(name, _)| split_name(name).1 == meaning.local);
                (member.name_in(newest_bit(frame.releases)), spelling.is_none_or(|(_, releases)| !releases.is_empty()))
            }
            (None, Some(_)) if meaning.route.is_agents => return,
            (None, Some(official)) => (frame.arrangement.routes[meaning.index].name, !official.is_empty()),
            (None, None) => return,
        };
        if split_name(current).1 != meaning.local && (is_one_release || !is_official) {
            let whose =
                if is_one_release { format!("the XSD of release {}", self.releases) } else { "the XSD".to_owned() };
            let message = format!("{} is read as `{current}`, which is how {whose} spells it", self.quoted_name(node));
            self.out.faults.push(Fault::warning(node, id::OLD_SPELLING, message));
        }
    }

    /// Reports the first child that is out of order, unless some release in question allows it.
    #[cold]
    pub(super) fn report_order(&mut self, frame: &Frame) {
        let children: Vec<(usize, usize)> = self
            .tape
            .children_of_kind(frame.node, Kind::Element)
            .filter_map(|child| Some((child, self.meaning(frame.plan, DIRECT, child)?.index)))
            .collect();
        let inversion = |arrangement: &Arrangement| {
            let ranked: Vec<(usize, u16)> = children
                .iter()
                .map(|(child, field)| (*child, arrangement.ranks[*field]))
                .filter(|(_, rank)| *rank != 0)
                .collect();
            let (late, rank) = ranked.windows(2).find(|pair| pair[1].1 < pair[0].1)?[1];
            Some((late, ranked.iter().find(|(_, other)| *other > rank)?.0))
        };
        let bits = (0..u64::BITS).map(|index| 1 << index).filter(|bit| frame.releases & bit != 0);
        let objections: Option<Vec<(usize, usize)>> =
            bits.map(|bit| inversion(frame.plan.arrangement(bit, frame.parent))).collect();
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
            } else if slot.count < field.min && frame.releases & !field.required.bits == 0 {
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
        for step in frame.arrangement.steps(crate::Dialect::Xsd).hoisted_on(wrapper.route) {
            if self.out.records.slot(frame.record, step.index).count == 0 {
                self.report_absent(frame, node, step.field);
            }
        }
        if is_empty && frame.releases & !wrapper.field.filled.bits == 0 {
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
        let is_required = frame.releases & !field.required.bits == 0;
        if (field.is_supplied && self.is_bare) || !(is_required || frame.releases & !field.expected.bits == 0) {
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
        let literals = enumeration.literals.iter().filter(|literal| literal.releases.bits & self.releases.bits != 0);
        fault.hint(hint::choose("", literals.map(|literal| literal.text).collect()))
    }
}
