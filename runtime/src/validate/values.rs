//! Parses each text as its field's type.

use super::bind::{Binder, Frame};
use super::fault::Fault;
use super::hint;
use super::record::Entry;
use super::type_name::type_name;
use super::xsd::simple::check_simple;
use crate::schema::class::Type;
use crate::schema::meaning::Meaning;
use crate::schema::route::MANY;
use crate::value::finding::{id, quote};
use crate::value::indices::parse_ranges;
use crate::value::literal::{has_prefix, is_extension_literal};
use crate::value::number::{is_integer, parse_bool, parse_float, parse_json_infinity};
use crate::value::release_set::ReleaseSet;
use crate::value::text::split_list;
use crate::value::timestamp::Timestamp;

impl Binder<'_> {
    /// Validates one value. `cut` is the node that a conversion drops if the release lacks the
    /// value.
    #[inline]
    pub(super) fn value(
        &mut self,
        frame: &Frame,
        meaning: &Meaning,
        node: usize,
        releases: ReleaseSet,
        cut: usize,
    ) -> Entry {
        let field = meaning.field;
        let is_plain =
            field.list.is_none() && field.fixed.is_none() && meaning.restriction.is_none();
        if is_plain && matches!(meaning.ty, Type::Text | Type::Markup) {
            return Entry::new(node, 0, true);
        }
        let text = match field.type_names {
            Some(namespaces) => type_name(self.tape, node, namespaces),
            None => self.tape.value(node),
        };
        if !is_plain && let Some(is_typed) = self.constrained_value(meaning, node, &text, releases)
        {
            return Entry::new(node, 0, is_typed);
        }
        let is_admitted = |bits: &u64| match meaning.ty {
            Type::Literal(enumeration) if *bits == Entry::EXTENSION_LITERAL => {
                !releases.is_within(enumeration.closed.set)
            }
            _ => true,
        };
        let bits = self.vendors_literal(frame, meaning, node);
        let Some(bits) = bits.or_else(|| self.parse(meaning.ty, &text).filter(is_admitted)) else {
            return self.unparsed(meaning.ty, node, releases);
        };
        if let Type::Literal(enumeration) = meaning.ty
            && let Some(literal) = enumeration.literals.get(bits as usize)
        {
            if !literal.releases.set.meets(releases) {
                self.report_release(frame, literal.releases.set, node, Some(literal.text), cut);
            } else if releases.is_within(literal.deprecated.set) {
                self.report_deprecated(
                    node,
                    format!("the value `{}`", literal.text),
                    literal.deprecated.set,
                );
            }
        }
        Entry::new(node, bits, true)
    }

    /// Reports a text that is not of its type, and returns its entry.
    #[cold]
    fn unparsed(&mut self, ty: Type, node: usize, releases: ReleaseSet) -> Entry {
        let text = self.tape.value(node);
        let enumeration = match ty {
            Type::Literal(enumeration) => Some(enumeration),
            _ => None,
        };
        let is_vendors = self.schema.takes_any_prefix
            && enumeration.is_some_and(|enumeration| enumeration.is_extensible)
            && has_prefix(&text);
        if !is_vendors {
            self.report_invalid(ty, node, &text, releases);
        }
        Entry::new(
            node,
            Entry::EXTENSION_LITERAL,
            enumeration.is_some_and(|enumeration| enumeration.is_open),
        )
    }

    /// Parses a text as `ty`, and returns the value in the 64 bits of an [`Entry`]. A type that
    /// does not fit in those is only checked, and gives 0.
    #[inline]
    pub(super) fn parse(&self, ty: Type, text: &str) -> Option<u64> {
        match ty {
            Type::Float => match parse_float(text) {
                None if self.is_json => parse_json_infinity(text).map(f64::to_bits),
                number => number.map(f64::to_bits),
            },
            Type::Integer => text.parse().ok().map(i64::cast_unsigned),
            Type::Unsigned => text.parse().ok(),
            Type::Boolean => parse_bool(text).map(u64::from),
            Type::Timestamp => Timestamp::parse(text).and(Some(0)),
            Type::Indices => parse_ranges(text).all(|range| range.is_some()).then_some(0),
            Type::Literal(enumeration) => match enumeration.find(text.as_bytes()) {
                Some(index) => Some(index as u64),
                None => (enumeration.is_extensible && is_extension_literal(text))
                    .then_some(Entry::EXTENSION_LITERAL),
            },
            _ => Some(0),
        }
    }

    /// Applies a fixed value, a list's bounds and an XSD's facets. Returns whether the value is
    /// typed, or `None` if it is still to be parsed.
    fn constrained_value(
        &mut self,
        meaning: &Meaning,
        node: usize,
        text: &str,
        releases: ReleaseSet,
    ) -> Option<bool> {
        let field = meaning.field;
        // Parsing reports a value of the wrong type, and the facets would only repeat that.
        if field.list.is_none() && self.parse(meaning.ty, text).is_none() {
            return None;
        }
        let members = || split_list(text, field.list.map_or('\0', |(separator, _)| separator));
        if let Some(faulty) = members().find(|member| self.parse(meaning.ty, member).is_none()) {
            self.report_invalid(meaning.ty, node, faulty, releases);
            return Some(false);
        }
        let is_unbounded = |max: u32| max == MANY;
        let objection = match (field.fixed, field.list, meaning.restriction) {
            (Some(fixed), ..) if text != fixed => Some(format!("`{fixed}`, its only value")),
            (_, Some((_, max)), _)
                if !is_unbounded(max) && !(1..=max as usize).contains(&members().count()) =>
            {
                Some(format!("a list of 1 to {max} values"))
            }
            (.., Some(ty)) => {
                check_simple(ty, text, releases.newest(), &mut self.out.patterns).err()
            }
            _ => None,
        };
        if let Some(expected) = objection {
            self.report_unexpected(node, &expected);
        }
        // An empty list has no Rust value apart from an absent one, so it is kept raw.
        field.list.map(|_| members().next().is_some())
    }

    /// Reports a value that has the right type, but is not what is `expected`.
    #[cold]
    pub(super) fn report_unexpected(&mut self, node: usize, expected: &str) {
        let message = format!(
            "{} is {}, which is not {expected}",
            self.quoted_name(node),
            quote(&self.tape.value(node))
        );
        self.out
            .faults
            .push(Fault::error(node, id::INVALID_VALUE, message));
    }

    /// Reports that `text` is not of the type `ty`, with a hint at what may have been meant.
    #[cold]
    fn report_invalid(&mut self, ty: Type, node: usize, text: &str, releases: ReleaseSet) {
        let (expected, hint) = match ty {
            Type::Float => ("a number", hint::number(text)),
            Type::Integer | Type::Unsigned if is_integer(text) && !text.starts_with('-') => {
                ("an integer that fits in 64 bits", None)
            }
            Type::Integer => ("an integer", hint::number(text)),
            Type::Unsigned => ("an integer of 0 or more", hint::number(text)),
            Type::Boolean => ("`true` or `false`", hint::nearest(text, &["true", "false"])),
            Type::Timestamp => (
                "a timestamp such as 2026-03-01T08:00:00Z",
                hint::timestamp(text),
            ),
            Type::Literal(enumeration) => {
                let allowed = enumeration
                    .literals
                    .iter()
                    .filter(|literal| literal.releases.set.meets(releases))
                    .map(|literal| literal.text);
                let is_open =
                    enumeration.is_extensible && !releases.is_within(enumeration.closed.set);
                let extension =
                    is_open.then(|| "a vendor's own value is written like `x:VALUE`".to_owned());
                (
                    "one of its values",
                    hint::choose(text, allowed.collect()).or(extension),
                )
            }
            _ => ("a list of indices such as 1-4,6-10,22", hint::indices(text)),
        };
        let rule = match ty {
            Type::Indices => id::INDICES_SYNTAX,
            Type::Literal(enumeration) => enumeration.unknown.unwrap_or(id::INVALID_VALUE),
            _ => id::INVALID_VALUE,
        };
        let message = format!(
            "{} is {}, which is not {expected}",
            self.quoted_name(node),
            quote(text)
        );
        self.out.faults.push(
            Fault::error(node, rule, message)
                .hint(hint)
                .repair(self.respell_value(ty, node)),
        );
    }
}
