//! Takes MTConnect's measurements from the properties of an item.

use super::items::{Item, Property, ToolData};
use crate::value::measurement::{MeasurementInfo, PropertyInfo, Scope};

/// The ids of the properties that are no measurements, and that MTConnect has another place for.
const CONNECTION_CODE: &str = "71D102AE3B252";
const GREATEST_SPEED: &str = "71DF153A691F2";
const INSERT_COUNT: &str = "71DF8C52B8926";

/// The qualifier that says at which end of an item a property holds, and its value for the machine side.
const LOCATION: &str = "727CE23A47ADB";
const MACHINE_SIDE: &str = "MCS";

/// A measurement whose name ends so is the greatest of the values that the sections of a tool have.
const GREATEST: &str = "Max";

/// The spellings that a file may have for a unit, with the unit of MTConnect that it is converted to, and the factor.
/// The first row for each unit of MTConnect is the one that ISO 13399 means if none is stated.
const UNITS: [(&[&str], &str, f64); 9] = [
    (&["mm", "millimeter", "millimetre"], "MILLIMETER", 1.0),
    (INCH, "MILLIMETER", 25.4),
    (&["m"], "MILLIMETER", 1000.0),
    (&["deg", "degree", "°"], "DEGREE", 1.0),
    (&["rad"], "DEGREE", 180.0 / std::f64::consts::PI),
    (&["kg"], "GRAM", 1000.0),
    (&["g"], "GRAM", 1.0),
    (&["lb", "lbs"], "GRAM", 453.59237),
    (&["oz"], "GRAM", 28.349523125),
];
const INCH: &[&str] = &["inch", "in", "inches", "\""];
const REVOLUTIONS_A_MINUTE: &[&str] = &["r/min", "rpm", "1/min"];

/// A value for MTConnect, with the property that it is from.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Taken<'a, T> {
    /// The value. A measurement is in the units that MTConnect gives it.
    pub value: T,
    /// The property.
    pub property: &'a Property,
}

fn is_spelt(unit: Option<&str>, spellings: &[&str]) -> bool {
    unit.is_some_and(|unit| {
        spellings
            .iter()
            .any(|spelling| spelling.eq_ignore_ascii_case(unit.trim()))
    })
}

/// Ranks the places at which a property may hold: the whole item, then its machine side, then any other.
fn rank(property: &Property) -> u8 {
    let is_location = |qualifier: &&Property| {
        qualifier.id.as_deref() == Some(LOCATION) || qualifier.name.as_deref() == Some("location")
    };
    let says_machine_side = |qualifier: &Property| qualifier.value.as_str() == Some("machine side");
    match property.qualifiers.iter().find(is_location) {
        _ if property.qualifiers.is_empty() => 0,
        Some(location) if location.value.as_str() == Some(MACHINE_SIDE) => 1,
        None if property.qualifiers.iter().any(says_machine_side) => 1,
        _ => 2,
    }
}

/// Returns the value if all agree. Otherwise nothing tells which is right, unless the greatest is asked for.
fn agreed<'a>(
    values: impl Iterator<Item = Taken<'a, f64>>,
    takes_greatest: bool,
) -> Option<Taken<'a, f64>> {
    let values: Vec<Taken<'a, f64>> = values.collect();
    let greatest = *values.iter().max_by(|a, b| a.value.total_cmp(&b.value))?;
    (takes_greatest || values.iter().all(|taken| taken.value == greatest.value)).then_some(greatest)
}

impl Item {
    /// Iterates over the properties with the id that hold at the best place. `worst_rank` limits the places.
    fn best_placed(&self, id: &str, worst_rank: u8) -> impl Iterator<Item = &Property> {
        let all = self.properties.iter().filter(move |property| {
            property
                .id
                .as_deref()
                .is_some_and(|stated| stated.eq_ignore_ascii_case(id))
        });
        let all = all.filter(|property| property.value.as_str().is_some());
        let best = all
            .clone()
            .map(rank)
            .min()
            .filter(|best| *best <= worst_rank);
        all.filter(move |property| Some(rank(property)) == best)
    }

    /// The code of the connection on the machine side.
    pub fn connection_code(&self) -> Option<Taken<'_, &str>> {
        let mut all = self.best_placed(CONNECTION_CODE, 1);
        let property = all.next()?;
        all.all(|other| other.value == property.value)
            .then_some(Taken {
                value: property.value.as_str()?,
                property,
            })
    }

    /// The greatest spindle speed, in revolutions a minute. Of several, the lowest counts.
    pub fn greatest_speed(&self) -> Option<Taken<'_, f64>> {
        let usable = self.best_placed(GREATEST_SPEED, 2).filter(|property| {
            property.unit.is_none() || is_spelt(property.unit.as_deref(), REVOLUTIONS_A_MINUTE)
        });
        let speeds = usable.filter_map(|property| {
            Some(Taken {
                value: property.value.as_number().filter(|speed| *speed > 0.0)?,
                property,
            })
        });
        speeds.min_by(|a, b| a.value.total_cmp(&b.value))
    }

    /// The number of inserts. A body with several kinds of seat has none, since one list of cutting items cannot hold them.
    pub fn insert_count(&self) -> Option<Taken<'_, u32>> {
        let mut all = self.best_placed(INSERT_COUNT, 2);
        let (Some(property), None) = (all.next(), all.next()) else {
            return None;
        };
        let count = property
            .value
            .as_number()
            .filter(|count| count.fract() == 0.0 && (1.0..=f64::from(u32::MAX)).contains(count))?;
        Some(Taken {
            value: count as u32,
            property,
        })
    }

    /// Returns a measurement of this item alone. An insert has only those of a cutting item, and a holder only those of a
    /// tool. It is `None` too if the file has values that differ, or a unit that we do not know.
    pub fn size(&self, info: &MeasurementInfo) -> Option<Taken<'_, f64>> {
        let property = info.property?;
        let applies = match info.scope {
            Scope::Tool => !self.is_insert(),
            // A tool's weight is that of the whole, and not that of its cutting edge.
            Scope::Item => self.is_insert() || (self.is_tool() && info.units != Some("GRAM")),
            Scope::Physical => false,
        };
        if !applies {
            return None;
        } else if self.best_placed(property.id, 2).next().is_some() {
            return self.converted(property.id, 2, info);
        }
        self.fallback(property, info)
    }

    fn fallback(&self, property: PropertyInfo, info: &MeasurementInfo) -> Option<Taken<'_, f64>> {
        match property.fallback_connection {
            Some(start) if self.connection_code()?.value.starts_with(start) => {
                self.converted(property.fallback?, 1, info)
            }
            Some(_) => None,
            None => self.converted(property.fallback?, 2, info),
        }
    }

    fn converted<'a>(
        &'a self,
        id: &str,
        worst_rank: u8,
        info: &MeasurementInfo,
    ) -> Option<Taken<'a, f64>> {
        let units = info.units?;
        let unstated_factor = self.unstated_factor(units);
        let convert = |property: &'a Property| {
            let Property { unit, value, .. } = property;
            let stated = UNITS.iter().find(|(spellings, target, _)| {
                *target == units && is_spelt(unit.as_deref(), spellings)
            });
            let factor = if unit.is_some() {
                stated?.2
            } else {
                unstated_factor?
            };
            // Rounding to twelve digits makes 0.375 inches 9.525 mm, and not 9.524999999999999.
            let value: f64 = format!("{:.11e}", value.as_number()? * factor)
                .parse()
                .ok()?;
            value.is_finite().then_some(Taken { value, property })
        };
        let values: Option<Vec<Taken<'_, f64>>> =
            self.best_placed(id, worst_rank).map(convert).collect();
        agreed(values?.into_iter(), info.name.ends_with(GREATEST))
    }

    /// Returns the factor for a value without a unit. That is the one of the item's other values of its kind, or the usual
    /// one if there are none. It is `None` if they differ.
    fn unstated_factor(&self, units: &str) -> Option<f64> {
        let rows = UNITS.iter().filter(|(_, target, _)| *target == units);
        let mut used = rows.clone().filter(|(spellings, ..)| {
            self.properties
                .iter()
                .any(|property| is_spelt(property.unit.as_deref(), spellings))
        });
        match (used.next(), used.next()) {
            (Some((.., factor)), None) => Some(*factor),
            (Some(_), Some(_)) => None,
            (None, _) => rows.map(|(.., factor)| *factor).next(),
        }
    }
}

impl ToolData {
    /// Returns a measurement of a product. An assembly that lacks it may have that of its cutter or its inserts, if they
    /// agree. Its lengths and its weight are never those of a part.
    pub fn size<'a>(&'a self, product: &'a Item, info: &MeasurementInfo) -> Option<Taken<'a, f64>> {
        let is_of_parts = info.property?.is_of_cutter || info.scope == Scope::Item;
        let of_parts = |is_wanted: fn(&Item) -> bool| {
            let parts = self
                .parts_of(product)
                .into_iter()
                .filter(|part| is_wanted(part));
            agreed(parts.filter_map(|part| part.size(info)), false)
        };
        match product.size(info) {
            // The insert that is mounted counts before the one that its body was designed for.
            None if is_of_parts && product.is_assembly() => {
                of_parts(Item::is_insert).or_else(|| of_parts(Item::is_tool))
            }
            of_product => of_product,
        }
    }
}
