//! `show --summary`, which gives a row for each data item of a stream. Its memory does not grow with the stream.

mod conditions;
mod item;
mod output;
mod shares;
mod sparkline;

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use mtconnect::streams::{Document, Observation, ObservationReader};
use mtconnect::{Error, Kind, ReadOptions, Timestamp};

use self::item::Item;
use crate::inputs::{Input, warn_of_errors};
use crate::messages::name;
use crate::saved_stream;

struct Device {
    uuid: String,
    name: Option<String>,
    /// The latest timestamp of the device. The last state of each data item is taken to last until then.
    end: Timestamp,
    items: Vec<Item>,
    /// The index of each data item among the `items`, by its id.
    indices: HashMap<String, usize>,
}

/// The summary of one input.
pub struct Summary {
    file: String,
    devices: Vec<Device>,
    /// The index of each device among the `devices`, by its uuid.
    indices: HashMap<String, usize>,
    unreadable: u64,
    /// This is added to each sequence, so that the order holds although the agent counts afresh after a restart.
    sequences_of_earlier_runs: u64,
    /// Whether the input has failed before its end.
    is_cut_short: bool,
}

impl Summary {
    pub fn new(file: &Path) -> Self {
        Self {
            file: name(file),
            devices: Vec::new(),
            indices: HashMap::new(),
            unreadable: 0,
            sequences_of_earlier_runs: 0,
            is_cut_short: false,
        }
    }

    /// Reads a Streams document or a saved stream. If that fails, the observations before the fault still count.
    pub fn read(&mut self, file: &Path, input: Input) -> Result<(), Error> {
        let outcome = match input.kind {
            Kind::SavedStream => self.read_parts(file, input.bytes),
            _ => self.read_document(file, input.bytes),
        };
        self.is_cut_short = outcome.is_err();
        outcome
    }

    fn read_document(&mut self, file: &Path, bytes: impl Read) -> Result<(), Error> {
        let options = ReadOptions::new().excerpts(false).forget_ids(true);
        let mut reader = ObservationReader::new(bytes, &options)?;
        let mut errors: usize = 0;
        while let Some(parsed) = reader.next() {
            let parsed = parsed?;
            errors += parsed.errors().count();
            let uuid = reader.device_uuid().unwrap_or_default();
            self.add(
                &uuid,
                &reader.component_id().unwrap_or_default(),
                parsed.value,
            );
        }
        self.unreadable += reader.skipped();
        let rest = reader.document();
        self.add_document(&rest.value, None);
        warn_of_errors(file, errors + rest.errors().count());
        Ok(())
    }

    /// Reads a saved stream. A stream of currents repeats its observations, and each of them counts once.
    fn read_parts(&mut self, file: &Path, bytes: impl Read) -> Result<(), Error> {
        let mut highest: Option<u64> = None;
        let mut instance_id: Option<u64> = None;
        for part in saved_stream::parts(file, bytes) {
            let part = part?.value;
            let stated = part.header.as_ref().map(|header| header.instance_id);
            if stated != std::mem::replace(&mut instance_id, stated) {
                self.sequences_of_earlier_runs = self
                    .sequences_of_earlier_runs
                    .saturating_add(highest.take().unwrap_or(0));
            }
            self.add_document(&part, highest);
            highest = highest.max(part.observations().map(|located| located.sequence).max());
        }
        Ok(())
    }

    /// Adds the observations of a document, except those up to the sequence `counted_already`.
    fn add_document(&mut self, document: &Document, counted_already: Option<u64>) {
        let is_new = |sequence: u64| Some(sequence) > counted_already;
        for located in document.in_sequence() {
            if is_new(located.sequence) {
                self.add(
                    &located.device.uuid,
                    &located.component.component_id,
                    located.observation.clone(),
                );
            }
        }
        let unreadable = document.unreadable().into_iter();
        let uncounted = unreadable.filter(|unreadable| {
            !unreadable.is_misplaced && unreadable.sequence().is_none_or(is_new)
        });
        self.unreadable += uncounted.count() as u64;
        for stream in &document.devices {
            self.name_device(&stream.uuid, &stream.name);
        }
    }

    pub fn name_device(&mut self, uuid: &str, name: &str) {
        if let Some(index) = self.indices.get(uuid) {
            self.devices[*index].name = Some(name.to_owned());
        }
    }

    pub fn add(&mut self, device_uuid: &str, component_id: &str, mut observation: Observation) {
        observation.sequence = observation
            .sequence
            .saturating_add(self.sequences_of_earlier_runs);
        if observation.is_misplaced() {
            self.unreadable += 1;
            return;
        }
        if !self.indices.contains_key(device_uuid) {
            self.indices
                .insert(device_uuid.to_owned(), self.devices.len());
            self.devices.push(Device {
                uuid: device_uuid.to_owned(),
                name: None,
                end: observation.timestamp,
                items: Vec::new(),
                indices: HashMap::new(),
            });
        }
        let device = &mut self.devices[self.indices[device_uuid]];
        device.end = device.end.max(observation.timestamp);
        match device.indices.get(&observation.data_item_id) {
            Some(index) => device.items[*index].add(observation),
            None => {
                device
                    .indices
                    .insert(observation.data_item_id.clone(), device.items.len());
                device.items.push(Item::new(component_id, observation));
            }
        }
    }

    /// The uuid and the name of each device.
    pub fn devices(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.devices
            .iter()
            .map(|device| (device.uuid.as_str(), device.name.as_deref()))
    }

    /// Leaves out the devices for whose uuid and name `is_wanted` is false. Nothing can be added afterwards.
    pub fn retain_devices(&mut self, is_wanted: impl Fn(&str, Option<&str>) -> bool) {
        self.devices
            .retain(|device| is_wanted(&device.uuid, device.name.as_deref()));
    }
}
