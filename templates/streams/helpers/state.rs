//! Folds observations into the present values.
// needs: walk; present; Header.instance_id: u64

use std::collections::BTreeMap;

use super::present::Present;
use super::*;

/// The present value of each data item, as an agent would give it in a current.
///
/// Make one [`from`](Self::from) a current, and [`apply`](Self::apply) each sample after it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct State {
    instance_id: Option<u64>,
    /// By the uuid of the device, then by the id of the data item.
    devices: BTreeMap<String, BTreeMap<String, Present>>,
}

impl State {
    /// One that knows nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Folds in the observations of a sample, in sequence order. If the agent has restarted since
    /// the last document, all that was known is dropped first.
    pub fn apply(&mut self, sample: &Document) {
        if let Some(header) = &sample.header
            && self
                .instance_id
                .replace(header.instance_id)
                .is_some_and(|last| last != header.instance_id)
        {
            self.devices.clear();
        }
        // Real agents repeat a uuid, so the observations of all streams with it are put in order.
        let mut by_device: BTreeMap<&str, Vec<&Observation>> = BTreeMap::new();
        for stream in &sample.devices {
            let observations = stream.observations().map(|located| located.observation);
            by_device
                .entry(&stream.uuid)
                .or_default()
                .extend(observations);
        }
        for (uuid, mut observations) in by_device {
            if observations.is_empty() {
                continue;
            }
            observations.sort_by_key(|observation| observation.sequence);
            let device = self.devices.entry(uuid.to_owned()).or_default();
            for observation in observations {
                observe_in(device, observation.clone());
            }
        }
    }

    /// Folds in one observation. False if its data item has had that one or a later one already,
    /// and nothing changes then.
    pub fn observe(&mut self, device_uuid: &str, observation: Observation) -> bool {
        observe_in(
            self.devices.entry(device_uuid.to_owned()).or_default(),
            observation,
        )
    }

    /// The present value of a data item. Of several active conditions it is the gravest, and of
    /// those the latest.
    pub fn get(&self, device_uuid: &str, data_item_id: &str) -> Option<&Observation> {
        let gravity = |observation: &&Observation| match observation.value {
            Value::Condition(state, _) => Some(state),
            _ => None,
        };
        self.all(device_uuid, data_item_id)
            .iter()
            .max_by_key(gravity)
    }

    /// All that holds for a data item, oldest first. Only a condition can have several.
    pub fn all(&self, device_uuid: &str, data_item_id: &str) -> &[Observation] {
        let present = self
            .devices
            .get(device_uuid)
            .and_then(|device| device.get(data_item_id));
        present.map_or(&[], Present::observations)
    }

    /// Every present value with the uuid of its device, by that and by the id of its data item.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Observation)> {
        self.devices.iter().flat_map(|(uuid, device)| {
            let observations = device.values().flat_map(Present::observations);
            observations.map(move |observation| (uuid.as_str(), observation))
        })
    }

    /// The warnings and faults that have not been cleared.
    pub fn active_conditions(&self) -> impl Iterator<Item = (&str, &Observation)> {
        self.iter()
            .filter(|(_, observation)| observation.value.is_active_condition())
    }
}

impl From<&Document> for State {
    fn from(current: &Document) -> Self {
        let mut state = Self::new();
        state.apply(current);
        state
    }
}

fn observe_in(device: &mut BTreeMap<String, Present>, observation: Observation) -> bool {
    // Something else that was read among the conditions must not clear an active fault.
    if observation.category == Category::Condition && !observation.is_condition() {
        return false;
    }
    device
        .entry(observation.data_item_id.clone())
        .or_default()
        .observe(observation)
}
