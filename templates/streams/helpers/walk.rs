//! The observations of a document, whole or one at a time, each with its device and component.

#![cfg_attr(
    false,
    needs(
        "folding",
        "Document.devices: Vec<DeviceStream>",
        "DeviceStream.components: Vec<ComponentStream>",
        "ComponentStream.samples: Vec<Observation>",
        "ComponentStream.events: Vec<Observation>",
        "ComponentStream.conditions: Vec<Observation>",
        "DeviceStream.uuid: String",
    )
)]

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Read;

use mtconnect_runtime::Reader;
use mtconnect_runtime::support::DocumentHooks;

use super::folding::JSON_NUMBER_NOTE;
use super::{
    Category, ComponentStream, DeviceStream, Document, Error, Observation, Parsed, ReadOptions,
};

/// An observation with the streams that it is in. It can be used as the observation itself.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Located<'a> {
    /// The machine that it is from.
    pub device: &'a DeviceStream,
    /// The component that it is from.
    pub component: &'a ComponentStream,
    /// The observation.
    pub observation: &'a Observation,
}

impl std::ops::Deref for Located<'_> {
    type Target = Observation;

    fn deref(&self) -> &Observation {
        self.observation
    }
}

impl ComponentStream {
    /// Its samples, then its events, then its conditions.
    pub fn observations(&self) -> impl Iterator<Item = &Observation> {
        self.samples
            .iter()
            .chain(&self.events)
            .chain(&self.conditions)
    }

    /// Adds an observation to the list of its category.
    pub fn push(&mut self, observation: Observation) {
        match observation.category {
            Category::Sample => self.samples.push(observation),
            Category::Event => self.events.push(observation),
            Category::Condition => self.conditions.push(observation),
        }
    }
}

impl DeviceStream {
    /// The observations of all its components.
    pub fn observations(&self) -> impl Iterator<Item = Located<'_>> {
        self.components.iter().flat_map(move |component| {
            component.observations().map(move |observation| Located {
                device: self,
                component,
                observation,
            })
        })
    }
}

impl Document {
    /// Every observation, by device and component. That is not the order in which they happened.
    pub fn observations(&self) -> impl Iterator<Item = Located<'_>> {
        self.devices.iter().flat_map(DeviceStream::observations)
    }

    /// Every observation, in the order in which the agent received them.
    pub fn in_sequence(&self) -> Vec<Located<'_>> {
        let mut all: Vec<Located<'_>> = self.observations().collect();
        all.sort_by_key(|located| located.sequence);
        all
    }
}

impl DocumentHooks for Document {
    /// Marks the observations whose values were numbers in the JSON of the `original`.
    fn restore_json_forms(&mut self, original: &Self) {
        let numbers: HashSet<(u64, &str)> = original
            .observations()
            .map(|located| located.observation)
            .filter(|observation| observation.extras.note(JSON_NUMBER_NOTE).is_some())
            .map(|observation| (observation.sequence, observation.data_item_id.as_str()))
            .collect();
        for component in self
            .devices
            .iter_mut()
            .flat_map(|device| &mut device.components)
        {
            for observation in component.samples.iter_mut().chain(&mut component.events) {
                if numbers.contains(&(observation.sequence, &observation.data_item_id)) {
                    observation
                        .extras
                        .set_note(JSON_NUMBER_NOTE, Some(String::new()));
                }
            }
        }
    }
}

/// Reads the observations of a document one at a time, in the order of the input.
///
/// One that lacks its id, its sequence or its timestamp is passed over, and its findings come
/// with the next, or with the document.
#[derive(Debug)]
pub struct ObservationReader<R>(Reader<R, Document>);

impl<R: Read> ObservationReader<R> {
    /// Reads up to the first observation.
    ///
    /// # Errors
    ///
    /// As for [`read`](super::read). The iterator gives the same for what comes later, and then ends.
    pub fn new(input: R, options: &ReadOptions) -> Result<Self, Error> {
        Reader::new(input, options).map(Self)
    }

    /// The document without its observations, and the findings outside them. It has its header
    /// from the start, and is complete once the last observation has been read.
    pub fn document(&self) -> &Parsed<Document> {
        self.0.document()
    }

    /// The uuid of the device of the last observation.
    pub fn device_uuid(&self) -> Option<Cow<'_, str>> {
        self.0.enclosing_attribute("DeviceStream", "uuid")
    }

    /// The id of the component of the last observation.
    pub fn component_id(&self) -> Option<Cow<'_, str>> {
        self.0.enclosing_attribute("ComponentStream", "componentId")
    }
}

impl<R: Read> Iterator for ObservationReader<R> {
    type Item = Result<Parsed<Observation>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}
