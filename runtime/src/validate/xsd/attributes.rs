//! Validates an element's attributes.

use super::memory::Flattened;
use super::simple;
use super::validator::Validator;
use crate::input::tape::Kind;
use crate::schema::xsd::{Attribute, Processing, Use, Wildcard};
use crate::validate::fault::Fault;
use crate::validate::hint;
use crate::value::finding::{id, quote};
use crate::value::names::XSI_NAMESPACE;

impl Validator<'_> {
    pub(super) fn attributes(&mut self, node: usize, ty: &Flattened) {
        let tape = self.tape;
        let declared = &ty.attributes;
        let mut required: usize = 0;
        for child in tape.children_of_kind(node, Kind::Attribute) {
            if let Some(attribute) = self.declared_attribute(child, declared) {
                required += usize::from(attribute.usage == Use::Required);
                self.attribute(child, attribute);
            } else if !self.needs_no_declaration(child, ty.any_attribute) {
                let message = format!(
                    "the XSD has no attribute {} on {}",
                    self.name(child),
                    self.name(node)
                );
                let names: Vec<&str> = declared.iter().map(|attribute| attribute.name).collect();
                let hint = hint::nearest(tape.local(child), &names);
                self.faults
                    .push(Fault::error(child, id::UNKNOWN_ATTRIBUTE, message).hint(hint));
            }
        }
        // JSON may give an attribute twice, so its count of required attributes proves nothing.
        if required < ty.required || self.is_unordered {
            self.report_absent_attributes(node, declared);
        }
    }

    #[inline]
    fn declared_attribute(
        &self,
        node: usize,
        declared: &[&'static Attribute],
    ) -> Option<&'static Attribute> {
        let mut all = declared.iter().copied();
        let stated = self.tape.node(node);
        let spelling = self.tape.bytes(stated.name);
        let is_spelt_so = |attribute: &&Attribute| {
            let name = attribute.name.as_bytes();
            stated.prefix == 0 && name.first() == spelling.first() && name == spelling
        };
        all.clone()
            .find(is_spelt_so)
            .or_else(|| all.find(|attribute| self.is_named(node, attribute.name)))
    }

    fn report_absent_attributes(&mut self, node: usize, declared: &[&Attribute]) {
        let tape = self.tape;
        for Attribute { name, usage, .. } in declared {
            let is_needed = *usage == Use::Required && !self.excused.contains(name);
            if is_needed
                && !tape
                    .children_of_kind(node, Kind::Attribute)
                    .any(|child| self.is_named(child, name))
            {
                let message = format!("{} needs the attribute `{name}`", self.name(node));
                self.faults
                    .push(Fault::error(node, id::MISSING_ATTRIBUTE, message));
            }
        }
    }

    fn needs_no_declaration(&self, attribute: usize, wildcard: Option<&Wildcard>) -> bool {
        let is_for_validators = self.tape.uri(attribute) == XSI_NAMESPACE
            && match self.tape.local(attribute) {
                "schemaLocation" | "noNamespaceSchemaLocation" | "type" => true,
                "nil" => self.nillable.is_some() && self.nillable == self.tape.parent(attribute),
                _ => false,
            };
        let lenient = wildcard.filter(|wildcard| wildcard.processing != Processing::Strict);
        is_for_validators || lenient.is_some_and(|wildcard| self.admits(wildcard, attribute))
    }

    fn attribute(&mut self, node: usize, attribute: &Attribute) {
        if !self.value(node, attribute.ty) {
            return;
        }
        let text = || self.tape.value(node);
        let objection = match attribute.fixed {
            Some(fixed) if text() != fixed => format!("the XSD wants `{fixed}`"),
            _ if simple::is_id(attribute.ty, self.release)
                && !self.ids.insert(text().into_owned()) =>
            {
                "the XSD wants an id that the document has only once".to_owned()
            }
            _ => return,
        };
        self.faults.push(Fault::error(
            node,
            id::INVALID_VALUE,
            format!("{} is {}, and {objection}", self.name(node), quote(&text())),
        ));
    }
}
