//! The warnings and faults of one data item.

use std::collections::HashMap;

use mtconnect::streams::{ConditionState, Observation, State, Value};

/// When this many different conditions are pending, they are applied, so that memory stays bounded.
const MOST_PENDING: usize = 4096;

/// JSON of version 2 lists conditions by their state and not in sequence order. So the latest observation of each
/// condition is kept, and they are sorted before they are applied.
#[derive(Clone, Default)]
pub struct Conditions {
    pub warnings: u64,
    pub faults: u64,
    /// The latest observation for each `conditionId` and `nativeCode`.
    pending: HashMap<(Option<String>, Option<String>), Observation>,
    state: State,
    /// Whether an observation came after a later one had been applied. The active conditions may then be wrong.
    pub is_uncertain: bool,
    highest_applied: Option<u64>,
}

impl Conditions {
    pub fn add(&mut self, observation: &Observation) {
        match observation.value {
            Value::Condition(ConditionState::Warning, _) => self.warnings += 1,
            Value::Condition(ConditionState::Fault, _) => self.faults += 1,
            _ => {}
        }
        self.is_uncertain |= Some(observation.sequence) < self.highest_applied;
        let mut key = (
            observation.condition_id.clone(),
            observation.native_code.clone(),
        );
        // An observation that clears all conditions must not be replaced by a fault that has no code.
        if observation.value.is_active_condition() {
            key.1.get_or_insert_default();
        }
        if self
            .pending
            .get(&key)
            .is_none_or(|known| known.sequence <= observation.sequence)
        {
            self.pending.insert(key, observation.clone());
        }
        if self.pending.len() >= MOST_PENDING {
            self.apply_pending();
        }
    }

    fn apply_pending(&mut self) {
        let mut pending: Vec<Observation> =
            std::mem::take(&mut self.pending).into_values().collect();
        pending.sort_by_key(|observation| observation.sequence);
        for observation in pending {
            self.highest_applied = self.highest_applied.max(Some(observation.sequence));
            self.state.observe("", observation);
        }
    }

    /// Returns the warnings and faults that no later observation has cleared.
    pub fn active(&self) -> Vec<Observation> {
        let mut ended = self.clone();
        ended.apply_pending();
        ended
            .state
            .active_conditions()
            .map(|(_, condition)| condition.clone())
            .collect()
    }
}
