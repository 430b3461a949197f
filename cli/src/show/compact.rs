//! A Streams document in a form that takes little memory, since all of it must be sorted by sequence.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use mtconnect::streams::{self, ComponentStream, DeviceStream, Observation, Unreadable, Value};
use mtconnect::{Error, ReadOptions, Timestamp};

use crate::inputs::warn_of_errors;

/// An observation, split into the fields that change and those that its data item repeats.
pub struct CompactObservation {
    sequence: u64,
    timestamp: Timestamp,
    value: Value,
    /// The other fields. Observations that agree in them share one copy.
    shared: Rc<Observation>,
}

/// The shared fields of the latest observation of each data item, by its id.
#[derive(Default)]
struct SharedFields(HashMap<String, Rc<Observation>>);

impl SharedFields {
    fn compact(&mut self, mut observation: Observation) -> CompactObservation {
        let sequence = std::mem::take(&mut observation.sequence);
        let value = std::mem::replace(&mut observation.value, Value::Unavailable);
        let timestamp = observation.timestamp;
        let latest = self.0.get(&observation.data_item_id);
        // The timestamp is kept apart, so it must not count in the comparison.
        observation.timestamp = latest.map_or(timestamp, |latest| latest.timestamp);
        let shared = match latest {
            Some(latest) if **latest == observation => Rc::clone(latest),
            _ => {
                let shared = Rc::new(observation);
                self.0
                    .insert(shared.data_item_id.clone(), Rc::clone(&shared));
                shared
            }
        };
        CompactObservation {
            sequence,
            timestamp,
            value,
            shared,
        }
    }
}

/// A compact observation, with the device and the component that it is from.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub device: &'a DeviceStream,
    pub component: &'a ComponentStream,
    compact: &'a CompactObservation,
}

impl Placed<'_> {
    pub fn sequence(&self) -> u64 {
        self.compact.sequence
    }

    pub fn observation(&self) -> Observation {
        let mut observation = Observation::clone(&self.compact.shared);
        observation.sequence = self.compact.sequence;
        observation.timestamp = self.compact.timestamp;
        observation.value = self.compact.value.clone();
        observation
    }
}

pub struct CompactStreams {
    /// The devices and their components, and the unreadable observations.
    pub outline: streams::Document,
    /// The observations of each component of the outline, in its order.
    by_component: Vec<Vec<CompactObservation>>,
}

impl CompactStreams {
    /// Reads the document, and prints a warning if it has errors.
    pub fn read(file: &Path, input: impl Read) -> Result<Self, Error> {
        let mut shared = SharedFields::default();
        let mut errors: usize = 0;
        let parsed = streams::read_reduced(input, &ReadOptions::new(), |observation, findings| {
            errors += findings.iter().filter(|finding| finding.is_error()).count();
            shared.compact(observation)
        })?;
        warn_of_errors(file, errors + parsed.errors().count());
        Ok(Self {
            outline: parsed.value.document,
            by_component: parsed.value.by_component,
        })
    }

    pub fn retain_devices(&mut self, is_wanted: impl Fn(&DeviceStream) -> bool) {
        let devices = self.outline.devices.iter();
        let mut is_component_wanted = devices
            .flat_map(|device| std::iter::repeat_n(is_wanted(device), device.components.len()));
        self.by_component
            .retain(|_| is_component_wanted.next() == Some(true));
        self.outline.devices.retain(is_wanted);
    }

    /// Returns every readable observation, in the order in which the agent received them.
    pub fn in_sequence(&self) -> Vec<Placed<'_>> {
        let mut lists = self.by_component.iter();
        let mut all: Vec<Placed<'_>> = Vec::new();
        for device in &self.outline.devices {
            for (component, list) in device.components.iter().zip(&mut lists) {
                all.extend(list.iter().map(|compact| Placed {
                    device,
                    component,
                    compact,
                }));
            }
        }
        all.sort_by_key(Placed::sequence);
        all
    }

    pub fn unreadable(&self) -> Vec<Unreadable<'_>> {
        self.outline.unreadable()
    }
}
