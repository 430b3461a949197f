//! Compares the speed and the feed that a path commands with the limits of its tool.

use mtconnect_assets::devices::{Category, Component, DataItem, DataItemSubType, DataItemType};
use mtconnect_assets::{CuttingTool, Tolerance, units};

use super::reading::Reading;
use super::view::Machine;

/// The subtypes that tell what the controller asks for, the better one first. A commanded value includes
/// the operator's override, and a programmed one does not.
const SUB_TYPES: [DataItemSubType; 2] = [DataItemSubType::Commanded, DataItemSubType::Programmed];

/// A spindle speed or a feed rate that a controller asks for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Commanded<'a> {
    /// The size of the value, in the standard's units and without its direction.
    pub value: f64,
    /// How the value compares with the tool's limits. It is `Unknown` if the tool is not known or has no limits,
    /// and if the value is zero, since a tool that stands still is not being driven too slowly.
    pub tolerance: Tolerance,
    /// The observation that the value is from. If its subtype is `PROGRAMMED`, an override is not included.
    pub reading: Reading<'a>,
}

pub fn spindle_speed<'a>(
    machine: &'a Machine<'_>,
    path: &Component,
    is_sole_path: bool,
    tool: Option<&CuttingTool>,
) -> Option<Commanded<'a>> {
    let types = [DataItemType::RotaryVelocity, DataItemType::SpindleSpeed];
    let limits = tool.and_then(|tool| tool.life_cycle.as_ref()?.process_spindle_speed.as_ref());
    let reading = reading_for(machine, path, is_sole_path, &types)?;
    compared(reading, |speed| Some(limits?.tolerance_of(speed)))
}

pub fn feed_rate<'a>(
    machine: &'a Machine<'_>,
    path: &Component,
    is_sole_path: bool,
    tool: Option<&CuttingTool>,
) -> Option<Commanded<'a>> {
    let limits = tool.and_then(|tool| tool.life_cycle.as_ref()?.process_feed_rate.as_ref());
    let reading = reading_for(machine, path, is_sole_path, &[DataItemType::PathFeedrate])?;
    compared(reading, |feed_rate| Some(limits?.tolerance_of(feed_rate)))
}

/// Returns `None` unless the reading is a number that can be given in the standard's units.
fn compared(
    reading: Reading<'_>,
    tolerance_of: impl Fn(f64) -> Option<Tolerance>,
) -> Option<Commanded<'_>> {
    let standard_units = reading.r#type.info()?.units?;
    let value = units::convert(reading.value.as_number()?, reading.units()?, standard_units)
        .ok()?
        .abs();
    let tolerance = if value == 0.0 {
        None
    } else {
        tolerance_of(value)
    };
    Some(Commanded {
        value,
        tolerance: tolerance.unwrap_or(Tolerance::Unknown),
        reading,
    })
}

/// The present commanded value of one of the `types` that belongs to a path.
///
/// It is looked for in the path and in what the path refers to. If the machine has only one path, it is then
/// looked for in the whole machine. All the data items that are found must be of one component, or nothing
/// tells which of them drives the tool.
fn reading_for<'a>(
    machine: &'a Machine<'_>,
    path: &Component,
    is_sole_path: bool,
    types: &[DataItemType],
) -> Option<Reading<'a>> {
    let is_wanted = |item: &DataItem| {
        let is_commanded = item
            .sub_type
            .as_ref()
            .is_some_and(|sub_type| SUB_TYPES.contains(sub_type));
        types.contains(&item.r#type) && item.category == Category::Sample && is_commanded
    };
    let references = || {
        path.references
            .iter()
            .flat_map(|reference| reference.id_ref.iter().chain(&reference.data_item_id))
    };
    let is_referred_to = |id: &String| references().any(|target| target == id);

    let mut of_path: Vec<(&Component, &DataItem)> = Vec::new();
    let mut of_machine: Vec<(&Component, &DataItem)> = Vec::new();
    for lineage in &machine.lineages {
        let owner = *lineage.last()?;
        let is_near = lineage
            .iter()
            .any(|component| std::ptr::eq(*component, path) || is_referred_to(&component.id));
        for item in owner.data_items.iter().filter(|item| is_wanted(item)) {
            of_machine.push((owner, item));
            if is_near || is_referred_to(&item.id) {
                of_path.push((owner, item));
            }
        }
    }
    let found = if of_path.is_empty() && is_sole_path {
        of_machine
    } else {
        of_path
    };
    let (first_owner, _) = found.first()?;
    if found
        .iter()
        .any(|(owner, _)| !std::ptr::eq(*owner, *first_owner))
    {
        return None;
    }
    SUB_TYPES.iter().find_map(|sub_type| {
        let (_, item) = found
            .iter()
            .find(|(_, item)| item.sub_type.as_ref() == Some(sub_type))?;
        machine
            .value_of(&item.id)
            .filter(|reading| !reading.value.is_unavailable())
    })
}
