//! Compares the units that a data item states with those that its type has.

use crate::schema::inspection::TreeFacts;
use crate::validate::inspect::NodeRef;
use crate::value::literal::Literal;

/// The attributes with which a data item would report the same values in the standard's units.
pub struct StandardUnits {
    pub units: &'static str,
    /// The native units, if the data item needs to state any.
    pub native_units: Option<&'static str>,
}

fn find(table: &'static [Literal], text: &str) -> Option<&'static str> {
    table
        .iter()
        .map(|unit| unit.text)
        .find(|unit| *unit == text)
}

/// The unit with that name, if the standard lists it as units or as native units.
pub fn listed_unit(facts: &TreeFacts, text: &str) -> Option<&'static str> {
    find(facts.units, text).or_else(|| find(facts.native_units, text))
}

fn vector_ending(facts: &TreeFacts) -> &'static str {
    facts.roles.vector_units.trim_start_matches('*')
}

/// The quantity that a unit measures, such as `length`, if the unit can be converted.
fn quantity(facts: &TreeFacts, unit: &str) -> Option<&'static str> {
    let mut sizes = facts.unit_sizes.iter();
    Some(sizes.find(|size| size.name == unit)?.dimension)
}

pub fn are_convertible(facts: &TreeFacts, first: &str, second: &str) -> bool {
    let of_first = quantity(facts, first);
    first == second || (of_first.is_some() && of_first == quantity(facts, second))
}

/// Whether two units are known to measure different things. Two units that both lack a size may
/// still be the same, as `HERTZ` and `COUNT/SECOND` are.
pub fn measure_different_things(facts: &TreeFacts, first: &str, second: &str) -> bool {
    let units = [first, second];
    let is_named =
        |unit: &&str| listed_unit(facts, unit).is_some() && *unit != facts.roles.unspecified_units;
    let [first, second] = units.map(|unit| unit.trim_end_matches(vector_ending(facts)));
    let is_understood =
        |unit: &str| quantity(facts, unit).is_some() || unit == facts.roles.override_units;
    units.iter().all(is_named)
        && (is_understood(first) || is_understood(second))
        && !are_convertible(facts, first, second)
}

/// Works out the units that a data item should state. Returns `None` if its units measure something
/// else than its type does, since either may then be the mistake.
pub fn standard_units(facts: &TreeFacts, item: NodeRef<'_>) -> Option<StandardUnits> {
    let roles = &facts.roles;
    let (units, native) = (
        item.get(roles.units_attribute),
        item.get(roles.native_units_attribute),
    );
    let stated: Vec<&str> = native
        .iter()
        .chain(&units)
        .map(|unit| &**unit)
        .filter(|unit| !unit.is_empty())
        .collect();
    let wanted = wanted_units(facts, item, stated.first().copied())?;
    let mut restated: Vec<&'static str> = Vec::new();
    for unit in stated {
        let unit = in_shape_of(facts, unit, wanted)?;
        if !are_convertible(facts, unit, wanted) {
            return None;
        }
        restated.push(unit);
    }
    // The machine's values are in the native units if there are any, and otherwise in the units.
    let of_machine = restated.first().copied();
    Some(StandardUnits {
        units: wanted,
        native_units: of_machine.filter(|unit| native.is_some() || *unit != wanted),
    })
}

/// The units that a data item should have, if its machine gives values in the units `of_machine`.
fn wanted_units(
    facts: &TreeFacts,
    item: NodeRef<'_>,
    of_machine: Option<&str>,
) -> Option<&'static str> {
    let roles = &facts.roles;
    let is_override =
        item.get(roles.sub_type_attribute).as_deref() == Some(roles.override_sub_type);
    if is_override && of_machine.is_none_or(|unit| unit == roles.override_units) {
        return Some(roles.override_units);
    }
    let row = item
        .attribute(roles.type_attribute)
        .and_then(|stated| stated.named_type(facts.types));
    row.and_then(|row| row.units)
        .or_else(|| sole_standard_unit(facts, of_machine?))
}

/// The unit itself if the standard allows it as `units`, or else the only such unit of its quantity.
fn sole_standard_unit(facts: &TreeFacts, unit: &str) -> Option<&'static str> {
    find(facts.units, unit).or_else(|| {
        let all = facts.units.iter().map(|standard| standard.text);
        let mut alike = all.filter(|standard| are_convertible(facts, standard, unit));
        match (alike.next(), alike.next()) {
            (Some(sole), None) => Some(sole),
            _ => None,
        }
    })
}

/// The listed `unit`, as a unit of three numbers if `model` is one.
fn in_shape_of(facts: &TreeFacts, unit: &str, model: &str) -> Option<&'static str> {
    let ending = vector_ending(facts);
    if model.ends_with(ending) && !unit.ends_with(ending) {
        listed_unit(facts, &format!("{unit}{ending}"))
    } else {
        listed_unit(facts, unit)
    }
}

impl StandardUnits {
    /// The attributes as a start tag would have them.
    pub fn as_attributes(&self, facts: &TreeFacts) -> String {
        let roles = &facts.roles;
        let units = format!("{}=\"{}\"", roles.units_attribute, self.units);
        match self.native_units {
            Some(native) => format!("{units} {}=\"{native}\"", roles.native_units_attribute),
            None => units,
        }
    }
}
