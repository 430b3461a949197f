//! Formats a Streams document as a table, with the faults that are active at its end.

use std::io::{self, Write};

use foldhash::{HashMap, HashSet};
use mtconnect::devices::{self, Category, DataItemSubType};
use mtconnect::streams::{Observation, State, Unreadable, Value};

use super::compact::{CompactStreams, ObservationRef, Placed};
use super::formats::{cell, shortened};
use crate::messages::counted;
use crate::table::{self, Column};

/// The greatest number of characters of a value that the table shows.
const LONGEST_VALUE: usize = 120;

/// The units that a probe states, by the uuid of the device and the id of the data item.
pub struct Units<'a>(HashMap<(&'a str, &'a str), &'a str>);

impl<'a> Units<'a> {
    pub fn new(probe: Option<&'a devices::Document>) -> Self {
        let mut all: HashMap<(&str, &str), &str> = HashMap::default();
        for device in probe.iter().flat_map(|probe| &probe.devices) {
            for item in device.all_data_items() {
                if let Some((uuid, units)) = device.uuid.as_deref().zip(item.units.as_ref()) {
                    all.insert((uuid, &item.id), units.as_str());
                }
            }
        }
        Self(all)
    }

    /// Returns an observation's units: those in the probe, or else the standard's. A condition has
    /// none.
    pub fn of(&self, device_uuid: &'a str, observation: &'a Observation) -> Option<&'a str> {
        if observation.category == Category::Condition {
            return None;
        }
        let standard = || match observation.sub_type {
            Some(DataItemSubType::Override) => Some("PERCENT"),
            _ => observation.r#type.info()?.units,
        };
        let stated = self
            .0
            .get(&(device_uuid, &observation.data_item_id))
            .copied();
        stated.or_else(standard)
    }
}

pub fn type_and_sub_type(observation: &Observation) -> String {
    match &observation.sub_type {
        Some(sub_type) => format!("{} {sub_type}", observation.r#type),
        None => observation.r#type.to_string(),
    }
}

/// Returns the text inside the elements that some adapters put in a message, where the standard has
/// plain text. It is `None` if the observation has no such elements.
pub fn text_of_elements(observation: ObservationRef<'_>) -> Option<String> {
    let extras = &observation.rest.extras;
    let mut elements = extras.elements().peekable();
    elements.peek()?;
    let mut texts: Vec<String> = vec![observation.value.as_text()?.to_owned()];
    texts.extend(extras.text().map(str::to_owned));
    texts.extend(elements.map(|element| element.text().into_owned()));
    let words: Vec<&str> = texts
        .iter()
        .flat_map(|text| text.split_whitespace())
        .collect();
    Some(if words.is_empty() {
        "(unreadable)".to_owned()
    } else {
        words.join(" ")
    })
}

/// Formats an observation's value for people to read.
pub fn value_text<'a>(observation: impl Into<ObservationRef<'a>>) -> String {
    let observation: ObservationRef<'a> = observation.into();
    match (text_of_elements(observation), observation.value) {
        (Some(text), Value::Condition(state, _)) => format!("{}: {text}", state.as_str()),
        (Some(text), _) => text,
        (None, value) => value.to_string(),
    }
}

pub fn value_cell(device_uuid: &str, observation: ObservationRef<'_>, units: &Units<'_>) -> String {
    let text = shortened(&value_text(observation), LONGEST_VALUE);
    let is_quantity = matches!(
        observation.value,
        Value::Number(_) | Value::Integer(_) | Value::Vector(_) | Value::TimeSeries(_)
    );
    match units.of(device_uuid, observation.rest) {
        Some(units) if is_quantity => [&text, units].join(" "),
        _ => text,
    }
}

/// Returns the cell for the component. A long name is shortened, as it is copied into the row of
/// each observation.
fn component_cell(placed: &Placed<'_>) -> String {
    cell(Some(
        placed
            .component
            .name
            .as_ref()
            .unwrap_or(&placed.component.component),
    ))
}

fn write_observations(
    out: &mut dyn Write,
    all: &[Placed<'_>],
    has_many_devices: bool,
    units: &Units<'_>,
) -> io::Result<()> {
    let row = |placed: &Placed<'_>| {
        let observation = placed.as_ref();
        let rest = observation.rest;
        let item = rest.name.as_ref().unwrap_or(&rest.data_item_id);
        let device = if has_many_devices {
            cell(Some(&placed.device.name)) + "/"
        } else {
            String::new()
        };
        [
            observation.sequence.to_string(),
            observation.timestamp.to_string(),
            component_cell(placed),
            device + item,
            type_and_sub_type(rest),
            value_cell(&placed.device.uuid, observation, units),
        ]
    };
    let columns = [
        ("SEQ", Column::Right),
        ("TIME", Column::Spare),
        ("COMPONENT", Column::Spare),
        ("DATA ITEM", Column::Id),
        ("TYPE", Column::UpTo(28)),
        ("VALUE", Column::Rest),
    ];
    table::write(out, columns, all.iter().map(row))
}

/// Returns the warnings and faults that no later observation has cleared.
fn active_conditions<'a>(in_sequence: &[Placed<'a>]) -> Vec<Placed<'a>> {
    let is_active = |placed: &&Placed<'a>| placed.as_ref().value.is_active_condition();
    let mut raised: Vec<Placed<'a>> = in_sequence.iter().filter(is_active).copied().collect();
    // Only an observation of the same data item can clear a condition, so the others need not be copied into the state.
    let id_of = |placed: &Placed<'a>| -> &'a str { &placed.as_ref().rest.data_item_id };
    let ids: HashSet<&str> = raised.iter().map(id_of).collect();
    let mut state = State::new();
    for placed in in_sequence
        .iter()
        .filter(|placed| ids.contains(id_of(placed)))
    {
        state.observe(&placed.device.uuid, placed.observation());
    }
    let active: HashSet<(&str, u64)> = state
        .active_conditions()
        .map(|(uuid, condition)| (uuid, condition.sequence))
        .collect();
    raised.retain(|placed| active.contains(&(&placed.device.uuid, placed.sequence())));
    raised
}

fn write_conditions(out: &mut dyn Write, active: &[Placed<'_>]) -> io::Result<()> {
    let row = |placed: &Placed<'_>| {
        let condition = placed.observation();
        [
            cell(Some(&placed.device.name)),
            component_cell(placed),
            condition.r#type.to_string(),
            condition.native_code.clone().unwrap_or("-".to_owned()),
            condition.timestamp.to_string(),
            shortened(&value_text(&condition), LONGEST_VALUE),
        ]
    };
    let columns = [
        ("DEVICE", Column::UpTo(20)),
        ("COMPONENT", Column::UpTo(20)),
        ("TYPE", Column::UpTo(20)),
        ("CODE", Column::UpTo(16)),
        ("SINCE", Column::Spare),
        ("ACTIVE", Column::Rest),
    ];
    table::write(out, columns, active.iter().map(row))
}

fn write_unreadable(out: &mut dyn Write, all: &[Unreadable<'_>]) -> io::Result<()> {
    let row = |unreadable: &Unreadable<'_>| {
        let element = &unreadable.element;
        let text = element.text();
        [
            cell(element.attribute("sequence")),
            cell(unreadable.device.map(|device| device.name.as_str())),
            cell(element.attribute("dataItemId")),
            shortened(
                format!("{}: {}", element.name, text.trim()).trim_end_matches([':', ' ']),
                LONGEST_VALUE,
            ),
        ]
    };
    let columns = [
        ("SEQ", Column::Right),
        ("DEVICE", Column::UpTo(20)),
        ("DATA ITEM", Column::Id),
        ("UNREADABLE", Column::Rest),
    ];
    table::write(out, columns, all.iter().map(row))
}

/// Writes the observations in sequence order, and then their [conclusion](write_conclusion).
pub fn table(out: &mut dyn Write, document: &CompactStreams, units: &Units<'_>) -> io::Result<()> {
    let all = document.in_sequence();
    if !all.is_empty() {
        write_observations(out, &all, document.outline.devices.len() > 1, units)?;
        writeln!(out)?;
    }
    write_conclusion(out, document, &all)
}

/// Writes the active conditions and the unreadable elements as two tables, and then a line that counts them.
/// `all` has the document's observations in sequence order.
pub fn write_conclusion(
    out: &mut dyn Write,
    document: &CompactStreams,
    all: &[Placed<'_>],
) -> io::Result<()> {
    let active = active_conditions(all);
    if !active.is_empty() {
        write_conditions(out, &active)?;
        writeln!(out)?;
    }
    let mut summary = format!(
        "{}; {}",
        counted(all.len() as u64, "observation"),
        counted(active.len() as u64, "active condition")
    );
    let unreadable = document.unreadable();
    if !unreadable.is_empty() {
        write_unreadable(out, &unreadable)?;
        writeln!(out)?;
        summary += &format!(", {} unreadable", unreadable.len());
    }
    if document.is_incomplete {
        summary += "; INCOMPLETE";
    }
    writeln!(out, "{summary}")
}
