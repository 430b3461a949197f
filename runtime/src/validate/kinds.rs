//! Elements that share a class, and whose name says of what kind they are.

use super::bind::{Binder, Frame};
use super::fault::Fault;
use super::hint;
use super::record::{Entry, Spot};
use crate::input::tape::Kind;
use crate::schema::class::{Class, Enumeration, Type};
use crate::schema::field_index::Container;
use crate::schema::meaning::Meaning;
use crate::schema::plan::Plan;
use crate::schema::route::Position;
use crate::value::finding::id;
use crate::value::text::is_qualified_name;

impl Binder<'_> {
    /// The field that takes the element at `index`, if the element's name is a kind of that field's
    /// class.
    #[inline]
    pub(super) fn named_by_kind(
        &self,
        plan: &'static Plan,
        container: Container,
        index: usize,
    ) -> Option<&'static Meaning> {
        let node = self.tape.node(index);
        if node.kind != Kind::Element {
            return None;
        }
        let meaning = plan.named_by_kind(container, self.tape.local_bytes(node))?;
        let is_member = match meaning.ty {
            Type::Class(class) if node.is_foreign => {
                node.prefix > 0
                    && (self.has_essentials(class, index)
                        || self.vendors_declaration(index, self.releases.set).is_some())
            }
            _ => !self.is_json || is_qualified_name(self.tape.name(index)),
        };
        is_member.then_some(meaning)
    }

    /// Whether an element has all the essential attributes of a class. A vendor's element without
    /// them is not of that class, unless the vendor's schema says so.
    fn has_essentials(&self, class: &Class, element: usize) -> bool {
        let essential = class.fields.iter().filter(|field| field.is_essential);
        essential
            .map(|field| &field.routes[0])
            .filter(|route| route.position == Position::Attribute)
            .all(|route| self.tape.attribute(element, route.name).is_some())
    }

    /// Binds the name of the frame's element to its field.
    #[inline]
    pub(super) fn own_name(&mut self, frame: &Frame, meaning: &Meaning) {
        let (bits, is_typed) = match meaning.ty {
            Type::Literal(kinds) => {
                let bits = self.kind(frame, kinds);
                (bits, kinds.is_open || bits != Entry::EXTENSION_LITERAL)
            }
            _ => (0, true),
        };
        if self.tape.vendors_namespace(frame.node).is_some() {
            self.keep(frame, frame.node, true, Spot::Namespace);
        }
        let mut entry = Entry::new(frame.node, bits, is_typed);
        entry.is_name = true;
        self.out.records.add(frame.record, meaning.index, entry);
    }

    fn kind(&mut self, frame: &Frame, kinds: &Enumeration) -> u64 {
        let node = frame.node;
        let name = self.tape.own_name(node);
        let index = match self.tape.vendors_namespace(node) {
            Some(namespace) => kinds.find_in(namespace, name),
            None => kinds.find(name.as_bytes()),
        };
        let Some(index) = index else {
            if !self.tape.node(node).is_foreign {
                let allowed = kinds
                    .literals
                    .iter()
                    .filter(|kind| kind.releases.set.meets(frame.releases));
                let hint = hint::choose(name, allowed.map(|kind| kind.text).collect())
                    .unwrap_or_else(|| hint::OWN_NAMESPACE.to_owned());
                let owner = self.quoted_name(self.tape.parent(node).unwrap_or(node));
                let message = format!("{} is not an element of {owner}", self.quoted_name(node));
                let rule = kinds.unknown.unwrap_or(id::UNKNOWN_ELEMENT);
                self.out.faults.push(
                    Fault::error(node, rule, message)
                        .hint(Some(hint))
                        .repair(self.respell_kind(node, kinds)),
                );
            }
            return Entry::EXTENSION_LITERAL;
        };
        let kind = &kinds.literals[index];
        if !kind.releases.set.meets(frame.releases) {
            self.report_release(frame, kind.releases.set, node, None, node);
        } else if frame.releases.is_within(kind.deprecated.set) {
            self.report_deprecated(node, self.quoted_name(node), kind.deprecated.set);
        }
        index as u64
    }
}
