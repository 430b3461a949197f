//! A Streams document in a form that takes little memory, since all of it must be sorted by sequence.

use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use mtconnect::streams::{self, ComponentStream, DeviceStream, Observation, Unreadable, Value};
use mtconnect::{Error, ReadOptions, Role, Timestamp};

use super::field::is_plain;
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

/// A view of an observation, whether it is compact or whole.
#[derive(Clone, Copy)]
pub struct ObservationRef<'a> {
    pub sequence: u64,
    pub timestamp: Timestamp,
    pub value: &'a Value,
    /// The other fields. Its own sequence, timestamp and value have no meaning.
    pub rest: &'a Observation,
}

impl<'a> From<&'a Observation> for ObservationRef<'a> {
    fn from(observation: &'a Observation) -> Self {
        Self {
            sequence: observation.sequence,
            timestamp: observation.timestamp,
            value: &observation.value,
            rest: observation,
        }
    }
}

/// A compact observation, with the device and the component that it is from.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub device: &'a DeviceStream,
    pub component: &'a ComponentStream,
    /// The index of the component among [`CompactStreams::components`].
    pub component_index: usize,
    /// A copy, so that sorting need not look at the observations.
    sequence: u64,
    compact: &'a CompactObservation,
}

impl<'a> Placed<'a> {
    pub fn as_ref(&self) -> ObservationRef<'a> {
        let CompactObservation {
            sequence,
            timestamp,
            value,
            shared,
        } = self.compact;
        ObservationRef {
            sequence: *sequence,
            timestamp: *timestamp,
            value,
            rest: shared,
        }
    }

    pub fn sequence(&self) -> u64 {
        self.sequence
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
    /// The role that follows from the request, if the document came from an agent.
    role: Option<Role>,
    /// The uuids of the devices whose agent is away, if the document came from a broker.
    pub stale_devices: Option<Vec<String>>,
    /// Whether values are known to be stale or missing.
    pub is_incomplete: bool,
}

impl CompactStreams {
    /// Reads the document, and prints a warning if it has errors.
    pub fn read(file: &Path, input: impl Read, role: Option<Role>) -> Result<Self, Error> {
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
            role,
            stale_devices: None,
            is_incomplete: false,
        })
    }

    pub fn of_current(mut outline: streams::Document) -> Self {
        let mut shared = SharedFields::default();
        let components = outline
            .devices
            .iter_mut()
            .flat_map(|device| &mut device.components);
        let take_observations = |component: &mut ComponentStream| {
            let lists = [
                &mut component.samples,
                &mut component.events,
                &mut component.conditions,
            ];
            lists
                .into_iter()
                .flat_map(std::mem::take)
                .map(|observation| shared.compact(observation))
                .collect()
        };
        Self {
            by_component: components.map(take_observations).collect(),
            outline,
            role: Some(Role::Current),
            stale_devices: None,
            is_incomplete: false,
        }
    }

    /// Whether a device's values are stale. Only a broker's document can tell.
    pub fn is_stale(&self, device_uuid: &str) -> Option<bool> {
        Some(
            self.stale_devices
                .as_ref()?
                .iter()
                .any(|uuid| uuid == device_uuid),
        )
    }

    /// Whether the document has present values. A file does not say so, and counts as a current if it has
    /// observations and each data item has only one, apart from active conditions.
    pub fn is_current(&self) -> bool {
        if let Some(role) = self.role {
            return role == Role::Current;
        }
        let has_no_repeat = |list: &Vec<CompactObservation>| {
            let mut are_all_active: HashMap<&str, bool> = HashMap::default();
            list.iter().all(|compact| {
                let is_active = compact.value.is_active_condition();
                let earlier = are_all_active.insert(&compact.shared.data_item_id, is_active);
                earlier.is_none_or(|was_active| was_active && is_active)
            })
        };
        self.by_component.iter().any(|list| !list.is_empty())
            && self.by_component.iter().all(has_no_repeat)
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
        let mut all = self.by_device_and_component();
        all.sort_by_key(Placed::sequence);
        all
    }

    /// Returns every readable observation, in the order of the document.
    pub fn by_device_and_component(&self) -> Vec<Placed<'_>> {
        let mut all: Vec<Placed<'_>> =
            Vec::with_capacity(self.by_component.iter().map(Vec::len).sum());
        self.for_each_placed(|placed| all.push(placed));
        all
    }

    /// Returns a few observations that together have every text of the document that is not plain ASCII.
    pub fn with_every_text(&self) -> Vec<Placed<'_>> {
        let mut chosen: Vec<Placed<'_>> = Vec::new();
        let mut seen: HashSet<(usize, *const Observation)> = HashSet::default();
        self.for_each_placed(|placed| {
            let has_plain_value = match &placed.compact.value {
                Value::Unavailable | Value::Number(_) | Value::Integer(_) | Value::Vector(_) => {
                    true
                }
                Value::Text(text) | Value::Condition(_, text) => text.is_empty() || is_plain(text),
                _ => false,
            };
            if seen.insert((placed.component_index, Rc::as_ptr(&placed.compact.shared)))
                || !has_plain_value
            {
                chosen.push(placed);
            }
        });
        chosen
    }

    fn for_each_placed<'a>(&'a self, mut visit: impl FnMut(Placed<'a>)) {
        for (component_index, (device, component)) in self.components().enumerate() {
            for compact in &self.by_component[component_index] {
                visit(Placed {
                    device,
                    component,
                    component_index,
                    sequence: compact.sequence,
                    compact,
                });
            }
        }
    }

    /// Iterates over the components of all devices, in the order of the document.
    pub fn components(&self) -> impl Iterator<Item = (&DeviceStream, &ComponentStream)> {
        let devices = self.outline.devices.iter();
        devices.flat_map(|device| {
            device
                .components
                .iter()
                .map(move |component| (device, component))
        })
    }

    pub fn unreadable(&self) -> Vec<Unreadable<'_>> {
        self.outline.unreadable()
    }
}
