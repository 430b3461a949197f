//! A Streams document as a table, with the faults that are active at its end.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use mtconnect::devices::{self, Category, DataItemSubType};
use mtconnect::streams::{Document, Located, Observation, State, Value};

use super::formats::{cell, shortened};
use crate::streams::counted;
use crate::table::{self, Column};

/// The most characters of a value that the table shows.
const LONGEST_VALUE: usize = 120;

/// Those that a probe states, by the uuid of the device and the id of the data item.
pub struct Units<'a>(HashMap<(&'a str, &'a str), &'a str>);

impl<'a> Units<'a> {
    pub fn new(probe: Option<&'a devices::Document>) -> Self {
        let mut all: HashMap<(&str, &str), &str> = HashMap::new();
        for device in probe.iter().flat_map(|probe| &probe.devices) {
            for item in device.all_data_items() {
                if let Some((uuid, units)) = device.uuid.as_deref().zip(item.units.as_ref()) {
                    all.insert((uuid, &item.id), units.as_str());
                }
            }
        }
        Self(all)
    }

    /// The probe's, else the standard's.
    pub fn of(&self, device_uuid: &'a str, observation: &'a Observation) -> Option<&'a str> {
        let standard = || match observation.sub_type {
            Some(DataItemSubType::Override) => Some("PERCENT"),
            _ => observation.r#type.info()?.units,
        };
        let stated = self
            .0
            .get(&(device_uuid, &observation.data_item_id))
            .copied();
        stated
            .or_else(standard)
            .filter(|_| observation.category != Category::Condition)
    }
}

fn type_and_sub_type(observation: &Observation) -> String {
    match &observation.sub_type {
        Some(sub_type) => format!("{} {sub_type}", observation.r#type),
        None => observation.r#type.to_string(),
    }
}

fn value(located: &Located<'_>, units: &Units<'_>) -> String {
    let text = shortened(&located.value.to_string(), LONGEST_VALUE);
    let is_quantity = matches!(
        located.value,
        Value::Number(_) | Value::Integer(_) | Value::Vector(_) | Value::TimeSeries(_)
    );
    match units
        .of(&located.device.uuid, located.observation)
        .filter(|_| is_quantity)
    {
        Some(units) => format!("{text} {units}"),
        None => text,
    }
}

/// A long name is cut, as it would otherwise be copied into the row of each observation.
fn component(located: &Located<'_>) -> String {
    cell(
        located
            .component
            .name
            .as_deref()
            .or(Some(&located.component.component)),
    )
}

fn observations(
    out: &mut dyn Write,
    all: &[Located<'_>],
    has_many_devices: bool,
    units: &Units<'_>,
) -> io::Result<()> {
    let row = |located: &Located<'_>| {
        let item = located.name.as_ref().unwrap_or(&located.data_item_id);
        let device = if has_many_devices {
            cell(Some(&located.device.name)) + "/"
        } else {
            String::new()
        };
        [
            located.sequence.to_string(),
            located.timestamp.to_string(),
            component(located),
            device + item,
            type_and_sub_type(located),
            value(located, units),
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

fn conditions(out: &mut dyn Write, active: &[&Located<'_>]) -> io::Result<()> {
    let row = |located: &&Located<'_>| {
        [
            cell(Some(&located.device.name)),
            component(located),
            located.r#type.to_string(),
            located.native_code.clone().unwrap_or("-".to_owned()),
            located.timestamp.to_string(),
            shortened(&located.value.to_string(), LONGEST_VALUE),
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

pub fn table(out: &mut dyn Write, document: &Document, units: &Units<'_>) -> io::Result<()> {
    let all = document.in_sequence();
    let state = State::from(document);
    let keys: HashSet<(&str, u64)> = state
        .active_conditions()
        .map(|(uuid, own)| (uuid, own.sequence))
        .collect();
    let is_active = |located: &&Located<'_>| {
        located.value.is_active_condition()
            && keys.contains(&(&located.device.uuid, located.sequence))
    };
    let active: Vec<&Located<'_>> = all.iter().filter(is_active).collect();
    if !all.is_empty() {
        observations(out, &all, document.devices.len() > 1, units)?;
        writeln!(out)?;
    }
    if !active.is_empty() {
        conditions(out, &active)?;
        writeln!(out)?;
    }
    writeln!(
        out,
        "{}; {}",
        counted(all.len() as u64, "observation"),
        counted(active.len() as u64, "active condition")
    )
}
