//! Findings about attributes and elements that the model does not have in their place.

use super::bind::{Binder, Frame};
use super::fault::Fault;
use super::hint;
use crate::input::tape::Kind;
use crate::schema::class::Type;
use crate::schema::field_index::Container;
use crate::schema::meaning::Meaning;

use crate::value::finding::{Severity, id};
use crate::value::names::split_name;

/// The name to suggest for a meaning. There is none if the meaning belongs to another release or
/// place, and a misprint is never suggested.
fn suggestion(frame: &Frame, meaning: &Meaning) -> Option<&'static str> {
    if !meaning.legal.meets(frame.releases) || frame.lacks(meaning.field) {
        return None;
    }
    if let Some((_, member)) = meaning.member {
        return (split_name(member.name).1 == meaning.local)
            .then(|| member.corrected.unwrap_or(meaning.local));
    }
    let is_current = std::ptr::eq(meaning.route, frame.arrangement.routes[meaning.index]);
    (is_current || meaning.route.spelling.is_none()).then_some(meaning.local)
}

impl Binder<'_> {
    #[cold]
    pub(super) fn unknown(&mut self, frame: &Frame, container: Container, node: usize) {
        // Without its schema, nothing says what a vendor's kind of element may have.
        let is_in_undeclared_kind = frame.plan.name().is_some()
            && self.tape.node(frame.node).is_foreign
            && frame.vendors_kind.is_none();
        if self.tape.node(node).is_foreign || is_in_undeclared_kind {
            return;
        }
        let is_attribute = self.tape.node(node).kind == Kind::Attribute;
        let is_direct = container == Container::Class;
        if self.is_json && is_attribute && is_direct {
            self.out.dotnet_quirks.keys.push((node, frame.class));
        }
        let wildcard = if is_attribute {
            frame.class.any_attribute
        } else {
            frame.class.any_element
        };
        let is_admitted = wildcard.set.meets(frame.releases);
        if (is_admitted && is_direct) || (!is_attribute && self.misplaced(frame, container, node)) {
            return;
        }
        let fits = |meaning: &&Meaning| {
            meaning.container == container
                && meaning.is_attribute == is_attribute
                && !meaning.local.is_empty()
        };
        let fitting = frame.plan.meanings.iter().filter(fits);
        let allowed: Vec<&'static str> = fitting
            .filter_map(|meaning| suggestion(frame, meaning))
            .collect();
        self.report_unknown(node, self.tape.parent(node).unwrap_or(node), allowed);
        let meaning = self.meaning(frame.plan, container, node);
        let hint = match meaning.filter(|meaning| frame.lacks(meaning.field)) {
            Some(meaning) => Some(format!(
                "it belongs to {}",
                hint::either(meaning.field.only_in.iter().copied())
            )),
            None => self.right_place(frame, container, node),
        };
        if let Some(hint) = hint
            && let Some(fault) = self.out.faults.last_mut()
        {
            fault.hint = Some(hint);
        }
        if is_direct && !is_attribute {
            self.check_member_outside_list(frame, node);
        }
    }

    /// A hint that says where the node belongs, if the class has its name somewhere other than in
    /// `container`.
    fn right_place(&self, frame: &Frame, container: Container, node: usize) -> Option<String> {
        let local = self.tape.local(node).as_bytes();
        let Some(meaning) = frame.plan.find(local, |_| true) else {
            return Some(format!(
                "it belongs in `{}`",
                frame.plan.wrapper_of_kind(local)?
            ));
        };
        let is_elsewhere = meaning.container != container;
        Some(match (meaning.namespace, meaning.route.wrapper) {
            (Some(namespace), _) if !namespace.uri.is_empty() => {
                format!("it belongs in the namespace `{}`", namespace.uri)
            }
            (_, Some(wrapper)) if is_elsewhere && !meaning.is_wrapper => {
                format!("it belongs inside `{wrapper}`")
            }
            _ if is_elsewhere => format!("it belongs directly in {}", self.quoted_name(frame.node)),
            _ if meaning.is_attribute => "it is written as an attribute".to_owned(),
            _ => "it is written as an element".to_owned(),
        })
    }

    #[cold]
    pub(super) fn report_unknown(
        &mut self,
        node: usize,
        parent: usize,
        allowed: Vec<&'static str>,
    ) {
        if self.tape.node(node).is_foreign {
            return;
        }
        let name = self.quoted_name(node);
        let owner = self.quoted_name(parent);
        let (rule, message) = match self.tape.node(node).kind {
            Kind::Attribute => (
                id::UNKNOWN_ATTRIBUTE,
                format!("{name} is not an attribute of {owner}"),
            ),
            _ if node == parent => (
                id::UNKNOWN_ELEMENT,
                format!("{name} is not {} type", self.schema.noun.with_article()),
            ),
            _ => (
                id::UNKNOWN_ELEMENT,
                format!("{name} is not an element of {owner}"),
            ),
        };
        let repair = self.respell_name(node, &allowed);
        let hint = hint::choose(self.tape.local(node), allowed)
            .unwrap_or_else(|| hint::OWN_NAMESPACE.to_owned());
        self.out.faults.push(
            Fault::error(node, rule, message)
                .hint(Some(hint))
                .repair(repair),
        );
    }

    /// Reports a measurement that belongs to another scope, and validates it as a measurement of
    /// that scope.
    fn misplaced(&mut self, frame: &Frame, container: Container, node: usize) -> bool {
        let Some(Type::Group(group)) = container
            .wrapped_field()
            .map(|field| frame.class.fields[field].ty)
        else {
            return false;
        };
        let name = self.tape.local(node);
        let mut members = group
            .peers
            .iter()
            .flat_map(|peer| peer.members.iter().zip(peer.measurements));
        let (Some((member, info)), Some(expected)) = (
            members.find(|(_, info)| info.has_name(name)),
            group.measurements.first(),
        ) else {
            return false;
        };
        let message = format!(
            "`{name}` measures the {}, and is given here for the {}",
            info.scope, expected.scope
        );
        let severity = if group.tolerated.contains(&name) {
            Severity::Warning
        } else {
            Severity::Error
        };
        let hint = format!("move it to the measurements of the {}", info.scope);
        self.out.faults.push(
            Fault {
                severity,
                ..Fault::error(node, id::MEASUREMENT_SCOPE, message)
            }
            .hint(Some(hint)),
        );
        if let Type::Class(class) = member.ty {
            self.class(node, class, Some(frame.class), Some(info), frame.releases);
        }
        true
    }
}
