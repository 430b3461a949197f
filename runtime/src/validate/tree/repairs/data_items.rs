//! Repairs the type, the category, the units and the constraints of a data item.

use super::file::DeviceFile;
use crate::schema::inspection::Replacement;
use crate::schema::type_table::TypeRow;
use crate::validate::fault::Fault;
use crate::validate::inspect::NodeRef;
use crate::validate::repair::change::{Change, Repair};
use crate::validate::repair::meant::{Tolerance, meant};
use crate::validate::tree::hints::is_about_choice_of_units;
use crate::validate::tree::replacements::replacements_for;
use crate::validate::tree::units::{are_convertible, listed_unit, standard_units};
use crate::value::finding::{Severity, id};
use crate::value::text::is_local_name;

/// The prefix that vendors most often give their own values.
const VENDORS_PREFIX: &str = "x";

/// Repairs a fault that is at the data item, or at one of its attributes.
pub fn repair_data_item(file: &DeviceFile<'_>, fault: &Fault, item: NodeRef<'_>) -> Option<Repair> {
    let (facts, roles) = (file.facts, &file.facts.roles);
    let node = item.other(fault.node);
    match fault.rule {
        id::CATEGORY_MISMATCH => Some(Repair::set_value(
            fault.node,
            facts.types.name_of(row_of(file, item)?.category),
        )),
        id::DEPRECATED if node.is_named(roles.type_attribute) => {
            let mut replacements = replacements_for(facts, item);
            replace_type(
                file,
                item,
                replacements.find(|found| is_in_release(file, found))?,
            )
        }
        // The two units contradict each other, and nothing tells which of them is right.
        id::NATIVE_UNITS_MISMATCH => None,
        _ if is_about_choice_of_units(facts, fault, node) => {
            state_standard_units(file, item).or_else(|| fit_type_to_units(file, item))
        }
        _ if fault.severity == Severity::Error && !node.is_element() && node.text().is_empty() => {
            repair_empty_attribute(file, item, node)
        }
        _ => None,
    }
}

fn row_of(file: &DeviceFile<'_>, item: NodeRef<'_>) -> Option<&'static TypeRow> {
    item.attribute(file.facts.roles.type_attribute)?
        .named_type(file.facts.types)
}

/// The change that gives an element's attribute the value, if it has another or is absent.
fn set_attribute(element: NodeRef<'_>, name: &'static str, value: &str) -> Option<Change> {
    let value = value.to_owned();
    match element.attribute(name) {
        Some(attribute) if attribute.text() == value => None,
        Some(attribute) => Some(Change::SetValue(attribute.key(), value)),
        None => Some(Change::AddAttribute {
            element: element.key(),
            name,
            value,
        }),
    }
}

fn state_standard_units(file: &DeviceFile<'_>, item: NodeRef<'_>) -> Option<Repair> {
    let roles = &file.facts.roles;
    let standard = standard_units(file.facts, item)?;
    let units = set_attribute(item, roles.units_attribute, standard.units);
    let native = standard
        .native_units
        .and_then(|native| set_attribute(item, roles.native_units_attribute, native));
    let changes: Vec<Change> = units.into_iter().chain(native).collect();
    (!changes.is_empty()).then(|| {
        Repair::new(
            format!("write `{}`", standard.as_attributes(file.facts)),
            changes,
        )
    })
}

fn repair_empty_attribute(
    file: &DeviceFile<'_>,
    item: NodeRef<'_>,
    attribute: NodeRef<'_>,
) -> Option<Repair> {
    let roles = &file.facts.roles;
    // The agent loses a data item that has native units and no units.
    if attribute.is_named(roles.units_attribute)
        && item.attribute(roles.native_units_attribute).is_some()
    {
        return state_standard_units(file, item);
    }
    let removal = || {
        Repair::new(
            "remove the empty attribute".to_owned(),
            vec![Change::RemoveAttribute(attribute.key())],
        )
    };
    (!file.identifies_data_item(attribute.name())).then(removal)
}

fn is_in_release(file: &DeviceFile<'_>, replacement: &Replacement) -> bool {
    let mut rows = replacement
        .by
        .iter()
        .map(|name| file.facts.types.row_of(name));
    rows.all(|row| {
        row.is_some_and(|row| {
            file.release
                .is_none_or(|release| row.releases.contains(release))
        })
    })
}

/// Gives a data item the type that its units belong to.
fn fit_type_to_units(file: &DeviceFile<'_>, item: NodeRef<'_>) -> Option<Repair> {
    let (facts, roles) = (file.facts, &file.facts.roles);
    let (replacement, units) =
        replacements_for(facts, item).find_map(|found| Some((found, found.units?)))?;
    if item
        .get(roles.units_attribute)
        .is_some_and(|stated| !are_convertible(facts, &stated, units))
    {
        return None;
    }
    if is_in_release(file, replacement) {
        return replace_type(file, item, replacement);
    }
    // Before overrides had types of their own, they were a subtype.
    if units != roles.override_units || item.attribute(roles.sub_type_attribute).is_some() {
        return None;
    }
    let description = format!(
        "write `{}=\"{}\"`, since the release has no type for an override",
        roles.sub_type_attribute, roles.override_sub_type
    );
    let change = set_attribute(item, roles.sub_type_attribute, roles.override_sub_type)?;
    Some(Repair::new(description, vec![change]).noticeable())
}

fn replace_type(
    file: &DeviceFile<'_>,
    item: NodeRef<'_>,
    replacement: &Replacement,
) -> Option<Repair> {
    let (roles, types) = (&file.facts.roles, file.facts.types);
    let [name] = replacement.by else {
        return None;
    };
    let row = types.row_of(name)?;
    let mut description = format!("change the type to `{name}`");
    let mut changes = vec![set_attribute(item, roles.type_attribute, name)?];

    let category = types.category_named(&item.get(roles.category_attribute)?)?;
    if !row.may_be(category) {
        let category = types.name_of(row.category);
        description += &format!(", and the category to `{category}`");
        changes.extend(set_attribute(item, roles.category_attribute, category));
    }
    let is_override = replacement.units == Some(roles.override_units);
    let needless = replacement
        .sub_type
        .or(is_override.then_some(roles.override_sub_type));
    let sub_type = item
        .attribute(roles.sub_type_attribute)
        .filter(|stated| Some(&*stated.text()) == needless);
    changes.extend(sub_type.map(|stated| Change::RemoveAttribute(stated.key())));
    Some(Repair::new(description, changes))
}

/// Repairs a unit that is misspelt or abbreviated.
pub fn respell_units(file: &DeviceFile<'_>, attribute: NodeRef<'_>) -> Option<Repair> {
    let facts = file.facts;
    let found = attribute.text();
    let listed: Vec<&'static str> = facts
        .units
        .iter()
        .chain(facts.native_units)
        .map(|unit| unit.text)
        .collect();
    let abbreviated = facts
        .unit_spellings
        .iter()
        .find(|(spelling, _)| spelling.eq_ignore_ascii_case(&found));
    let unit = abbreviated
        .map(|(_, unit)| *unit)
        .or_else(|| meant(&found, &listed, Tolerance::OneSlip))?;
    Some(Repair::set_value(attribute.key(), unit))
}

/// Marks a type or a unit that the standard does not have as a vendor's own.
pub fn with_vendors_prefix(file: &DeviceFile<'_>, attribute: NodeRef<'_>) -> Option<Repair> {
    let found = attribute.text();
    let is_units = attribute.is_named(file.facts.roles.units_attribute);
    if !found.contains(|c: char| c.is_alphabetic())
        || (is_units && listed_unit(file.facts, &found).is_some())
    {
        return None;
    }
    // An agent makes the name of an element from a type, so a type must be a name.
    let is_type = attribute.is_named(file.facts.roles.type_attribute);
    let local = if is_type {
        found.replace(' ', "_")
    } else {
        found.into_owned()
    };
    let value = format!("{VENDORS_PREFIX}:{local}");
    (!is_type || is_local_name(&local))
        .then(|| Repair::set_value(attribute.key(), &value).noticeable())
}

/// Repairs the case of a value in a data item's constraints.
pub fn repair_constraint(file: &DeviceFile<'_>, value: NodeRef<'_>) -> Option<Repair> {
    let item = value.parent().parent();
    let sub_type = item.get(file.facts.roles.sub_type_attribute);
    let allowed: Vec<&'static str> = row_of(file, item)?
        .values(sub_type.as_deref())
        .map(|literal| literal.text)
        .collect();
    Some(Repair::set_value(
        value.key(),
        meant(&value.text(), &allowed, Tolerance::OneSlip)?,
    ))
}
