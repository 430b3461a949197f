//! Lets a saved multipart stream be used where one Streams document is expected.

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::path::Path;

use mtconnect::Extras;
use mtconnect::streams::{self, ComponentStream, DeviceStream, Document};
use mtconnect::{Error, Format, Kind, Parsed, SavedParts, WriteOptions, errors};

use crate::inputs::Input;
use crate::messages::{name, say};

/// Merges the parts into one document, in which each device and each component has one stream.
#[derive(Default)]
struct Merger {
    document: Option<Document>,
    /// For each device's uuid, the index of its stream, and the indices of its components' streams
    /// by id.
    indices: HashMap<String, (usize, HashMap<String, usize>)>,
    /// The highest sequence so far.
    highest: Option<u64>,
    /// Whether parts were dropped because the stream repeats the present values, so that only its
    /// last part still holds.
    has_dropped_parts: bool,
}

fn move_elements(from: &Extras, to: &mut Extras) {
    for element in from.elements() {
        to.push_element(element.clone());
    }
}

impl Merger {
    fn add(&mut self, mut part: Document) {
        // A stream of currents repeats observations, and has no `Normal` for a fault that is gone.
        if part
            .observations()
            .any(|located| Some(located.sequence) <= self.highest)
        {
            *self = Self {
                has_dropped_parts: true,
                ..Self::default()
            };
        }
        self.highest = self
            .highest
            .max(part.observations().map(|located| located.sequence).max());
        let devices = std::mem::take(&mut part.devices);
        match &mut self.document {
            None => self.document = Some(part),
            Some(merged) => {
                move_elements(&part.extras, &mut merged.extras);
                if let (Some(header), Some(later)) = (&mut merged.header, part.header) {
                    let first_sequence = header.first_sequence;
                    *header = later;
                    header.first_sequence = first_sequence;
                }
            }
        }
        devices
            .into_iter()
            .for_each(|device| self.add_device(device));
    }

    fn add_device(&mut self, mut device: DeviceStream) {
        let Some(merged) = &mut self.document else {
            return;
        };
        let components: Vec<ComponentStream> = std::mem::take(&mut device.components);
        let (index, by_id) = self
            .indices
            .entry(device.uuid.clone())
            .or_insert_with(|| (merged.devices.len(), HashMap::new()));
        match merged.devices.get_mut(*index) {
            Some(earlier) => move_elements(&device.extras, &mut earlier.extras),
            None => merged.devices.push(device),
        }
        let all = &mut merged.devices[*index].components;
        for mut component in components {
            let index = *by_id
                .entry(component.component_id.clone())
                .or_insert(all.len());
            let Some(earlier) = all.get_mut(index) else {
                all.push(component);
                continue;
            };
            earlier.samples.append(&mut component.samples);
            earlier.events.append(&mut component.events);
            earlier.conditions.append(&mut component.conditions);
            move_elements(&component.extras, &mut earlier.extras);
        }
    }
}

/// Iterates over the parts that have observations. A part that is an Error document gets a warning.
pub fn parts(
    file: &Path,
    bytes: impl Read,
) -> impl Iterator<Item = Result<Parsed<Document>, Error>> {
    let numbered = (1_u64..).zip(SavedParts::new(bytes));
    numbered.filter_map(|(number, part)| match part {
        Ok(part) => read_part(file, number, &part).transpose(),
        Err(error) => Some(Err(error.into())),
    })
}

fn read_part(file: &Path, number: u64, part: &[u8]) -> Result<Option<Parsed<Document>>, Error> {
    let (kind, bytes) = Kind::of(part)?;
    if kind == Kind::Errors {
        let refusal = errors::read(bytes)?.value;
        say(
            "warning",
            format!("{}: in part {number}, the agent says {refusal}", name(file)),
        );
        return Ok(None);
    }
    let parsed = streams::read(bytes).inspect_err(|_| {
        say(
            "note",
            format!(
                "{}: part {number} cannot be read; the position below is within it",
                name(file)
            ),
        )
    })?;
    Ok(Some(parsed))
}

/// Turns a saved stream into one document with the observations of all its parts. Any other input
/// is returned as it is.
pub fn merged(file: &Path, input: Input) -> Result<Input, Error> {
    if input.kind != Kind::SavedStream {
        return Ok(input);
    }
    let mut merger = Merger::default();
    let mut format = Format::Xml;
    for part in parts(file, input.bytes) {
        let part = part?;
        format = part.format;
        merger.add(part.value);
    }
    if merger.has_dropped_parts {
        say(
            "note",
            format!(
                "{}: its parts repeat observations as currents do, so the last is taken",
                name(file)
            ),
        );
    }
    let document = merger
        .document
        .ok_or_else(|| Error::Unwritable("the stream has no part with observations".to_owned()))?;
    Ok(Input::new(
        Kind::Streams,
        Cursor::new(document.to_text(&WriteOptions::new().format(format))?),
    ))
}
