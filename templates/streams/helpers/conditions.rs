//! The warnings and faults of one data item that have not been cleared.
//!
//! In a debug build, the functions that change a map are inline. A program that keeps no state then does not compile them.

#![cfg_attr(
    false,
    needs(
        "folding",
        "Observation.condition_id: Option<String>",
        "Observation.native_code: Option<String>",
    )
)]

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Observation;

/// Returns the key that tells a condition from the other conditions of its data item, if it has
/// one.
pub(super) fn condition_key(observation: &Observation) -> Option<&String> {
    let key = observation
        .condition_id
        .as_ref()
        .or(observation.native_code.as_ref());
    key.filter(|key| !key.is_empty())
}

/// The active conditions of one data item. A change takes logarithmic time.
#[derive(Debug, Clone, Default)]
pub(super) struct ActiveConditions {
    /// How many conditions have been added. The count numbers them in the order of their arrival.
    arrivals: u64,
    by_arrival: BTreeMap<u64, Observation>,
    by_key: HashMap<Option<String>, u64>,
    by_native_code: HashMap<String, BTreeSet<u64>>,
}

impl ActiveConditions {
    pub fn is_empty(&self) -> bool {
        self.by_arrival.is_empty()
    }

    /// The active conditions, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = &Observation> {
        self.by_arrival.values()
    }

    /// Whether an active condition has the key of `observation`.
    pub fn has_key_of(&self, observation: &Observation) -> bool {
        self.by_key
            .contains_key(&condition_key(observation).cloned())
    }

    #[cfg_attr(debug_assertions, inline)]
    pub fn add(&mut self, observation: Observation) {
        self.arrivals += 1;
        self.by_key
            .insert(condition_key(&observation).cloned(), self.arrivals);
        if let Some(code) = &observation.native_code {
            self.by_native_code
                .entry(code.clone())
                .or_default()
                .insert(self.arrivals);
        }
        self.by_arrival.insert(self.arrivals, observation);
    }

    /// Removes the conditions that `new` clears or replaces.
    ///
    /// The XSD lets a `Normal` have no `conditionId`. So two conditions are also the same if they
    /// share a `nativeCode`, and one of them has no id.
    #[cfg_attr(debug_assertions, inline)]
    pub fn remove_matching(&mut self, new: &Observation) {
        let mut arrivals: Vec<u64> = Vec::new();
        arrivals.extend(self.by_key.get(&condition_key(new).cloned()));
        if let Some(code) = &new.native_code {
            if new.condition_id.is_none() {
                arrivals.extend(self.by_native_code.get(code).into_iter().flatten());
            } else if let Some(arrival) = self.by_key.get(&Some(code.clone()))
                && self.by_arrival[arrival].condition_id.is_none()
            {
                arrivals.push(*arrival);
            }
        }
        for arrival in arrivals {
            self.remove(arrival);
        }
    }

    #[cfg_attr(debug_assertions, inline)]
    fn remove(&mut self, arrival: u64) {
        let Some(old) = self.by_arrival.remove(&arrival) else {
            return;
        };
        self.by_key.remove(&condition_key(&old).cloned());
        if let Some(code) = &old.native_code
            && let Some(arrivals) = self.by_native_code.get_mut(code)
        {
            arrivals.remove(&arrival);
            if arrivals.is_empty() {
                self.by_native_code.remove(code);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{ConditionState, DataItemType, Timestamp, Value};
    use super::*;

    fn fault(condition_id: Option<&str>, native_code: Option<&str>) -> Observation {
        let value = Value::Condition(ConditionState::Fault, String::new());
        let mut fault =
            Observation::new(DataItemType::System, value, "system", 1, Timestamp::now());
        fault.condition_id = condition_id.map(str::to_owned);
        fault.native_code = native_code.map(str::to_owned);
        fault
    }

    fn two_faults_with_one_code() -> ActiveConditions {
        let mut active = ActiveConditions::default();
        active.add(fault(Some("left"), Some("E1")));
        active.add(fault(Some("right"), Some("E1")));
        active
    }

    #[test]
    fn an_id_clears_only_its_own_condition() {
        let mut active = two_faults_with_one_code();
        active.remove_matching(&fault(Some("left"), Some("E1")));
        let keys: Vec<_> = active.iter().filter_map(condition_key).collect();
        assert_eq!(keys, ["right"]);
    }

    #[test]
    fn a_code_without_an_id_clears_every_condition_with_that_code() {
        let mut active = two_faults_with_one_code();
        active.remove_matching(&fault(None, Some("E1")));
        assert!(active.is_empty() && active.by_key.is_empty() && active.by_native_code.is_empty());
    }
}
