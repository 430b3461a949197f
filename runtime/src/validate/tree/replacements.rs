//! Finds the type that a data item should have in the place of its own.

use super::units::are_convertible;
use crate::schema::inspection::{Replacement, TreeFacts};
use crate::validate::inspect::NodeRef;

/// The replacements that fit a data item, the best one first.
pub fn replacements_for<'a>(
    facts: &'static TreeFacts,
    item: NodeRef<'a>,
) -> impl Iterator<Item = &'static Replacement> + use<'a> {
    let roles = &facts.roles;
    let (ty, sub_type) = (
        item.get(roles.type_attribute),
        item.get(roles.sub_type_attribute),
    );
    let units = item
        .get(roles.native_units_attribute)
        .or_else(|| item.get(roles.units_attribute));
    facts.replacements.iter().filter(move |replacement| {
        let has_units_like = |wanted: &str| {
            units
                .as_ref()
                .is_some_and(|units| are_convertible(facts, units, wanted))
        };
        ty.as_deref() == Some(replacement.r#type)
            && replacement
                .sub_type
                .is_none_or(|wanted| sub_type.as_deref() == Some(wanted))
            && replacement.units.is_none_or(has_units_like)
    })
}
