//! Finds the parts of a tool that matter for cutting but could not be read. Such a part may be the
//! very thing that forbids cutting.

#![cfg_attr(
    false,
    needs(
        "tool_access",
        "life",
        "edges",
        "CuttingToolLifeCycle.tool_life: Vec<Life>",
        "CuttingItem.item_life: Vec<Life>",
        "CuttingItem.measurements: Vec<ItemMeasurement>",
        "Location.type: LocationType",
    )
)]
#![allow(
    dead_code,
    reason = "a model may lack what readiness or archetypes need, and so leave out a user"
)]

use std::fmt;

use mtconnect_runtime::support::MeasurementHooks;

use super::{
    Attribute, Element, ItemMeasurement, Life, LocationType, Scope, Tolerance, ToolMeasurement,
    measurements, rt, units,
};
use rt::Raw;

/// A part of a tool that could not be read, or whose numbers make no sense.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum UnreadablePart {
    /// The attribute `removed`.
    Removed,
    /// A second or misspelt life cycle.
    LifeCycle,
    /// A status.
    Status,
    /// A life.
    Life,
    /// The type of the location, which may be a pot for spent tools.
    Location,
    /// A measurement, its limits or its unit.
    Measurement,
    /// A cutting item.
    Item,
    /// The limits that the tool's archetype sets for it.
    Archetype,
}

impl fmt::Display for UnreadablePart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Removed => "removal flag",
            Self::LifeCycle => "life cycle",
            Self::Status => "status",
            Self::Life => "life",
            Self::Location => "location",
            Self::Measurement => "measurement",
            Self::Item => "item",
            Self::Archetype => "archetype",
        })
    }
}

/// The key of the note on a resolved tool that says that its archetype could not be applied in
/// full. Copying the archetype's raw content would say so too, but would make a valid tool invalid.
pub(super) const ARCHETYPE_NOTE: &str = "archetype";
pub(super) const TOO_LARGE: &str = "too large";

/// Names that are never a vendor's, however deep in unknown content they appear.
const CONTAINERS: [(&str, UnreadablePart); 8] = [
    ("CuttingToolLifeCycle", UnreadablePart::LifeCycle),
    ("CutterStatus", UnreadablePart::Status),
    ("ToolLife", UnreadablePart::Life),
    ("ItemLife", UnreadablePart::Life),
    ("CuttingToolLife", UnreadablePart::Life),
    ("Measurements", UnreadablePart::Measurement),
    ("CuttingItems", UnreadablePart::Item),
    ("CuttingItem", UnreadablePart::Item),
];

/// Names that count only if they appear directly in a tool, its life cycle or an item.
const LEAVES: [(&str, UnreadablePart); 4] = [
    ("removed", UnreadablePart::Removed),
    ("Status", UnreadablePart::Status),
    ("Life", UnreadablePart::Life),
    ("LifeCycle", UnreadablePart::LifeCycle),
];

/// The attribute names that may be meant as a number of a life or of a measurement.
const NUMBERS: [&str; 9] = [
    "value", "limit", "warning", "initial", "nominal", "minimum", "maximum", "min", "max",
];

/// Whether a location type is one for tools that are used up.
pub(super) fn is_for_spent_tools(location_type: &str) -> bool {
    matches!(location_type, "EXPIRED_POT" | "REJECT")
}

/// Iterates over the parts that the raw content of a tool, a life cycle or an item stands for.
pub(super) fn raw_parts(owner: &dyn rt::Record) -> impl Iterator<Item = UnreadablePart> {
    rt::unread(owner).filter_map(|unread| match (unread.field, unread.content) {
        (Some("removed"), _) => Some(UnreadablePart::Removed),
        (Some("indices"), _) => Some(UnreadablePart::Item),
        (Some("CuttingToolLifeCycle"), _) => Some(UnreadablePart::LifeCycle),
        (None, Raw::Attribute(attribute)) => {
            part_named(&attribute.name, &LEAVES).or(part_named(&attribute.name, &CONTAINERS))
        }
        (_, Raw::Attribute(_)) => None,
        (Some("CutterStatus"), _) => Some(UnreadablePart::Status),
        (Some("ToolLife" | "CuttingToolLife" | "ItemLife"), _) => Some(UnreadablePart::Life),
        (Some("CuttingItems"), _) => Some(UnreadablePart::Item),
        (Some("Measurements"), Raw::Element(element)) if is_sound_measurement(element) => None,
        (Some("Measurements"), _) => Some(UnreadablePart::Measurement),
        (Some("Location") | None, Raw::Element(element)) => stray_part(element),
        _ => None,
    })
}

fn part_named(name: &str, parts: &[(&str, UnreadablePart)]) -> Option<UnreadablePart> {
    parts
        .iter()
        .find(|(known, _)| rt::resembles(name, known))
        .map(|(_, part)| *part)
}

/// Returns the part that an unknown element seems to be. The reference agent strips vendors'
/// prefixes, so the element counts only if it looks like one of the standard's that is misspelt or
/// out of place.
fn stray_part(element: &Element) -> Option<UnreadablePart> {
    if rt::resembles(&element.name, "Location") {
        return (!is_harmless_location(element)).then_some(UnreadablePart::Location);
    } else if element.attribute("countDirection").is_some() {
        return Some(UnreadablePart::Life);
    } else if is_measurement(element) {
        return (!is_sound_measurement(element)).then_some(UnreadablePart::Measurement);
    }
    part_named(&element.name, &LEAVES).or_else(|| enclosed_part(element))
}

fn enclosed_part(element: &Element) -> Option<UnreadablePart> {
    let has_content = !element.attributes.is_empty() || !element.children.is_empty();
    if has_content && let Some(part) = part_named(&element.name, &CONTAINERS) {
        return Some(part);
    }
    element
        .elements()
        .filter(|child| !child.is_extension())
        .find_map(enclosed_part)
}

/// Whether a location's type is a vendor's, or clearly one that a working tool can have, such as
/// `pot` in lower case.
fn is_harmless_location(location: &Element) -> bool {
    let stated = location
        .attribute("type")
        .unwrap_or_default()
        .trim()
        .to_ascii_uppercase();
    (stated.contains(':') || stated.parse::<LocationType>().is_ok()) && !is_for_spent_tools(&stated)
}

fn is_measurement(element: &Element) -> bool {
    [Scope::Tool, Scope::Item]
        .into_iter()
        .any(|scope| measurements::by_name(scope, &element.name).is_some())
}

/// Whether a measurement is within its limits, and is raw only because it is out of place.
fn is_sound_measurement(element: &Element) -> bool {
    let text = element.text();
    let written = [
        Some(text.trim()).filter(|text| !text.is_empty()),
        element.attribute("minimum"),
        element.attribute("maximum"),
    ];
    let [value, minimum, maximum] =
        written.map(|text| text.map(|text| text.trim().parse().unwrap_or(f64::NAN)));
    is_measurement(element)
        && element.elements().next().is_none()
        && !are_senseless([value, None, minimum, maximum])
        && !Tolerance::of(value, minimum, maximum).is_exceeded()
}

/// Whether the numbers make no sense. They are the value, the nominal value, the minimum and the
/// maximum.
fn are_senseless(numbers: [Option<f64>; 4]) -> bool {
    let [.., minimum, maximum] = numbers;
    has_non_number(numbers) || minimum.zip(maximum).is_some_and(|(low, high)| low > high)
}

fn has_non_number(numbers: [Option<f64>; 4]) -> bool {
    numbers
        .into_iter()
        .flatten()
        .any(|number| !number.is_finite())
}

/// Whether the record has raw text, a raw child, or a raw attribute that looks like a number or for
/// which `matters` holds.
fn has_raw(record: &dyn rt::Record, matters: impl Fn(&Attribute) -> bool) -> bool {
    rt::unread(record).any(|unread| match unread.content {
        Raw::Attribute(attribute) => {
            NUMBERS
                .iter()
                .any(|name| rt::resembles(&attribute.name, name))
                || matters(attribute)
        }
        Raw::Element(_) | Raw::Text(_) => true,
    })
}

impl Life {
    pub(super) fn is_unreadable(&self) -> bool {
        let is_second_setting =
            |attribute: &Attribute| ["type", "countDirection"].contains(&attribute.name.as_str());
        has_non_number([self.value, self.initial, self.warning, self.limit])
            || has_raw(self, is_second_setting)
    }
}

macro_rules! implement_unreadable {
    ($measurement:ident) => {
        impl $measurement {
            pub(super) fn is_unreadable(&self) -> bool {
                if let Some(converted) = self.in_one_unit() {
                    return converted.is_unreadable();
                }
                let is_convertible = |unit: &str| {
                    self.kind
                        .info()
                        .units
                        .is_none_or(|standard| units::convert(1.0, unit.trim(), standard).is_ok())
                };
                let is_unknown_unit = |attribute: &Attribute| match attribute.name.as_str() {
                    "units" => self.units.is_some() || !is_convertible(&attribute.value),
                    other => rt::resembles(other, "units"),
                };
                are_senseless([self.value, self.nominal, self.minimum, self.maximum])
                    || has_raw(self, is_unknown_unit)
            }
        }
    };
}

implement_unreadable!(ToolMeasurement);
implement_unreadable!(ItemMeasurement);
