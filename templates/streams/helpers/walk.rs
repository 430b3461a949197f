//! Iterates over the observations of a document, each with its device and its component.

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

/// An observation with the device and the component that it is from. It dereferences to the
/// observation.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Located<'a> {
    /// The stream of the device that the observation is from.
    pub device: &'a DeviceStream,
    /// The stream of the component that the observation is from.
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
    /// Iterates over the component's samples, then its events, and then its conditions.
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
    /// Iterates over the observations of all the device's components.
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
    /// Iterates over every observation, by device and component. That is not the order in which
    /// they happened.
    pub fn observations(&self) -> impl Iterator<Item = Located<'_>> {
        self.devices.iter().flat_map(DeviceStream::observations)
    }

    /// Returns every observation, in the order in which the agent received them.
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
/// An observation that lacks its id, its sequence or its timestamp is skipped. Its findings come
/// with the next observation, or with the document.
#[derive(Debug)]
pub struct ObservationReader<R>(Reader<R, Document>);

impl<R: Read> ObservationReader<R> {
    /// Creates a reader, and reads the input up to the first observation.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`read`](super::read). If the input fails later, the iterator
    /// yields the error and then ends.
    pub fn new(input: R, options: &ReadOptions) -> Result<Self, Error> {
        Reader::new(input, options).map(Self)
    }

    /// The document without its observations, and the findings outside them. It has its header
    /// from the start, and is complete once the last observation has been read.
    pub fn document(&self) -> &Parsed<Document> {
        self.0.document()
    }

    /// The number of observations that have been skipped so far, because they cannot be typed.
    pub fn skipped(&self) -> u64 {
        self.0.skipped()
    }

    /// The uuid of the device that the last observation came from.
    pub fn device_uuid(&self) -> Option<Cow<'_, str>> {
        self.0.enclosing_attribute("DeviceStream", "uuid")
    }

    /// The id of the component that the last observation came from.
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
