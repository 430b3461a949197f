//! Formats data items, observations and errors as JSON and CSV.

use std::io::{self, Write};
use std::rc::Rc;

use mtconnect::Element;
use mtconnect::devices::DataItemSubType;
use mtconnect::streams::{ComponentStream, DeviceStream, Entry, Unreadable, Value};
use mtconnect::{devices, errors};
use serde::ser::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::compact::{CompactStreams, ObservationRef, Placed};
use super::csv;
use super::field::{Field, Fields};
use super::observations::{Units, text_of_elements};
use super::row::Row;

pub enum Record<'a> {
    Asset(&'a Row),
    Other(Fields<'a>),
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

fn data_item<'a>(
    device: &'a devices::Component,
    component: &'a devices::Component,
    item: &'a devices::DataItem,
) -> Fields<'a> {
    vec![
        ("deviceUuid", device.uuid.as_ref().into()),
        ("componentId", component.id.as_str().into()),
        ("component", component.kind.as_str().into()),
        ("dataItemId", item.id.as_str().into()),
        ("name", item.name.as_ref().into()),
        ("category", item.category.as_str().into()),
        ("type", item.r#type.as_str().into()),
        (
            "subType",
            item.sub_type.as_ref().map(DataItemSubType::as_str).into(),
        ),
        ("units", item.units.as_ref().map(ToString::to_string).into()),
        (
            "representation",
            item.representation.as_ref().map(ToString::to_string).into(),
        ),
        ("unreadable", false.into()),
    ]
}

/// Returns the same fields as [`data_item`], with the raw texts that the element has for them.
fn unreadable_data_item(element: &Element) -> Fields<'_> {
    let stated = |name: &'static str| (name, element.attribute(name).into());
    vec![
        ("deviceUuid", Field::Null),
        ("componentId", Field::Null),
        ("component", Field::Null),
        ("dataItemId", element.attribute("id").into()),
        stated("name"),
        stated("category"),
        stated("type"),
        stated("subType"),
        stated("units"),
        stated("representation"),
        ("unreadable", true.into()),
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

pub fn value(value: &Value) -> Field<'_> {
    let json: Json = match value {
        Value::Unavailable => return Field::Null,
        Value::Condition(state, _) => return state.as_str().into(),
        Value::Number(float) => number(*float),
        Value::Integer(integer) => json!(integer),
        Value::Vector(numbers) => numbers.iter().copied().map(number).collect(),
        Value::TimeSeries(numbers) => numbers.iter().copied().map(number).collect(),
        Value::DataSet(entries) => entries.iter().map(|pair| entry(pair, false)).collect(),
        Value::Table(rows) => rows.iter().map(|row| entry(row, true)).collect(),
        other => {
            return other
                .as_text()
                .map_or_else(|| other.to_string().into(), Field::from);
        }
    };
    json.into()
}

/// Returns an observation's value, and its message if it is a condition.
pub fn value_and_message(observation: ObservationRef<'_>) -> (Field<'_>, Field<'_>) {
    match (observation.value, text_of_elements(observation)) {
        (Value::Condition(..), Some(text)) => (value(observation.value), text.into()),
        (Value::Condition(_, message), None) if !message.is_empty() => {
            (value(observation.value), message.into())
        }
        (_, Some(text)) => (text.into(), Field::Null),
        (other, None) => (value(other), Field::Null),
    }
}

/// Returns the fields in which the observations of one data item differ, in the order in which [`observation`] has them.
pub fn changing_fields(observation: ObservationRef<'_>) -> [(&'static str, Field<'_>); 4] {
    let (value, message) = value_and_message(observation);
    [
        ("sequence", observation.sequence.into()),
        ("timestamp", Field::Time(observation.timestamp)),
        ("value", value),
        ("message", message),
    ]
}

pub fn observation<'a>(
    device_uuid: &'a str,
    component_id: &'a str,
    observation: ObservationRef<'a>,
    units: &Units<'a>,
) -> Fields<'a> {
    let [sequence, timestamp, value, message] = changing_fields(observation);
    let rest = observation.rest;
    // The callers add up to two fields.
    let mut fields: Fields<'a> = Vec::with_capacity(16);
    fields.extend([
        ("deviceUuid", device_uuid.into()),
        ("componentId", component_id.into()),
        ("dataItemId", rest.data_item_id.as_str().into()),
        ("type", rest.r#type.as_str().into()),
        sequence,
        timestamp,
        value,
        ("category", rest.category.as_str().into()),
        (
            "subType",
            rest.sub_type.as_ref().map(DataItemSubType::as_str).into(),
        ),
        ("name", rest.name.as_ref().into()),
        ("units", units.of(device_uuid, rest).into()),
        ("nativeCode", rest.native_code.as_ref().into()),
        message,
        ("unreadable", false.into()),
    ]);
    fields
}

/// Returns the same fields as [`observation`]. The value of a condition is the name of its element.
fn unreadable_observation(unreadable: &Unreadable<'_>) -> Fields<'static> {
    let element = &unreadable.element;
    let stated = |name: &'static str| (name, element.attribute(name).into());
    let text = element.text().trim().to_owned();
    let (value, message) = match element.attribute("type") {
        Some(_) => (element.name.clone(), Some(text)),
        None => (text, None),
    };
    let fields: Fields<'_> = vec![
        (
            "deviceUuid",
            unreadable.device.map(|device| &device.uuid).into(),
        ),
        (
            "componentId",
            unreadable
                .component
                .map(|component| &component.component_id)
                .into(),
        ),
        stated("dataItemId"),
        ("type", json!(unreadable.type_name()).into()),
        ("sequence", unreadable.sequence().into()),
        stated("timestamp"),
        ("value", value.into()),
        ("category", Field::Null),
        stated("subType"),
        stated("name"),
        ("units", Field::Null),
        stated("nativeCode"),
        ("message", message.into()),
        ("unreadable", true.into()),
    ];
    fields
        .into_iter()
        .map(|(name, field)| (name, field.into_owned()))
        .collect()
}

/// An observation that gets a record.
pub enum Listed<'a> {
    Readable(Placed<'a>),
    Unreadable(Box<Unreadable<'a>>),
}

impl<'a> Listed<'a> {
    pub fn fields(&self, units: &Units<'a>) -> Fields<'a> {
        match self {
            Self::Readable(placed) => observation(
                &placed.device.uuid,
                &placed.component.component_id,
                placed.as_ref(),
                units,
            ),
            Self::Unreadable(unreadable) => unreadable_observation(unreadable),
        }
    }

    /// The device and the component that the observation is from, if both could be read.
    pub fn place(&self) -> Option<(&'a DeviceStream, &'a ComponentStream)> {
        match self {
            Self::Readable(placed) => Some((placed.device, placed.component)),
            Self::Unreadable(unreadable) => unreadable.device.zip(unreadable.component),
        }
    }

    /// Whether the observation is stale, if its `document` can tell.
    pub fn is_stale_in(&self, document: &CompactStreams) -> Option<bool> {
        document.is_stale(self.place().map_or("", |(device, _)| &device.uuid))
    }
}

/// Iterates over some `readable` observations of a document, with its unreadable ones among them by their sequence.
pub fn with_unreadable<'a>(
    document: &'a CompactStreams,
    readable: Vec<Placed<'a>>,
) -> impl Iterator<Item = Listed<'a>> + Clone {
    let sequence_of = |unreadable: &Unreadable<'_>| unreadable.sequence().unwrap_or(u64::MAX);
    let mut unreadable = document.unreadable();
    unreadable.retain(|unreadable| !unreadable.is_misplaced);
    unreadable.sort_by_key(sequence_of);
    let mut unreadable = unreadable.into_iter();
    // The iterator is cloned, and its clones share this large list.
    let readable: Rc<Vec<Placed<'a>>> = Rc::new(readable);
    let mut next_index: usize = 0;
    std::iter::from_fn(move || {
        let next_readable = readable.get(next_index);
        let comes_first = |unreadable: &Unreadable<'_>| {
            next_readable.is_none_or(|placed| sequence_of(unreadable) < placed.sequence())
        };
        if unreadable.as_slice().first().is_some_and(comes_first) {
            return unreadable.next().map(Box::new).map(Listed::Unreadable);
        }
        next_index += 1;
        next_readable.copied().map(Listed::Readable)
    })
}

/// Iterates over the observations of a document, in sequence order.
pub fn of_streams<'a>(
    document: &'a CompactStreams,
    units: &'a Units<'a>,
) -> impl Iterator<Item = Record<'a>> + Clone {
    with_unreadable(document, document.in_sequence()).map(move |listed| {
        let mut fields = listed.fields(units);
        let is_stale = listed.is_stale_in(document);
        fields.extend(is_stale.map(|is_stale| ("stale", is_stale.into())));
        Record::Other(fields)
    })
}

pub fn of_errors(document: &errors::Document) -> impl Iterator<Item = Record<'_>> + Clone {
    document.errors.iter().map(|error| {
        Record::Other(vec![
            ("code", error.code().map(|code| code.to_string()).into()),
            ("message", json!(error.message()).into()),
        ])
    })
}

/// Writes the records as CSV. They must all be of one kind.
pub fn csv<'a>(
    out: &mut dyn Write,
    records: impl Iterator<Item = Record<'a>> + Clone,
) -> io::Result<()> {
    let fields_of = |record: Record<'a>| match record {
        Record::Other(fields) => Some(fields),
        Record::Asset(_) => None,
    };
    let without_names = |fields: Fields<'a>| fields.into_iter().map(|(_, field)| field);
    let needs_mark = csv::needs_mark(records.clone().filter_map(fields_of).map(without_names));
    let mut all = records.filter_map(fields_of).peekable();
    let Some(first) = all.peek() else {
        return Ok(());
    };
    let titles: Vec<&str> = first.iter().map(|(name, _)| *name).collect();
    csv::write(out, needs_mark, &titles, all.map(without_names))
}
