//! Folds observations into the present values.
// needs: walk; Observation.condition_id: Option<String>; Observation.native_code: Option<String>
// needs: Observation.reset_triggered: Option<ResetTrigger>; Header.instance_id: u64

use std::collections::BTreeMap;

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

#[derive(Debug, Clone, Default, PartialEq)]
struct Present {
    /// That of the last observation folded in, which may have only cleared a condition.
    sequence: Option<u64>,
    /// One, or each active state of a condition.
    observations: Vec<Observation>,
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
        for located in sample.in_sequence() {
            self.observe(&located.device.uuid, located.observation.clone());
        }
    }

    /// Folds in one observation. False if its data item has had that one or a later one already,
    /// and nothing changes then.
    pub fn observe(&mut self, device_uuid: &str, observation: Observation) -> bool {
        // What is no state of a condition must not clear an active fault.
        if observation.category == Category::Condition && !observation.is_condition() {
            return false;
        }
        let device = self.devices.entry(device_uuid.to_owned()).or_default();
        let present = device.entry(observation.data_item_id.clone()).or_default();
        if present.sequence >= Some(observation.sequence) {
            return false;
        }
        present.sequence = Some(observation.sequence);
        match observation.value {
            Value::Condition(..) => present.fold_condition(observation),
            Value::DataSet(_) | Value::Table(_) => present.fold_entries(observation),
            _ => present.observations = vec![observation],
        }
        true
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
        present.map_or(&[], |present| &present.observations)
    }

    /// Every present value with the uuid of its device, by that and by the id of its data item.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Observation)> {
        self.devices.iter().flat_map(|(uuid, device)| {
            let observations = device.values().flat_map(|present| &present.observations);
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

fn condition_key(observation: &Observation) -> Option<&String> {
    let key = observation
        .condition_id
        .as_ref()
        .or(observation.native_code.as_ref());
    key.filter(|key| !key.is_empty())
}

/// The XSD lets a `Normal` have no `conditionId`, so it may clear one by its `nativeCode`.
fn is_same_condition(old: &Observation, new: &Observation) -> bool {
    let both_have_ids = old.condition_id.is_some() && new.condition_id.is_some();
    condition_key(old) == condition_key(new)
        || (!both_have_ids && new.native_code.is_some() && old.native_code == new.native_code)
}

impl Present {
    fn fold_condition(&mut self, new: Observation) {
        let is_active = new.value.is_active_condition();
        let clears_all = !is_active && condition_key(&new).is_none();
        self.observations.retain(|old| {
            !clears_all && old.value.is_active_condition() && !is_same_condition(old, &new)
        });
        if is_active || self.observations.is_empty() {
            self.observations.push(new);
        }
    }

    /// A row of a table is replaced whole, as an entry is.
    fn fold_entries(&mut self, mut new: Observation) {
        let old = self
            .observations
            .pop()
            .filter(|_| new.reset_triggered.is_none());
        let mut entries: Vec<Entry> = match old.map(|old| old.value) {
            Some(Value::DataSet(entries) | Value::Table(entries)) => entries,
            _ => Vec::new(),
        };
        if let Value::DataSet(changes) | Value::Table(changes) = &mut new.value {
            // In the order of their keys, so that a small change of a large set is quick.
            changes.sort_by(|a, b| a.key.cmp(&b.key));
            for change in changes.drain(..) {
                match entries.binary_search_by(|entry| entry.key.cmp(&change.key)) {
                    Ok(place) if change.is_removed() => {
                        entries.remove(place);
                    }
                    Ok(place) => entries[place] = change,
                    Err(_) if change.is_removed() => {}
                    Err(place) => entries.insert(place, change),
                }
            }
            *changes = entries;
        }
        new.recount();
        self.observations = vec![new];
    }
}
