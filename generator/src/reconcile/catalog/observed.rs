//! The types that the XSDs of observations have an element for.

use std::collections::BTreeMap;

use super::spelling::type_of;
use crate::model::schema::{Content, Simple};
use crate::model::{Release, ReleaseSet, Schema, Timeline};
use crate::overlay::{Catalog, ValueKind};

/// One release's element for a type.
pub struct Observed {
    pub release: ReleaseSet,
    pub element: String,
    /// The head that it substitutes for.
    pub category: String,
    /// `None` where only a pattern says.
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
        !catalog.helpers.contains(element) && !catalog.suffixes.iter().any(has)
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

/// What a simple type holds when it is available. Its `literals` are gathered on the way.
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
            literals: own,
        }) => {
            literals.extend(
                own.iter()
                    .filter(|literal| **literal != catalog.unavailable)
                    .cloned(),
            );
            let is_open = own.is_empty() && facets.iter().all(|(facet, _)| facet != "pattern");
            is_open.then(|| value_kind(schema, base, catalog, literals))?
        }
    }
}
