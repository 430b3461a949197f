//! Emits the public tables of measurements and of units.

use super::context::Tables;
use super::text::{Chain, optional_string, rows, string, strings};
use crate::emit::names;
use crate::ir::{Member, UnitSize};
use crate::overlay::Scope;

impl Tables<'_> {
    pub fn measurements(&self) -> String {
        let families: Vec<String> = self
            .ir
            .families()
            .iter()
            .map(|family| names::table(&family.label.name, "ROWS"))
            .collect();
        format!(
            "pub const MEASUREMENTS: &[MeasurementInfo] = rt::all_rows!({});",
            families.join(", ")
        )
    }

    pub fn measurement(&self, scope: Scope, member: &Member) -> String {
        let spellings = member.spellings.iter().map(|(name, _)| name.as_str());
        let unprefixed = member.text.split_once(':').map(|(_, local)| local);
        let arguments = [
            format!("Scope::{scope:?}"),
            string(&member.text),
            strings(spellings.chain(unprefixed)),
            optional_string(member.stated_code()),
            optional_string(member.stated_units()),
            self.releases(member.releases),
        ];
        let property = member.property.as_ref().map(|property| {
            let fallback = optional_string(property.fallback.as_deref());
            let connection = optional_string(property.fallback_connection.as_deref());
            format!(
                "{}, {fallback}, {connection}, {}",
                string(&property.id),
                property.of_cutter
            )
        });
        Chain::new(format!("MeasurementInfo::new({})", arguments.join(", ")))
            .set("with_property", property)
            .finish()
    }

    pub fn units(&self) -> String {
        let row = |unit: &UnitSize| {
            let UnitSize {
                name,
                dimension,
                numerator,
                denominator,
                pi_power,
                zero_hundredths,
            } = unit;
            Chain::new(format!(
                "UnitInfo::new({}, {}, {numerator}, {denominator}, {pi_power})",
                string(name),
                string(dimension)
            ))
            .set("zero", *zero_hundredths)
            .finish()
        };
        let legend =
            "/// The name, the dimension, the numerator, the denominator and the power of π.";
        format!(
            "{legend}\npub const UNITS: &[UnitInfo] = {};",
            rows(self.ir.units.iter().map(row))
        )
    }
}
