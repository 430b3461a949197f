//! Keeps the present value of each data item as observations arrive.
//!
//! In a debug build, the functions that change a map are inline. A program that keeps no state then does not compile them.

#![cfg_attr(false, needs("walk", "present", "Header.instance_id: u64",))]

use std::collections::BTreeMap;

use super::present::Present;
use super::{Document, Element, Observation, Unreadable, Value};

/// The present value of each data item, as an agent would report it for a `current` request.
///
/// Create a state [`from`](Self::from) the document that answers a `current` request, which has
/// every present value. Then [`apply`](Self::apply) the document of each `sample` request, which
/// has the changes since.
///
/// ```
/// use mtconnect_assets::Timestamp;
/// use mtconnect_assets::devices::{DataItem, DataItemType};
/// use mtconnect_assets::streams::State;
///
/// let load = DataItem::of_type("load", DataItemType::Load);
/// let mut state = State::new();
/// state.observe("mill-1", load.observe(40.0, 1, Timestamp::now()));
/// state.observe("mill-1", load.observe(55.0, 2, Timestamp::now()));
/// assert_eq!(state.get("mill-1", "load").unwrap().value.as_number(), Some(55.0));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct State {
    instance_id: Option<u64>,
    /// The values by the uuid of the device, and then by the id of the data item.
    devices: BTreeMap<String, BTreeMap<String, Present>>,
}

impl State {
    /// Creates an empty state.
    pub fn new() -> Self {
        Self::default()
    }

    /// Applies the observations of a document, in sequence order. If the agent has restarted since
    /// the last document, the state is cleared first.
    #[cfg_attr(debug_assertions, inline)]
    pub fn apply(&mut self, sample: &Document) {
        if let Some(header) = &sample.header
            && self
                .instance_id
                .replace(header.instance_id)
                .is_some_and(|last| last != header.instance_id)
        {
            self.devices.clear();
        }
        // Real agents repeat a uuid, so the observations of all device streams with that uuid are
        // sorted together.
        let mut by_device: BTreeMap<&str, Vec<Incoming<'_>>> = BTreeMap::new();
        for stream in &sample.devices {
            let readable = stream
                .observations()
                .map(|located| located.observation)
                .filter(|observation| !observation.is_misplaced());
            let incoming = by_device.entry(&stream.uuid).or_default();
            incoming.extend(readable.map(Incoming::Readable));
            incoming.extend(stream.unreadable().into_iter().map(Incoming::Unreadable));
        }
        let outside_devices = sample
            .unreadable_outside_devices()
            .map(Incoming::Unreadable);
        by_device.entry("").or_default().extend(outside_devices);

        for (uuid, mut incoming) in by_device {
            if incoming.is_empty() {
                continue;
            }
            incoming.sort_by_key(Incoming::sequence);
            let device = self.devices.entry(uuid.to_owned()).or_default();
            for next in incoming {
                next.apply_to(device);
            }
        }
    }

    /// Applies one observation. Returns false, and changes nothing, if the data item has already
    /// had this observation or a later one.
    #[cfg_attr(debug_assertions, inline)]
    pub fn observe(&mut self, device_uuid: &str, observation: Observation) -> bool {
        // A data item is nearly always known already, and then its keys need no copy.
        let known = self.devices.get_mut(device_uuid);
        if let Some(present) = known.and_then(|device| device.get_mut(&observation.data_item_id)) {
            return present.observe(observation);
        }
        let device = self.devices.entry(device_uuid.to_owned()).or_default();
        device
            .entry(observation.data_item_id.clone())
            .or_default()
            .observe(observation)
    }

    /// Forgets all values of one device.
    #[cfg_attr(debug_assertions, inline)]
    pub fn remove_device(&mut self, device_uuid: &str) {
        self.devices.remove(device_uuid);
    }

    /// Returns the present value of a data item. If it has several active conditions, this is the
    /// most severe, and among those the latest.
    pub fn get(&self, device_uuid: &str, data_item_id: &str) -> Option<&Observation> {
        let gravity = |observation: &&Observation| match observation.value {
            Value::Condition(state, _) => Some(state),
            _ => None,
        };
        self.all(device_uuid, data_item_id)
            .iter()
            .max_by_key(gravity)
    }

    /// Returns all present observations of a data item, oldest first. Only a condition can have
    /// several.
    pub fn all(&self, device_uuid: &str, data_item_id: &str) -> &[Observation] {
        let present = self
            .devices
            .get(device_uuid)
            .and_then(|device| device.get(data_item_id));
        present.map_or(&[], Present::observations)
    }

    /// Iterates over every present value with the uuid of its device, sorted by that uuid and by
    /// the id of the data item.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Observation)> {
        self.devices.iter().flat_map(|(uuid, device)| {
            let observations = device.values().flat_map(Present::observations);
            observations.map(move |observation| (uuid.as_str(), observation))
        })
    }

    /// Iterates over the observations that could not be typed and that no later one has superseded,
    /// each with the uuid of its device. While there are any, the state may lack a value or an
    /// active condition.
    pub fn unreadable(&self) -> impl Iterator<Item = (&str, &Element)> {
        self.devices.iter().flat_map(|(uuid, device)| {
            let elements = device.values().flat_map(Present::unreadable);
            elements.map(move |element| (uuid.as_str(), element))
        })
    }

    /// Iterates over the warnings and faults that have not been cleared. Before you conclude that
    /// there are none, look at [`unreadable`](Self::unreadable) too.
    pub fn active_conditions(&self) -> impl Iterator<Item = (&str, &Observation)> {
        self.iter()
            .filter(|(_, observation)| observation.value.is_active_condition())
    }
}

impl From<&Document> for State {
    #[cfg_attr(debug_assertions, inline)]
    fn from(current: &Document) -> Self {
        let mut state = Self::new();
        state.apply(current);
        state
    }
}

/// One observation of a document that is being applied.
enum Incoming<'a> {
    Readable(&'a Observation),
    Unreadable(Unreadable<'a>),
}

impl Incoming<'_> {
    /// An observation whose sequence cannot be read counts as the latest, so that it stays in view.
    fn sequence(&self) -> u64 {
        match self {
            Self::Readable(observation) => observation.sequence,
            Self::Unreadable(unreadable) => unreadable.sequence().unwrap_or(u64::MAX),
        }
    }

    #[cfg_attr(debug_assertions, inline)]
    fn apply_to(self, device: &mut BTreeMap<String, Present>) {
        match self {
            Self::Readable(observation) => {
                device
                    .entry(observation.data_item_id.clone())
                    .or_default()
                    .observe(observation.clone());
            }
            Self::Unreadable(unreadable) => {
                let id = unreadable
                    .element
                    .attribute("dataItemId")
                    .unwrap_or_default();
                device
                    .entry(id.to_owned())
                    .or_default()
                    .note_unreadable(unreadable.element.into_owned());
            }
        }
    }
}
