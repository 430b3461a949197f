//! What vendors' schemas add to the elements that share one class, such as observations.
//!
//! The shared class has the fields of all kinds, each optional and with the widest type. What one
//! vendor's kind demands beyond that is looked up in the grammar. Only the vendor's own declarations
//! count, since the standard's XSDs have faults that the tables correct.

use super::bind::{Binder, Frame};
use super::fault::Fault;
use super::hint;
use super::record::Spot;
use super::xsd::memory::Flattened;
use super::xsd::simple::{check_simple, literals};
use crate::input::tape::Kind;
use crate::schema::class;
use crate::schema::inspection::Inspection;
use crate::schema::meaning::Meaning;
use crate::schema::xsd::{
    Attribute, Complex, Content, Global, Particle, Term, Type, Use, in_release,
};
use crate::value::finding::{id, quote};
use crate::value::literal::has_prefix;
use crate::value::names::{same_local_name, split_name};
use crate::value::release_set::ReleaseSet;

/// Returns the attributes that a vendor declares for the type, in the type itself or in its bases.
fn vendors_attributes(ty: Type, release: ReleaseSet) -> impl Iterator<Item = &'static Attribute> {
    let vendors = move |complex: &'static Complex| {
        let definition = in_release(complex.definitions, release).next()?;
        definition.is_vendors.then_some((complex, definition.base))
    };
    let first = match ty {
        Type::Complex(complex) => vendors(complex),
        _ => None,
    };
    std::iter::successors(first, move |(_, base)| vendors((*base)?))
        .flat_map(move |(complex, _)| in_release(complex.attributes, release))
}

/// Whether a vendor declares the type. A simple type is left to the field that has it.
fn is_vendors(ty: Type, release: ReleaseSet) -> bool {
    let Type::Complex(complex) = ty else {
        return false;
    };
    in_release(complex.definitions, release).any(|definition| definition.is_vendors)
}

/// Collects the local elements of a content model, each with its type and whether it is required.
fn collect_children(
    particle: &'static Particle,
    is_required: bool,
    found: &mut Vec<(&'static str, Type, bool)>,
) {
    let is_required = is_required && particle.min > 0;
    let (parts, is_each_required) = match particle.term {
        Term::Element(name, ty) => return found.push((name, ty, is_required)),
        Term::Global(_) | Term::Any(_) => return,
        Term::Sequence(parts) | Term::All(parts) => (parts, is_required),
        Term::Choice(parts) => (parts, false),
    };
    for part in parts {
        collect_children(part, is_each_required, found);
    }
}

impl Binder<'_> {
    /// Finds the declaration that a vendor's schema has for an element.
    #[cold]
    pub(super) fn vendors_declaration(
        &self,
        node: usize,
        releases: ReleaseSet,
    ) -> Option<&'static Global> {
        let (name, namespace) = (self.tape.name(node), self.tape.vendors_namespace(node));
        let (_, global) = self
            .schema
            .grammar
            .vendors_global(name, namespace, releases)?;
        (global.head.is_some() && !global.is_abstract).then_some(global)
    }

    /// Finds a vendor's literal by the namespace that the document gives the prefix of a value.
    #[inline]
    pub(super) fn vendors_literal(
        &mut self,
        frame: &Frame,
        meaning: &Meaning,
        node: usize,
    ) -> Option<u64> {
        let enumeration = match meaning.ty {
            class::Type::Literal(enumeration) if enumeration.has_vendors_literals => enumeration,
            _ => return None,
        };
        let text = self.tape.value(node);
        let index = enumeration.find_in(self.tape.namespace_of_value(node)?, &text)?;
        if enumeration.literals[index].text != text {
            self.keep(frame, node, true, Spot::Spelling(meaning.index));
        }
        Some(index as u64)
    }

    /// Checks an element against the type that its vendor gives it. This runs after the element has
    /// been bound, and reports no fault that binding has found already.
    #[cold]
    pub(super) fn check_vendors_element(&mut self, node: usize, ty: Type, release: ReleaseSet) {
        for attribute in vendors_attributes(ty, release) {
            self.check_vendors_attribute(node, attribute, release);
        }
        let Type::Complex(complex) = ty else {
            return self.check_vendors_text(node, ty, release);
        };
        match Flattened::new(complex, release).content {
            Some(Content::Text(text)) => self.check_vendors_text(node, *text, release),
            Some(Content::Elements(particle) | Content::Mixed(particle)) => {
                self.check_vendors_children(node, particle, release);
            }
            _ => {}
        }
    }

    fn check_vendors_attribute(
        &mut self,
        element: usize,
        declared: &Attribute,
        release: ReleaseSet,
    ) {
        let tape = self.tape;
        let is_declared = |node: &usize| {
            same_local_name(tape.name(*node), declared.name)
                && has_prefix(tape.name(*node)) == has_prefix(declared.name)
        };
        match (
            tape.children_of_kind(element, Kind::Attribute)
                .find(is_declared),
            declared.usage,
        ) {
            (None, Use::Required) => {
                let message = format!(
                    "{} needs the attribute `{}`",
                    self.quoted_name(element),
                    declared.name
                );
                self.report_once(
                    Fault::error(element, id::MISSING_ATTRIBUTE, message).about(declared.name),
                );
            }
            (None, _) => {}
            (Some(node), Use::Prohibited) => {
                let message = format!(
                    "`{}` is not an attribute of {}",
                    declared.name,
                    self.quoted_name(element)
                );
                self.report_once(Fault::error(node, id::UNKNOWN_ATTRIBUTE, message));
            }
            (Some(node), _) => match declared.fixed.filter(|fixed| tape.value(node) != *fixed) {
                Some(fixed) => self.report_vendors_value(
                    node,
                    id::INVALID_VALUE,
                    &format!("`{fixed}`, its only value"),
                    None,
                ),
                None => self.check_vendors_value(node, declared.ty, id::INVALID_VALUE, release),
            },
        }
    }

    fn check_vendors_text(&mut self, node: usize, ty: Type, release: ReleaseSet) {
        for child in self.tape.children_of_kind(node, Kind::Element) {
            let message = format!(
                "{} is not an element of {}",
                self.quoted_name(child),
                self.quoted_name(node)
            );
            self.report_once(Fault::error(child, id::UNKNOWN_ELEMENT, message));
        }
        let mut rule = id::INVALID_VALUE;
        if let Inspection::Observations(facts) = self.schema.inspection {
            // An agent gives any data item this value, whether or not the vendor has allowed for it.
            if self.tape.value(node) == facts.types.unavailable {
                return;
            }
            if literals(ty, release)
                .iter()
                .any(|text| *text != facts.types.unavailable)
            {
                rule = "vocabulary";
            }
        }
        self.check_vendors_value(node, ty, rule, release);
    }

    fn check_vendors_value(
        &mut self,
        node: usize,
        ty: Type,
        rule: &'static str,
        release: ReleaseSet,
    ) {
        let mut text = self.tape.value(node);
        // The vendor's schema lists a value such as `x:COARSE` with the schema's own prefix.
        if let Some(uri) = self.tape.namespace_of_value(node)
            && let Some(namespace) = self
                .schema
                .grammar
                .namespaces
                .iter()
                .find(|known| known.uri == uri)
            && !literals(ty, release).is_empty()
        {
            text = format!("{}:{}", namespace.own_prefix, split_name(&text).1).into();
        }
        if let Err(expected) = check_simple(ty, &text, release, &mut self.out.patterns) {
            self.report_vendors_value(
                node,
                rule,
                &expected,
                hint::choose(&text, literals(ty, release)),
            );
        }
    }

    fn check_vendors_children(
        &mut self,
        node: usize,
        particle: &'static Particle,
        release: ReleaseSet,
    ) {
        let tape = self.tape;
        let mut declared: Vec<(&str, Type, bool)> = Vec::new();
        collect_children(particle, true, &mut declared);
        // The standard's own children, which the vendor's type inherits, are left to the tables.
        declared.retain(|(name, ty, _)| has_prefix(name) || is_vendors(*ty, release));
        for (name, ty, is_required) in declared {
            let mut is_present = false;
            for child in tape.children_of_kind(node, Kind::Element) {
                if tape.local(child) == split_name(name).1 {
                    is_present = true;
                    self.check_vendors_element(child, ty, release);
                }
            }
            if is_required && !is_present {
                let message = format!("{} needs the element `{name}`", self.quoted_name(node));
                self.report_once(Fault::error(node, id::MISSING_ELEMENT, message).about(name));
            }
        }
    }

    fn report_vendors_value(
        &mut self,
        node: usize,
        rule: &'static str,
        expected: &str,
        hint: Option<String>,
    ) {
        let (name, value) = (self.quoted_name(node), quote(&self.tape.value(node)));
        let message = format!("{name} is {value}, which is not {expected}");
        self.report_once(Fault::error(node, rule, message).hint(hint));
    }

    /// Adds a fault, unless its node has one of the same rule and about the same thing.
    fn report_once(&mut self, fault: Fault) {
        // The faults of one element are the last ones, since its descendants come after it.
        let element = self.tape.parent(fault.node).unwrap_or(fault.node);
        let mut recent = self
            .out
            .faults
            .iter()
            .rev()
            .take_while(|known| known.node >= element);
        let is_same = |known: &Fault| {
            (known.node, known.rule, known.subject) == (fault.node, fault.rule, fault.subject)
        };
        if !recent.any(is_same) {
            self.out.faults.push(fault);
        }
    }
}
