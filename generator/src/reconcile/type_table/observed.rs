//! The data item types that have an observation element in the Streams XSDs.

use std::collections::BTreeMap;

use super::spelling::{suffix_of, type_of};
use super::vendors::{VendorsFacts, kind_of_pattern};
use crate::model::schema::{Content, Simple};
use crate::model::{Release, ReleaseSet, Schema};
use crate::overlay::{Catalog, ValueKind};
use crate::reconcile::context::Context;

/// The element of a type in one release.
pub struct Observed {
    pub release: ReleaseSet,
    pub element: String,
    /// The head of the element's substitution group.
    pub category: String,
    /// The kind of value, or `None` if the XSD describes it only by a pattern or by literals.
    pub value: Option<ValueKind>,
    pub literals: Vec<String>,
    /// The element's name in the schema, where the prefix may be another than in `element`.
    pub declared_as: String,
    /// What a vendor's schema says besides, if the element is a vendor's.
    pub vendors: Option<VendorsFacts>,
}

pub fn types(
    schemas: &BTreeMap<Release, Schema>,
    catalog: &Catalog,
    context: Context<'_>,
) -> BTreeMap<String, Vec<Observed>> {
    let mut types: BTreeMap<String, Vec<Observed>> = BTreeMap::new();
    for (release, schema) in schemas {
        let release = context.timeline.only(*release);
        if release.is_empty() {
            continue;
        }
        for category in catalog.categories.iter().take(2) {
            for (name, global) in schema.substitutes(category) {
                let mut observed = Observed {
                    release,
                    element: name.clone(),
                    category: category.clone(),
                    value: Some(ValueKind::Text),
                    literals: Vec::new(),
                    declared_as: name.clone(),
                    vendors: None,
                };
                if let Some((element, facts)) =
                    VendorsFacts::of(schema, name, catalog, context.overlay)
                {
                    (observed.element, observed.vendors) = (element, Some(facts));
                } else if catalog.non_types.contains(name) || suffix_of(name, catalog).is_some() {
                    continue;
                }
                if observed.is_representation() {
                    observed.value = None;
                } else if let Content::Text(text) = schema.content(&global.ty) {
                    observed.value = value_kind(schema, &text, catalog, &mut observed.literals);
                }
                types
                    .entry(type_of(&observed.element, catalog))
                    .or_default()
                    .push(observed);
            }
        }
    }
    // The last element of a type decides its kind of value, which a representation does not tell.
    for elements in types.values_mut() {
        elements.sort_by_key(|observed| !observed.is_representation());
    }
    types
}

impl Observed {
    /// Whether the element is a vendor's data set, table or time series of the type.
    fn is_representation(&self) -> bool {
        self.vendors.as_ref().is_some_and(|facts| facts.has_suffix)
    }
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
            let pattern = facets.iter().find(|(facet, _)| facet == "pattern");
            // The standard's own types get their kinds from the SysML model.
            if let (Some((_, pattern)), true) = (pattern, name.contains(':') && listed.is_empty()) {
                return kind_of_pattern(pattern, &catalog.unavailable);
            }
            let is_open = listed.is_empty() && pattern.is_none();
            is_open.then(|| value_kind(schema, base, catalog, literals))?
        }
    }
}
