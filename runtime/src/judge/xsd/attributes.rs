//! Validates an element's attributes.

use super::simple;
use super::validator::Validator;
use crate::input::tape::Kind;
use crate::judge::fault::Fault;
use crate::judge::hint;
use crate::schema::xsd::{Attribute, Processing, Use, Wildcard};
use crate::value::finding::{id, quote};
use crate::value::names::XSI_NAMESPACE;

impl Validator<'_> {
    pub(super) fn attributes(&mut self, node: usize, declared: &[&Attribute], wildcard: Option<&Wildcard>) {
        let tape = self.tape;
        for child in tape.children_of_kind(node, Kind::Attribute) {
            let is_instruction = tape.uri(child) == XSI_NAMESPACE
                && matches!(tape.local(child), "schemaLocation" | "noNamespaceSchemaLocation" | "type");
            if let Some(attribute) = declared.iter().find(|attribute| self.is_named(child, attribute.name)) {
                self.attribute(child, attribute);
            } else if !is_instruction
                && !wildcard
                    .is_some_and(|wildcard| wildcard.processing != Processing::Strict && self.admits(wildcard, child))
            {
                let message = format!("the XSD has no attribute {} on {}", self.name(child), self.name(node));
                let hint = hint::nearest(
                    tape.local(child),
                    &declared.iter().map(|attribute| attribute.name).collect::<Vec<&str>>(),
                );
                self.faults.push(Fault::error(child, id::UNKNOWN_ATTRIBUTE, message).hint(hint));
            }
        }
        for attribute in declared
            .iter()
            .filter(|attribute| attribute.usage == Use::Required && !self.excused.contains(&attribute.name))
        {
            if !tape.children_of_kind(node, Kind::Attribute).any(|child| self.is_named(child, attribute.name)) {
                self.faults.push(Fault::error(
                    node,
                    id::MISSING_ATTRIBUTE,
                    format!("{} needs the attribute `{}`", self.name(node), attribute.name),
                ));
            }
        }
    }

    fn attribute(&mut self, node: usize, attribute: &Attribute) {
        if !self.value(node, attribute.ty) {
            return;
        }
        let text = self.tape.value(node);
        let objection = match attribute.fixed {
            Some(fixed) if text != fixed => format!("the XSD wants `{fixed}`"),
            _ if simple::is_id(attribute.ty, self.release) && !self.ids.insert(text.to_string()) => {
                "the XSD wants an id that the document has only once".to_owned()
            }
            _ => return,
        };
        self.faults.push(Fault::error(
            node,
            id::INVALID_VALUE,
            format!("{} is {}, and {objection}", self.name(node), quote(&text)),
        ));
    }
}
