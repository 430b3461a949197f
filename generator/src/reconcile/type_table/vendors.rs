//! What a vendor's schema says about one of its observation elements.

use heck::ToUpperCamelCase;

use super::spelling::suffix_of;
use crate::model::schema::{Attribute, Content, Schema, Simple};
use crate::overlay::{self, Catalog, Overlay, ValueKind};

/// The key of the role of the attribute that holds a data item's subtype.
const SUB_TYPE_ROLE: &str = "sub-type-attribute";

pub struct VendorsFacts {
    pub namespace: String,
    /// Whether the element's name has the suffix of a representation, such as `TimeSeries`.
    pub has_suffix: bool,
    /// The names of the attributes that the vendor declares for the element.
    pub attributes: Vec<String>,
    pub sub_types: Option<SubTypes>,
}

/// The values to which a vendor restricts the subtype of an element.
pub struct SubTypes {
    /// The name of the standard's simple type that is restricted.
    pub base: String,
    /// Each value, with its namespace if it is the vendor's own.
    pub values: Vec<(String, Option<String>)>,
}

impl VendorsFacts {
    /// Returns the facts about the global element `name`, if it is a vendor's. They come with the
    /// name that a plain observation of the element's type has in documents.
    pub fn of(
        schema: &Schema,
        name: &str,
        catalog: &Catalog,
        overlay: &Overlay,
    ) -> Option<(String, Self)> {
        let spelt = schema.vendors_element(name)?;
        let ty = &schema.elements[name].ty;
        // `x:RotaryTable` is no table of `x:Rotary` if it holds only text.
        let suffix = suffix_of(name, catalog)
            .filter(|suffix| !has_entries(suffix, overlay) || has_children(schema, ty));
        let vendors_types = schema.with_bases(ty).take_while(|base| base.contains(':'));
        let attributes: Vec<&Attribute> = vendors_types
            .filter_map(|base| schema.complex.get(base))
            .flat_map(|complex| &complex.attributes)
            .collect();
        let mut roles = overlay.inspection.tree_roles.iter().rev();
        let sub_type = roles.find_map(|roles| roles.get(SUB_TYPE_ROLE));
        let sub_type = attributes
            .iter()
            .find(|attribute| Some(&attribute.name) == sub_type);
        let facts = Self {
            namespace: spelt.namespace,
            has_suffix: suffix.is_some(),
            attributes: attributes
                .iter()
                .map(|attribute| attribute.name.clone())
                .collect(),
            sub_types: sub_type.and_then(|attribute| sub_types(schema, &attribute.ty)),
        };
        let stem = &spelt.text[..spelt.text.len() - suffix.map_or(0, String::len)];
        Some((stem.to_owned(), facts))
    }
}

/// Whether the representation with this suffix holds entries.
fn has_entries(suffix: &str, overlay: &Overlay) -> bool {
    overlay.inspection.representations.iter().any(|entry| {
        matches!(entry.content, overlay::Content::Keyed)
            && entry.name.to_upper_camel_case() == suffix
    })
}

fn has_children(schema: &Schema, ty: &str) -> bool {
    matches!(schema.content(ty), Content::Elements { particle, .. } if !particle.leaves().is_empty())
}

/// Returns the subtypes that a vendor's simple type lists, if it restricts a type of the standard.
fn sub_types(schema: &Schema, ty: &str) -> Option<SubTypes> {
    let owner = schema.resolve_alias(ty);
    let Simple::Restriction { base, literals, .. } = schema.simple.get(&owner)? else {
        return None;
    };
    let value = |text: &String| (text.clone(), schema.namespace_of_literal(&owner, text));
    (!literals.is_empty()).then(|| SubTypes {
        base: base.clone(),
        values: literals.iter().map(value).collect(),
    })
}

/// Returns the kind of value that a pattern describes, if it is one of the usual patterns for a
/// number. Any other pattern stands for text, since a number would lose the zeros of `0012`.
pub fn kind_of_pattern(pattern: &str, unavailable: &str) -> Option<ValueKind> {
    let number = pattern
        .replace("[0-9]", r"\d")
        .replace(&format!("|{unavailable}"), "")
        .replace(&format!("{unavailable}|"), "");
    let unsigned = ["[+-]?", "[-+]?", r"[+\-]?", "-?"]
        .iter()
        .find_map(|sign| number.strip_prefix(sign));
    match unsigned.unwrap_or(&number).strip_prefix(r"\d+")? {
        "" => Some(ValueKind::Integer),
        rest if rest.starts_with(r"(\.\d+)?")
            && !rest.contains([' ', '|'])
            && !rest.contains(r"\s") =>
        {
            Some(ValueKind::Number)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_usual_patterns_are_numbers() {
        for (pattern, expected) in [
            (r"[+-]?\d+|NONE", Some(ValueKind::Integer)),
            (r"NONE|[0-9]+", Some(ValueKind::Integer)),
            (
                r"[+-]?\d+(\.\d+)?(E[+-]?\d+)?|NONE",
                Some(ValueKind::Number),
            ),
            (r"\d{4}", None),
            (r"\d+-\d+", None),
            (r"\d+(\.\d+)? \d+", None),
            (r"\d+|OFF", None),
        ] {
            assert_eq!(kind_of_pattern(pattern, "NONE"), expected, "{pattern}");
        }
    }
}
