//! The data item types that have an observation element in the Streams XSDs.

use std::collections::BTreeMap;

use super::spelling::type_of;
use crate::model::schema::{Content, Simple};
use crate::model::{Release, ReleaseSet, Schema, Timeline};
use crate::overlay::{Catalog, ValueKind};

/// The element of a type in one release.
pub struct Observed {
    pub release: ReleaseSet,
    pub element: String,
    /// The head of the element's substitution group.
    pub category: String,
    /// The kind of value, or `None` if the XSD describes it only by a pattern or by literals.
    pub value: Option<ValueKind>,
    pub literals: Vec<String>,
}

pub fn types(
    schemas: &BTreeMap<Release, Schema>,
    catalog: &Catalog,
    timeline: &Timeline,
) -> BTreeMap<String, Vec<Observed>> {
    let mut types: BTreeMap<String, Vec<Observed>> = BTreeMap::new();
    let is_type = |element: &String| {
        let has = |suffix: &String| element.len() > suffix.len() && element.ends_with(suffix);
        !catalog.non_types.contains(element) && !catalog.suffixes.iter().any(has)
    };
    for (release, schema) in schemas
        .iter()
        .filter(|(release, _)| !timeline.only(**release).is_empty())
    {
        for category in catalog.categories.iter().take(2) {
            for (element, global) in schema
                .substitutes(category)
                .filter(|(name, _)| is_type(name))
            {
                let mut literals: Vec<String> = Vec::new();
                let value = match schema.content(&global.ty) {
                    Content::Text(text) => value_kind(schema, &text, catalog, &mut literals),
                    _ => Some(ValueKind::Text),
                };
                let observed = Observed {
                    release: timeline.only(*release),
                    element: element.clone(),
                    category: category.clone(),
                    value,
                    literals,
                };
                types
                    .entry(type_of(element, catalog))
                    .or_default()
                    .push(observed);
            }
        }
    }
    types
}

/// Returns the kind of value that a simple type holds when it is not `UNAVAILABLE`. Any literals
/// that the type lists are added to `literals`.
fn value_kind(
    schema: &Schema,
    name: &str,
    catalog: &Catalog,
    literals: &mut Vec<String>,
) -> Option<ValueKind> {
    match schema.simple.get(name) {
        None => Some(match name {
            "xs:float" | "xs:decimal" => ValueKind::Number,
            "xs:integer" => ValueKind::Integer,
            "xs:dateTime" => ValueKind::Time,
            _ => ValueKind::Text,
        }),
        Some(Simple::Union(members)) => members
            .iter()
            .find_map(|member| value_kind(schema, member, catalog, literals)),
        Some(Simple::List(item)) => match value_kind(schema, item, catalog, literals)? {
            ValueKind::Number => Some(ValueKind::Vector),
            _ => Some(ValueKind::Text),
        },
        Some(Simple::Restriction {
            base,
            facets,
            literals: listed,
        }) => {
            literals.extend(
                listed
                    .iter()
                    .filter(|literal| **literal != catalog.unavailable)
                    .cloned(),
            );
            let is_open = listed.is_empty() && facets.iter().all(|(facet, _)| facet != "pattern");
            is_open.then(|| value_kind(schema, base, catalog, literals))?
        }
    }
}
