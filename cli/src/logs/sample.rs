//! Writes a Streams document from observations that come in sequence order, in little memory.
//!
//! A document groups its observations by component and category. So the text of each group is collected in pieces in a
//! temporary file. At the end, a document with one placeholder in each group is written, and the pieces take the places
//! of the placeholders.

use std::collections::HashMap;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use mtconnect::streams::{self, ComponentStream, DeviceStream, Header, Observation, Value};
use mtconnect::{Attribute, Error, Observed, Timestamp, devices};

use crate::spool::Spool;

/// A group's observations are moved to the temporary file when there are this many.
const PIECE_LENGTH: usize = 128;

/// The id of a placeholder is its group's index between two of these. It is a character for private use.
const MARK: char = '\u{e000}';

struct Group {
    device_uuid: String,
    component_id: String,
    /// An observation of the group's category, which is written on one line.
    placeholder: Observation,
    /// The offset and the length of each piece in the temporary file.
    pieces: Vec<(u64, u64)>,
    /// The observations that are in no piece yet.
    pending: Vec<Observation>,
}

pub struct SampleWriter<'a> {
    probe: &'a devices::Document,
    /// A document of the probe's release, with nothing in it.
    empty: streams::Document,
    groups: Vec<Group>,
    /// The index of each group, by the uuid of its device, the id of its component and its category.
    indices: HashMap<(String, String, devices::Category), usize>,
    pieces: Spool,
    last: Option<(u64, Timestamp)>,
}

impl<'a> SampleWriter<'a> {
    pub fn new(probe: &'a devices::Document) -> Self {
        Self {
            probe,
            empty: empty_document(probe),
            groups: Vec::new(),
            indices: HashMap::new(),
            pieces: Spool::new(None),
            last: None,
        }
    }

    pub fn add(&mut self, observed: Observed) -> Result<(), Error> {
        self.last = Some((observed.sequence, observed.timestamp));
        let key = (
            observed.device_uuid,
            observed.component_id,
            observed.observation.category,
        );
        let new_index = self.groups.len();
        let index =
            *self
                .indices
                .entry(key)
                .or_insert_with_key(|(device_uuid, component_id, _)| {
                    self.groups.push(Group {
                        device_uuid: device_uuid.clone(),
                        component_id: component_id.clone(),
                        placeholder: placeholder(new_index, &observed.observation),
                        pieces: Vec::new(),
                        pending: Vec::new(),
                    });
                    new_index
                });
        self.groups[index].pending.push(observed.observation);
        if self.groups[index].pending.len() >= PIECE_LENGTH {
            self.write_piece(index)?;
        }
        Ok(())
    }

    /// Moves the pending observations of a group to the temporary file. An observation cannot be written by itself,
    /// so they are cut out of a document in which they stand between two placeholders.
    fn write_piece(&mut self, index: usize) -> Result<(), Error> {
        let mut document = self.empty.clone();
        let group = &mut self.groups[index];
        let mut component = ComponentStream::new("", "");
        component.push(group.placeholder.clone());
        group
            .pending
            .drain(..)
            .for_each(|observation| component.push(observation));
        component.push(group.placeholder.clone());
        document
            .devices
            .push(DeviceStream::new("", "").with_components([component]));

        let xml = document.to_xml()?;
        let after_first = xml
            .split_once(MARK)
            .and_then(|(_, rest)| rest.split_once('\n'));
        let before_last = after_first
            .and_then(|(_, rest)| rest.rsplit_once(MARK))
            .map_or("", |(before, _)| before);
        let piece = &before_last[..before_last.rfind('\n').map_or(0, |end| end + 1)];
        group
            .pieces
            .push((self.pieces.stream_position()?, piece.len() as u64));
        Ok(self.pieces.write_all(piece.as_bytes())?)
    }

    /// Returns the XML of the whole document.
    pub fn finish(mut self) -> Result<Box<dyn Read>, Error> {
        (0..self.groups.len()).try_for_each(|index| self.write_piece(index))?;
        let mut out = BufWriter::new(Spool::new(None));
        for line in self.outline()?.to_xml()?.lines() {
            let index = line
                .split(MARK)
                .nth(1)
                .and_then(|index| index.parse::<usize>().ok());
            let Some(group) = index.and_then(|index| self.groups.get(index)) else {
                writeln!(out, "{line}")?;
                continue;
            };
            for (offset, length) in &group.pieces {
                self.pieces.seek(SeekFrom::Start(*offset))?;
                io::copy(&mut Read::by_ref(&mut self.pieces).take(*length), &mut out)?;
            }
        }
        Ok(out
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?
            .into_reader()?)
    }

    /// Returns the document with its placeholders. Its devices and components are in the order of the probe.
    fn outline(&self) -> Result<streams::Document, Error> {
        let (last_sequence, time) = self.last.unwrap_or((1, Timestamp::now()));
        let instance_id = self
            .probe
            .header
            .as_ref()
            .and_then(|header| header.instance_id);
        let header =
            Header::of_agent("adapter", instance_id.unwrap_or(1)).with_sequences(1..=last_sequence);
        let buffer_size = header.buffer_size.max(last_sequence);
        let header = header
            .with_buffer_size(buffer_size)
            .with_creation_time(time)
            .with_version(self.probe.release.to_string());
        let header = header.with_device_model_change_time(time);
        // The release of the probe may lack an attribute of the header, which a conversion leaves out.
        let converted = streams::Document::new()
            .with_header(header)
            .convert(self.probe.release)?;
        let mut document = self.empty.clone();
        document.header = converted.value.header;
        let mut unplaced: Vec<&Group> = self.groups.iter().collect();
        for device in self.probe.machines() {
            let mut of_device = DeviceStream::new(
                device.name.clone().unwrap_or_default(),
                device.uuid.clone().unwrap_or_default(),
            );
            for component in device.all_components() {
                let mut stream = ComponentStream::new(component.kind.as_str(), &component.id);
                stream.name.clone_from(&component.name);
                let is_here = |group: &mut &Group| {
                    group.device_uuid == of_device.uuid && group.component_id == component.id
                };
                for group in unplaced.extract_if(.., is_here) {
                    stream.push(group.placeholder.clone());
                }
                if stream.observations().next().is_some() {
                    of_device.components.push(stream);
                }
            }
            document.devices.push(of_device);
        }
        Ok(document)
    }
}

/// Returns a document of the probe's release, which declares the prefixes of vendors' types as the probe does.
fn empty_document(probe: &devices::Document) -> streams::Document {
    let mut document = streams::Document::new();
    document.release = probe.release;
    let items = probe
        .machines()
        .flat_map(devices::Component::all_data_items);
    for (prefix, _) in items.filter_map(|item| item.r#type.as_str().split_once(':')) {
        let name = format!("xmlns:{prefix}");
        if let Some(namespace) = probe.extras.attribute(&name) {
            document
                .extras
                .set_attribute(Attribute::new(name, namespace));
        }
    }
    document
}

fn placeholder(index: usize, first: &Observation) -> Observation {
    let mut placeholder = Observation::new(
        first.r#type.clone(),
        Value::Unavailable,
        format!("{MARK}{index}{MARK}"),
        1,
        first.timestamp,
    );
    placeholder.category = first.category;
    placeholder
}
