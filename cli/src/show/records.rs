//! Formats data items, observations and errors as JSON and CSV.

use std::io::{self, Write};
use std::rc::Rc;

use mtconnect::Element;
use mtconnect::streams::{Entry, Observation, Unreadable, Value};
use mtconnect::{devices, errors};
use serde::ser::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::compact::{CompactStreams, Placed};
use super::csv::{self, Cell};
use super::observations::{Units, text_of_elements};
use super::paths::Paths;
use super::row::Row;

/// The fields of a record with their names, in the order of the columns.
pub type Fields = Vec<(&'static str, Json)>;

pub enum Record<'a> {
    Asset(&'a Row),
    Other(Fields),
}

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Asset(row) => row.serialize(serializer),
            Self::Other(fields) => {
                serializer.collect_map(fields.iter().map(|(name, value)| (name, value)))
            }
        }
    }
}

/// A JSON array whose records are made while they are written.
pub struct Array<I>(pub I);

impl<'a, I: Iterator<Item = Record<'a>> + Clone> Serialize for Array<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

fn text(value: Option<&impl ToString>) -> Json {
    json!(value.map(ToString::to_string))
}

pub fn of_devices(document: &devices::Document) -> impl Iterator<Item = Record<'_>> + Clone {
    let readable = document.devices.iter().flat_map(|device| {
        let components: Vec<&devices::Component> = device.all_components().collect();
        components.into_iter().flat_map(move |component| {
            component
                .data_items
                .iter()
                .map(move |item| data_item(device, component, item))
        })
    });
    let unreadable = document
        .unreadable_data_items()
        .into_iter()
        .map(unreadable_data_item);
    readable.chain(unreadable).map(Record::Other)
}

fn data_item(
    device: &devices::Component,
    component: &devices::Component,
    item: &devices::DataItem,
) -> Fields {
    vec![
        ("deviceUuid", json!(device.uuid)),
        ("componentId", json!(component.id)),
        ("component", json!(component.kind.as_str())),
        ("dataItemId", json!(item.id)),
        ("name", json!(item.name)),
        ("category", json!(item.category.as_str())),
        ("type", json!(item.r#type.as_str())),
        ("subType", text(item.sub_type.as_ref())),
        ("units", text(item.units.as_ref())),
        ("representation", text(item.representation.as_ref())),
        ("unreadable", json!(false)),
    ]
}

/// Returns the same fields as [`data_item`], with the raw texts that the element has for them.
fn unreadable_data_item(element: &Element) -> Fields {
    let stated = |name: &'static str| (name, json!(element.attribute(name)));
    vec![
        ("deviceUuid", Json::Null),
        ("componentId", Json::Null),
        ("component", Json::Null),
        ("dataItemId", json!(element.attribute("id"))),
        stated("name"),
        stated("category"),
        stated("type"),
        stated("subType"),
        stated("units"),
        stated("representation"),
        ("unreadable", json!(true)),
    ]
}

/// Converts a number to JSON. One that is not finite becomes a string, because `null` means
/// unavailable.
fn number(number: f64) -> Json {
    match number {
        f64::INFINITY => json!("Infinity"),
        f64::NEG_INFINITY => json!("-Infinity"),
        _ if number.is_nan() => json!("NaN"),
        _ => json!(number),
    }
}

fn entry(entry: &Entry, is_row: bool) -> (String, Json) {
    let value = match &entry.value {
        _ if entry.is_removed() => Json::Null,
        None if is_row => entry
            .cells
            .iter()
            .map(|cell| (cell.key.clone(), json!(cell.value)))
            .collect(),
        value => json!(value.as_deref().unwrap_or_default()),
    };
    (entry.key.clone(), value)
}

pub fn value(value: &Value) -> Json {
    match value {
        Value::Unavailable => Json::Null,
        Value::Number(float) => number(*float),
        Value::Integer(integer) => json!(integer),
        Value::Vector(numbers) => numbers.iter().copied().map(number).collect(),
        Value::TimeSeries(numbers) => numbers.iter().copied().map(number).collect(),
        Value::DataSet(entries) => entries.iter().map(|pair| entry(pair, false)).collect(),
        Value::Table(rows) => rows.iter().map(|row| entry(row, true)).collect(),
        Value::Condition(state, _) => json!(state.as_str()),
        other => json!(other.to_string()),
    }
}

/// Returns an observation's value, and its message if it is a condition.
pub fn value_and_message(observation: &Observation) -> (Json, Option<String>) {
    match (&observation.value, text_of_elements(observation)) {
        (Value::Condition(_, message), text) => (
            value(&observation.value),
            text.or(Some(message.clone()))
                .filter(|text| !text.is_empty()),
        ),
        (_, Some(text)) => (json!(text), None),
        (other, None) => (value(other), None),
    }
}

pub fn observation<'a>(
    device_uuid: &'a str,
    component_id: &str,
    observation: &'a Observation,
    units: &Units<'a>,
) -> Fields {
    let (value, message) = value_and_message(observation);
    vec![
        ("deviceUuid", json!(device_uuid)),
        ("componentId", json!(component_id)),
        ("dataItemId", json!(observation.data_item_id)),
        ("type", json!(observation.r#type.as_str())),
        ("sequence", json!(observation.sequence)),
        ("timestamp", json!(observation.timestamp.to_string())),
        ("value", value),
        ("category", json!(observation.category.as_str())),
        ("subType", text(observation.sub_type.as_ref())),
        ("name", json!(observation.name)),
        ("units", json!(units.of(device_uuid, observation))),
        ("nativeCode", json!(observation.native_code)),
        ("message", json!(message)),
        ("unreadable", json!(false)),
    ]
}

/// Returns the same fields as [`observation`]. The value of a condition is the name of its element.
fn unreadable_observation(unreadable: &Unreadable<'_>) -> Fields {
    let element = &unreadable.element;
    let stated = |name: &'static str| (name, json!(element.attribute(name)));
    let text = element.text().trim().to_owned();
    let (value, message) = match element.attribute("type") {
        Some(_) => (element.name.clone(), Some(text)),
        None => (text, None),
    };
    vec![
        (
            "deviceUuid",
            json!(unreadable.device.map(|device| &device.uuid)),
        ),
        (
            "componentId",
            json!(
                unreadable
                    .component
                    .map(|component| &component.component_id)
            ),
        ),
        stated("dataItemId"),
        ("type", json!(unreadable.type_name())),
        ("sequence", json!(unreadable.sequence())),
        stated("timestamp"),
        ("value", json!(value)),
        ("category", Json::Null),
        stated("subType"),
        stated("name"),
        ("units", Json::Null),
        stated("nativeCode"),
        ("message", json!(message)),
        ("unreadable", json!(true)),
    ]
}

/// Iterates over the readable and the unreadable observations together, in sequence order. With `paths`, each
/// record ends with the path of its component.
pub fn of_streams<'a>(
    document: &'a CompactStreams,
    units: &'a Units<'a>,
    paths: Option<&'a Paths<'a>>,
) -> impl Iterator<Item = Record<'a>> + Clone {
    let sequence_of = |unreadable: &Unreadable<'_>| unreadable.sequence().unwrap_or(u64::MAX);
    let mut unreadable = document.unreadable();
    unreadable.retain(|unreadable| !unreadable.is_misplaced);
    unreadable.sort_by_key(sequence_of);
    let mut unreadable = unreadable.into_iter().peekable();
    // The iterator is cloned, and its clones share this large list.
    let readable: Rc<Vec<Placed<'a>>> = Rc::new(document.in_sequence());
    let mut next_index: usize = 0;
    std::iter::from_fn(move || {
        let next_readable = readable.get(next_index);
        let comes_first = |unreadable: &Unreadable<'_>| {
            next_readable.is_none_or(|placed| sequence_of(unreadable) < placed.sequence())
        };
        let (mut fields, place) = if let Some(unreadable) = unreadable.next_if(comes_first) {
            (
                unreadable_observation(&unreadable),
                unreadable.device.zip(unreadable.component),
            )
        } else {
            let placed = next_readable?;
            next_index += 1;
            let fields = observation(
                &placed.device.uuid,
                &placed.component.component_id,
                &placed.observation(),
                units,
            );
            (fields, Some((placed.device, placed.component)))
        };
        let is_stale = document.is_stale(place.map_or("", |(device, _)| &device.uuid));
        fields.extend(is_stale.map(|is_stale| ("stale", json!(is_stale))));
        if let Some(paths) = paths {
            let path = place.map(|(device, component)| paths.of(device, component));
            fields.push(("componentPath", json!(path)));
        }
        Some(Record::Other(fields))
    })
}

pub fn of_errors(document: &errors::Document) -> impl Iterator<Item = Record<'_>> + Clone {
    document.errors.iter().map(|error| {
        Record::Other(vec![
            ("code", text(error.code().as_ref())),
            ("message", json!(error.message())),
        ])
    })
}

/// Writes the records as CSV. They must all be of one kind.
pub fn csv<'a>(
    out: &mut dyn Write,
    records: impl Iterator<Item = Record<'a>> + Clone,
) -> io::Result<()> {
    let cell = |(_, value): &(&str, Json)| match value {
        Json::Null => Cell::text(""),
        Json::Number(number) => Cell::Number(number.to_string()),
        Json::String(text) => Cell::text(text),
        other => Cell::text(&other.to_string()),
    };
    let all = records.filter_map(|record| match record {
        Record::Other(fields) => Some(fields),
        Record::Asset(_) => None,
    });
    let names = |fields: Fields| fields.iter().map(|(name, _)| Cell::text(name)).collect();
    let titles: Option<Vec<Cell>> = all.clone().next().map(names);
    csv::write(
        out,
        titles
            .into_iter()
            .chain(all.map(|fields| fields.iter().map(cell).collect())),
    )
}
