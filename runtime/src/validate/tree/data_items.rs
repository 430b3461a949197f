//! The rules of a data item against the type table.

use super::components::repeats;
use super::members::data_items_of;
use super::units::measure_different_things;
use crate::schema::inspection::TreeFacts;
use crate::schema::type_table::TypeRow;
use crate::validate::hint::{choose, either};
use crate::validate::inspect::{Diagnostics, NodeRef};
use crate::value::finding::{id, quote};
use crate::value::type_info::CategoryKind;

/// Checks the data items of one device, which has the `components`.
pub fn check_data_items(
    facts: &TreeFacts,
    components: &[NodeRef<'_>],
    diagnostics: &mut Diagnostics<'_>,
) {
    let (roles, types) = (&facts.roles, facts.types);
    let items: Vec<NodeRef<'_>> = components
        .iter()
        .flat_map(|component| data_items_of(facts, *component))
        .collect();
    for repeat in repeats(items.iter().copied(), roles.name_attribute) {
        let message = format!(
            "an earlier data item of the device has the name {} too",
            quote(&repeat.text())
        );
        diagnostics.report(repeat, "duplicate-name", message);
    }
    for item in items {
        check_native_units(facts, item, diagnostics);
        let Some(stated) = item.attribute(roles.category_attribute) else {
            continue;
        };
        let Some(category) = types.category_named(&stated.text()) else {
            continue;
        };
        check_representation(facts, item, category, diagnostics);
        let Some(row) = item
            .attribute(roles.type_attribute)
            .and_then(|stated| stated.named_type(types))
        else {
            continue;
        };
        if !row.may_be(category) {
            let message = format!(
                "`{}` is of the category `{}`, not `{}`",
                row.name,
                types.name_of(row.category),
                stated.text()
            );
            diagnostics.report(stated, id::CATEGORY_MISMATCH, message);
        }
        if category != CategoryKind::Condition {
            check_units(facts, item, row, category, diagnostics);
            check_sub_type(facts, item, row, diagnostics);
            check_constraints(facts, item, row, diagnostics);
        }
    }
}

fn check_representation(
    facts: &TreeFacts,
    item: NodeRef<'_>,
    category: CategoryKind,
    diagnostics: &mut Diagnostics<'_>,
) {
    let Some(stated) = item.attribute(facts.roles.representation_attribute) else {
        return;
    };
    let known = facts
        .types
        .representations
        .iter()
        .find(|known| known.name == stated.text());
    if known.is_some_and(|known| !known.categories.contains(&category)) {
        let message = format!(
            "a data item of the category `{}` cannot be a `{}`",
            facts.types.name_of(category),
            stated.text()
        );
        diagnostics.report(stated, "representation-category", message);
    }
}

fn check_units(
    facts: &TreeFacts,
    item: NodeRef<'_>,
    row: &TypeRow,
    category: CategoryKind,
    diagnostics: &mut Diagnostics<'_>,
) {
    let roles = &facts.roles;
    let Some(wanted) = row.units else {
        return;
    };
    let Some(units) = item.attribute(roles.units_attribute) else {
        // If the data item has native units, another rule reports the missing units.
        if category == CategoryKind::Sample
            && item.attribute(roles.native_units_attribute).is_none()
        {
            let message = format!(
                "the sample has no `{}`; those of `{}` are `{wanted}`",
                roles.units_attribute, row.name
            );
            diagnostics.report(item, id::UNITS_MISSING, message);
        }
        return;
    };
    let found = units.text();
    let is_override = found == roles.override_units
        && item.get(roles.sub_type_attribute).as_deref() == Some(roles.override_sub_type);
    if found != wanted && !is_override && facts.units.iter().any(|known| known.text == found) {
        let message = format!("the units of `{}` are `{wanted}`, not `{found}`", row.name);
        diagnostics.report(units, id::UNITS_MISMATCH, message);
    }
}

fn check_native_units(facts: &TreeFacts, item: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
    let roles = &facts.roles;
    let (Some(units), Some(native)) = (
        item.get(roles.units_attribute),
        item.attribute(roles.native_units_attribute),
    ) else {
        return;
    };
    // A scale can turn one quantity into another, as it turns the turns of a screw into a length.
    let is_scaled = item.attribute(roles.native_scale_attribute).is_some();
    if !is_scaled && measure_different_things(facts, &units, &native.text()) {
        let message = format!(
            "`{}` and `{units}` measure different things, so an agent converts nothing",
            native.text()
        );
        diagnostics.report(native, id::NATIVE_UNITS_MISMATCH, message);
    }
}

fn check_sub_type(
    facts: &TreeFacts,
    item: NodeRef<'_>,
    row: &TypeRow,
    diagnostics: &mut Diagnostics<'_>,
) {
    let Some(stated) = item.attribute(facts.roles.sub_type_attribute) else {
        return;
    };
    let found = stated.text();
    // A subtype that no type has is not reported, since no source tells where it belongs.
    let is_of_another_type = || {
        facts
            .types
            .rows()
            .iter()
            .any(|other| other.sub_type(&found).is_some())
    };
    if !row.has_any_sub_type && row.sub_type(&found).is_none() && is_of_another_type() {
        let hint = match row.sub_types {
            [] => "it has none".to_owned(),
            known => format!(
                "it may have {}",
                either(known.iter().map(|sub_type| sub_type.name))
            ),
        };
        diagnostics
            .report(
                stated,
                "subtype-mismatch",
                format!("`{found}` is not a subtype of `{}`", row.name),
            )
            .hint(hint);
    }
}

fn check_constraints(
    facts: &TreeFacts,
    item: NodeRef<'_>,
    row: &TypeRow,
    diagnostics: &mut Diagnostics<'_>,
) {
    let roles = &facts.roles;
    let allowed: Vec<&str> = row
        .values(item.get(roles.sub_type_attribute).as_deref())
        .map(|literal| literal.text)
        .collect();
    if allowed.is_empty() {
        return;
    }
    for value in item
        .members(roles.constraints)
        .filter(|child| child.name() == roles.constraint_value)
    {
        let found = value.text();
        if !allowed.contains(&&*found) && found != facts.types.unavailable {
            let message = format!("{} is not a value of `{}`", quote(&found), row.name);
            diagnostics
                .report(value, id::CONSTRAINT_VALUE, message)
                .hint(choose(&found, allowed.clone()));
        }
    }
}
