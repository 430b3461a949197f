//! Findings about attributes and elements that the model does not have in their place.

use super::bind::{Binder, Frame};
use super::fault::Fault;
use super::hint;
use crate::input::tape::Kind;
use crate::schema::class::Type;
use crate::schema::field_index::Container;
use crate::schema::meaning::Meaning;
use crate::schema::route::Position;
use crate::value::finding::{Severity, id};
use crate::value::names::split_name;

/// The name to offer for a meaning: none for another release's or another place's, and no misprint.
fn suggestion(frame: &Frame, meaning: &Meaning) -> Option<&'static str> {
    if !meaning.legal.meets(frame.releases) {
        return None;
    }
    if let Some((_, member)) = meaning.member {
        return (split_name(member.name).1 == meaning.local).then(|| member.corrected.unwrap_or(meaning.local));
    }
    let is_current = std::ptr::eq(meaning.route, frame.arrangement.routes[meaning.index]);
    (is_current || meaning.route.spelling.is_none()).then_some(meaning.local)
}

impl Binder<'_> {
    #[cold]
    pub(super) fn unknown(&mut self, frame: &Frame, container: Container, node: usize) {
        let is_attribute = self.tape.node(node).kind == Kind::Attribute;
        if self.is_json && is_attribute && container == Container::Class && !self.tape.node(node).is_foreign {
            self.out.oddities.keys.push((node, frame.class));
        }
        let is_admitted = if is_attribute { frame.class.has_any_attribute } else { frame.class.has_any_element };
        if self.tape.node(node).is_foreign
            || (is_admitted && container == Container::Class)
            || (!is_attribute && self.misplaced(frame, container, node))
        {
            return;
        }
        let fits = |meaning: &&Meaning| {
            meaning.container == container
                && meaning.is_attribute == is_attribute
                && meaning.route.position != Position::Text
        };
        let allowed: Vec<&str> =
            frame.plan.meanings.iter().filter(fits).filter_map(|meaning| suggestion(frame, meaning)).collect();
        self.report_unknown(node, self.tape.parent(node).unwrap_or(node), allowed);
        let elsewhere = frame.plan.find(self.tape.local(node).as_bytes(), |_| true).map(|meaning| {
            match (meaning.namespace, meaning.route.wrapper) {
                (Some(namespace), _) if !namespace.uri.is_empty() => {
                    format!("it belongs in the namespace `{}`", namespace.uri)
                }
                (_, Some(wrapper)) if meaning.container != container && !meaning.is_wrapper => {
                    format!("it belongs inside `{wrapper}`")
                }
                _ if meaning.container != container => {
                    format!("it belongs directly in {}", self.quoted_name(frame.node))
                }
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
            _ if node == parent => {
                (id::UNKNOWN_ELEMENT, format!("{name} is not {} type", self.schema.noun.with_article()))
            }
            _ => (id::UNKNOWN_ELEMENT, format!("{name} is not an element of {owner}")),
        };
        let hint = hint::choose(self.tape.local(node), allowed)
            .unwrap_or_else(|| "an extension needs a namespace of its own".to_owned());
        self.out.faults.push(Fault::error(node, rule, message).hint(Some(hint)));
    }

    /// Reports a measurement of another scope, and checks it as what it is.
    fn misplaced(&mut self, frame: &Frame, container: Container, node: usize) -> bool {
        let Some(Type::Group(group)) = container.wrapped_field().map(|field| frame.class.fields[field].ty) else {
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
}
