//! Checks the overlay's facts for the help and the fixes of a device file against the model.

use std::collections::BTreeSet;

use super::known_names::Resolver;
use crate::error::{Error, Result};
use crate::overlay::{Replacement, UnitSpellings};

/// Returns the spellings of all entries, in capitals. A later entry overrides an earlier one.
pub fn unit_spellings(resolver: &Resolver<'_>) -> Result<UnitSpellings> {
    let mut all = UnitSpellings::new();
    for entry in &resolver.context.overlay.inspection.unit_spellings {
        for (spelling, unit) in &entry.value {
            resolver.require(
                &entry.origin,
                std::slice::from_ref(unit),
                &resolver.names.literals,
            )?;
            all.insert(spelling.to_ascii_uppercase(), unit.clone());
        }
    }
    Ok(all)
}

/// Returns the replacements, the latest first. `types` are the types of data item.
pub fn replacements(resolver: &Resolver<'_>, types: &BTreeSet<String>) -> Result<Vec<Replacement>> {
    let entries = &resolver.context.overlay.inspection.replacements;
    for entry in entries {
        let origin = &entry.origin;
        if entry.by.is_empty() {
            return Err(Error::input(&origin.place, "`by` needs at least one type"));
        }
        resolver.require(origin, std::slice::from_ref(&entry.ty), types)?;
        resolver.require(origin, &entry.by, types)?;
        resolver.require(origin, entry.sub_type.as_slice(), &resolver.names.literals)?;
        resolver.require(origin, entry.units.as_slice(), &resolver.names.literals)?;
    }
    Ok(entries
        .iter()
        .rev()
        .map(|entry| entry.value.clone())
        .collect())
}
