//! Simple types: restrictions, lists and unions.

use std::cmp::Ordering;

use super::pattern::Patterns;
use super::primitive::digits;
use crate::schema::xsd::{Derivation, Facet, Primitive, Type, in_release};
use crate::value::number::parse_float;
use crate::value::release_set::ReleaseSet;
use crate::value::text::split_list;
use crate::value::timestamp::Timestamp;

/// The built-in type at the bottom of a chain of restrictions; `None` for a list or a union.
fn primitive(ty: Type, release: ReleaseSet) -> Option<Primitive> {
    match ty {
        Type::Builtin(primitive) => Some(primitive),
        Type::Simple(simple) => match simple.definition(release)? {
            Derivation::Restriction(base, _) => primitive(*base, release),
            _ => None,
        },
        _ => None,
    }
}

pub fn is_id(ty: Type, release: ReleaseSet) -> bool {
    primitive(ty, release) == Some(Primitive::Id)
}

pub fn literals(ty: Type, release: ReleaseSet) -> Vec<&'static str> {
    let Type::Simple(simple) = ty else {
        return Vec::new();
    };
    let listed: Vec<&str> = in_release(simple.literals, release).copied().collect();
    match simple.definition(release) {
        Some(Derivation::Restriction(base, _)) if listed.is_empty() => literals(*base, release),
        Some(Derivation::Union(members)) => members
            .iter()
            .flat_map(|member| literals(*member, release))
            .collect(),
        _ => listed,
    }
}

/// Checks a text against a simple type. The error says what `text` should have been.
pub fn check_simple(
    ty: Type,
    text: &str,
    release: ReleaseSet,
    patterns: &mut Patterns,
) -> Result<(), String> {
    let simple = match ty {
        Type::Builtin(primitive) => return Ok(primitive.check(text)?),
        Type::Simple(simple) => simple,
        _ => return Ok(()),
    };
    match simple.definition(release) {
        Some(Derivation::List(member)) => split_list(text, ' ')
            .try_for_each(|text| check_simple(*member, text, release, patterns)),
        Some(Derivation::Union(members)) => {
            let mut expected: Vec<String> = Vec::new();
            for member in *members {
                // Inside a union, libxml2 strips the white space that it otherwise objects to
                // around a time or `NaN`.
                let normalized = primitive(*member, release)
                    .map_or(text.into(), |primitive| primitive.normalize(text));
                let Err(wanted) = check_simple(*member, &normalized, release, patterns) else {
                    return Ok(());
                };
                expected.push(wanted);
            }
            Err(expected.join(", or "))
        }
        Some(Derivation::Restriction(base, facets)) => {
            check_simple(*base, text, release, patterns)?;
            if facets.is_empty() {
                return Ok(());
            }
            let primitive = primitive(*base, release);
            let text = primitive.unwrap_or(Primitive::Token).normalize(text);
            let is_literal = || {
                let mut literals = in_release(simple.literals, release);
                literals.clone().any(|literal| *literal == text)
                    || literals
                        .any(|literal| compare(primitive, &text, literal) == Some(Ordering::Equal))
            };
            facets.iter().try_for_each(|facet| match facet {
                Facet::Enumerated if !is_literal() => Err("one of the listed values".to_owned()),
                _ => check_facet(facet, primitive, &text, patterns),
            })
        }
        None => Ok(()),
    }
}

fn check_facet(
    facet: &Facet,
    primitive: Option<Primitive>,
    text: &str,
    patterns: &mut Patterns,
) -> Result<(), String> {
    let is = |bound: &str, accepts: fn(Ordering) -> bool| {
        compare(primitive, text, bound).is_some_and(accepts)
    };
    let length = || {
        if primitive.is_some() {
            text.chars().count()
        } else {
            split_list(text, ' ').count()
        }
    };
    let unit = if primitive.is_some() {
        "characters"
    } else {
        "values"
    };
    Err(match *facet {
        Facet::Pattern(pattern) if !patterns.matches(pattern, text) => {
            format!("text of the pattern `{pattern}`")
        }
        Facet::UnicodePattern(written, spelt) if !patterns.matches(spelt, text) => {
            format!("text of the pattern `{written}`")
        }
        Facet::MinInclusive(bound) if !is(bound, Ordering::is_ge) => format!("at least {bound}"),
        Facet::MinExclusive(bound) if !is(bound, Ordering::is_gt) => format!("more than {bound}"),
        Facet::MaxInclusive(bound) if !is(bound, Ordering::is_le) => format!("at most {bound}"),
        Facet::MaxExclusive(bound) if !is(bound, Ordering::is_lt) => format!("less than {bound}"),
        Facet::MinLength(least) if length() < least => format!("at least {least} {unit}"),
        Facet::MaxLength(most) if length() > most => format!("at most {most} {unit}"),
        Facet::TotalDigits(most) if digits(text).0 > most => format!("at most {most} digits"),
        Facet::FractionDigits(most) if digits(text).1 > most => format!("at most {most} decimals"),
        _ => return Ok(()),
    })
}

fn compare(primitive: Option<Primitive>, text: &str, bound: &str) -> Option<Ordering> {
    match primitive? {
        Primitive::Integer => Some(text.parse::<i128>().ok()?.cmp(&bound.parse().ok()?)),
        Primitive::Decimal | Primitive::Float => {
            parse_float(text)?.partial_cmp(&parse_float(bound)?)
        }
        Primitive::DateTime => Some(Timestamp::parse(text)?.cmp(&Timestamp::parse(bound)?)),
        _ => Some(text.cmp(bound)),
    }
}
