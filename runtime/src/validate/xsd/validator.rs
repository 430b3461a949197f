//! Validates elements and attributes against their declarations.

use std::collections::HashSet;

use super::memory::{Memory, SIMPLE};
use super::pattern::Patterns;
use super::simple;
use super::simple::check_simple;
use crate::input::tape::{Kind, Space, Tape};
use crate::schema::xsd::{
    Complex, Content, ElementRule, Global, Grammar, Namespaces, Processing, Type, Wildcard,
    in_release,
};
use crate::validate::fault::Fault;
use crate::validate::hint;
use crate::validate::type_name::type_name;
use crate::value::finding::{id, quote};
use crate::value::names::split_name;
use crate::value::release_set::ReleaseSet;
use crate::value::text::trim;

pub struct Validator<'a> {
    pub tape: &'a Tape,
    pub grammar: &'static Grammar,
    /// The single release whose XSD applies.
    pub release: ReleaseSet,
    /// The document's own namespace; `None` where the input is excused from having it.
    pub namespace: Option<&'a str>,
    /// Whether the input is JSON, whose members have no order.
    pub is_unordered: bool,
    /// Required attributes that may be absent.
    pub excused: &'a [&'static str],
    /// The values of `xs:ID` attributes so far in the document.
    pub ids: &'a mut HashSet<String>,
    pub patterns: &'a mut Patterns,
    pub memory: &'a mut Memory,
    /// The wrappers whose items have been validated and have left the tape, in order.
    pub streamed: &'a [(usize, u32)],
    /// The last element that was declared nillable.
    pub nillable: Option<usize>,
    pub faults: Vec<Fault>,
}

impl Validator<'_> {
    /// Validates an element that must have a global declaration.
    pub fn global(&mut self, node: usize) {
        match self.declaration(node) {
            Some(global) if !global.is_abstract => {
                self.declared_element(node, global.ty, global.rule)
            }
            _ => {
                let namespace = self.namespace.filter(|expected| {
                    self.tape.uri(node) != *expected && !self.tape.node(node).is_foreign
                });
                let fault = Fault::error(
                    node,
                    id::UNKNOWN_ELEMENT,
                    format!("the XSD declares no element {}", self.name(node)),
                );
                self.faults.push(
                    fault.hint(
                        namespace.map(|expected| {
                            format!("its elements are in the namespace `{expected}`")
                        }),
                    ),
                );
            }
        }
    }

    /// Validates one item of a list. The wrapper is assumed to allow any number of items.
    pub fn item(&mut self, node: usize) {
        let ancestors: Vec<usize> = self.tape.ancestry(node).skip(1).collect();
        let mut ty = ancestors
            .last()
            .and_then(|root| self.declaration(*root))
            .map(|global| global.ty);
        for step in ancestors.iter().rev().skip(1) {
            ty = ty.and_then(|ty| self.type_of_child(ty, *step));
        }
        if let Some(Content::Elements(particle)) = ty.and_then(|ty| self.content(ty)) {
            self.children(ancestors[0], particle, std::iter::once(node));
        }
    }

    pub(super) fn name(&self, node: usize) -> String {
        quote(self.tape.name(node))
    }

    pub(super) fn is_own(&self, node: usize) -> bool {
        !self.tape.node(node).is_foreign
            && self
                .namespace
                .is_none_or(|expected| self.tape.uri(node) == expected)
    }

    /// Whether the node has the name that the tables spell `name`.
    pub(super) fn is_named(&self, node: usize, name: &str) -> bool {
        let (prefix, local) = split_name(name);
        if self.tape.local(node) != local {
            false
        } else if !prefix.is_empty() {
            self.grammar
                .namespaces
                .iter()
                .any(|namespace| namespace.prefix == prefix && namespace.uri == self.tape.uri(node))
        } else if name.starts_with(':') || self.tape.node(node).kind == Kind::Attribute {
            self.tape.uri(node).is_empty() && self.tape.node(node).space != Space::Unbound
        } else {
            self.is_own(node)
        }
    }

    pub(super) fn declaration(&self, node: usize) -> Option<&'static Global> {
        let local = self.tape.local(node);
        if self.is_own(node) {
            return self.grammar.global(local, self.release);
        }
        let namespace = self
            .grammar
            .namespaces
            .iter()
            .find(|namespace| namespace.uri == self.tape.uri(node))?;
        self.grammar
            .global(&format!("{}:{local}", namespace.prefix), self.release)
    }

    pub(super) fn admits(&self, wildcard: &Wildcard, node: usize) -> bool {
        let is_own = self.is_own(node)
            && (self.tape.node(node).kind == Kind::Element || self.tape.node(node).prefix > 0);
        let uri = if is_own { "##own" } else { self.tape.uri(node) };
        match wildcard.namespaces {
            Namespaces::Only(uris) => uris.contains(&uri),
            Namespaces::Except(uris) => !uris.contains(&uri),
        }
    }

    pub(super) fn content(&mut self, ty: Type) -> Option<&'static Content> {
        let Type::Complex(complex) = ty else {
            return None;
        };
        self.memory.flattened(complex, self.release).content
    }

    /// The type that the element names by `xsi:type`, or else the declared type. Returns `None`
    /// after reporting a fault.
    fn actual_type(&mut self, node: usize, declared: Type) -> Option<Type> {
        let Type::Complex(complex) = declared else {
            return Some(declared);
        };
        let subtypes = in_release(complex.definitions, self.release)
            .next()
            .map_or(&[][..], |definition| definition.subtypes);
        let mut attributes = self
            .tape
            .children(node)
            .filter(|child| self.tape.is_type_attribute(*child));
        let Some(attribute) = subtypes.first().and_then(|_| attributes.next()) else {
            return Some(declared);
        };
        let named = type_name(self.tape, attribute, self.grammar.namespaces);
        let found = subtypes.iter().find(|(name, _)| *name == named);
        if found.is_none() {
            let message = format!(
                "the XSD has no type {} for {}",
                quote(&self.tape.value(attribute)),
                self.name(node)
            );
            let hint = hint::choose(&named, subtypes.iter().map(|(name, _)| *name).collect());
            self.faults
                .push(Fault::error(attribute, id::INVALID_VALUE, message).hint(hint));
        }
        found.map(|(_, subtype)| Type::Complex(subtype))
    }

    pub(super) fn declared_element(&mut self, node: usize, ty: Type, rule: ElementRule) {
        let Some(ty) = self.actual_type(node, ty) else {
            return;
        };
        if rule.is_nillable {
            self.nillable = Some(node);
        }

        let flattened = match ty {
            Type::Complex(complex) if self.refuse_abstract(node, complex) => return,
            Type::Complex(complex) => Some(self.memory.flattened(complex, self.release)),
            _ => None,
        };
        if !matches!(ty, Type::Any) {
            self.attributes(node, flattened.as_deref().unwrap_or(&SIMPLE));
        }

        if rule.is_nillable && self.tape.is_nil(node) {
            if !self.tape.is_empty(node) {
                self.faults
                    .push(Fault::nil_with_content(node, &self.name(node)));
            }
        } else if !(rule.default.is_some() && self.tape.is_empty(node)) {
            self.own_content(node, ty, flattened.and_then(|flattened| flattened.content));
            if let Some(fixed) = rule
                .default
                .filter(|fixed| rule.is_fixed && self.tape.value(node) != *fixed)
            {
                let found = quote(&self.tape.value(node));
                let message = format!(
                    "{} is {found}, and the XSD wants `{fixed}`",
                    self.name(node)
                );
                self.faults
                    .push(Fault::error(node, id::INVALID_VALUE, message));
            }
        }
    }

    /// Reports an element whose type is abstract, and returns whether it is.
    fn refuse_abstract(&mut self, node: usize, complex: &Complex) -> bool {
        let definition = in_release(complex.definitions, self.release).next();
        let Some(definition) = definition.filter(|definition| definition.is_abstract) else {
            return false;
        };
        let consequence = if definition.subtypes.is_empty() {
            "may never appear"
        } else {
            "needs an `xsi:type`"
        };
        let message = format!(
            "the XSD gives {} an abstract type, so it {consequence}",
            self.name(node)
        );
        self.faults
            .push(Fault::error(node, id::UNKNOWN_ELEMENT, message));
        true
    }

    fn own_content(&mut self, node: usize, ty: Type, content: Option<&'static Content>) {
        let element = self.tape.node(node);
        match content {
            None if matches!(ty, Type::Any) => self.wildcard_children(node),
            None if !matches!(ty, Type::Complex(_)) => self.text_only(node, ty),
            Some(Content::Text(ty)) => self.text_only(node, *ty),
            Some(content @ (Content::Elements(particle) | Content::Mixed(particle))) => {
                if matches!(content, Content::Elements(_))
                    && (element.has_text || element.has_cdata)
                {
                    self.refuse_text(node);
                }
                if self
                    .streamed
                    .binary_search_by_key(&node, |(wrapper, _)| *wrapper)
                    .is_err()
                {
                    self.children(
                        node,
                        particle,
                        self.tape.children_of_kind(node, Kind::Element),
                    );
                }
            }
            _ => {
                if !self.refuse_children(node)
                    && (element.has_cdata || !self.tape.whole_text(node).is_empty())
                {
                    self.refuse_text(node);
                }
            }
        }
    }

    fn refuse_text(&mut self, node: usize) {
        let found = Some(self.tape.value(node))
            .filter(|text| !text.is_empty())
            .map_or_else(
                || "white space or a CDATA section".to_owned(),
                |text| quote(&text),
            );
        self.faults.push(Fault::error(
            node,
            id::INVALID_VALUE,
            format!("{} takes no text, and has {found}", self.name(node)),
        ));
    }

    fn refuse_children(&mut self, node: usize) -> bool {
        let before = self.faults.len();
        for child in self.tape.children_of_kind(node, Kind::Element) {
            self.faults.push(Fault::error(
                child,
                id::UNKNOWN_ELEMENT,
                format!(
                    "the XSD allows no element in {}, and it has {}",
                    self.name(node),
                    self.name(child)
                ),
            ));
        }
        self.faults.len() > before
    }

    fn text_only(&mut self, node: usize, ty: Type) {
        if !self.refuse_children(node) {
            self.value(node, ty);
        }
    }

    pub(super) fn value(&mut self, node: usize, ty: Type) -> bool {
        let text = self.tape.whole_text(node);
        let Err(expected) = check_simple(ty, &text, self.release, self.patterns) else {
            return true;
        };
        let hint = if check_simple(ty, trim(&text), self.release, self.patterns).is_ok() {
            Some("remove the space around it".to_owned())
        } else {
            hint::choose(&text, simple::literals(ty, self.release))
        };
        let message = format!(
            "{} is {}, and the XSD wants {expected}",
            self.name(node),
            quote(&text)
        );
        self.faults
            .push(Fault::error(node, id::INVALID_VALUE, message).hint(hint));
        false
    }

    pub(super) fn wildcard_element(&mut self, node: usize, processing: Processing) {
        match processing {
            Processing::Skip => {}
            Processing::Lax if self.declaration(node).is_none() => self.wildcard_children(node),
            _ => self.global(node),
        }
    }

    fn wildcard_children(&mut self, node: usize) {
        for child in self.tape.children_of_kind(node, Kind::Element) {
            self.wildcard_element(child, Processing::Lax);
        }
    }
}
