//! What the agent remembers of a data item, so that it can drop what repeats it.

use std::collections::HashMap;

use mtconnect_assets::streams::{ConditionState, Entry, Value};

use super::sent::Sent;

#[derive(Default)]
pub enum Memory {
    #[default]
    Unavailable,
    Single(Value),
    /// The active conditions by their ids. If there are none, all is normal.
    Conditions(HashMap<String, Sent>),
    Entries(HashMap<String, Entry>),
}

impl Memory {
    /// Removes from a value what the agent knows already, and returns whether anything is left to observe.
    pub fn reduce_to_news(&self, sent: &mut Sent, is_discrete: bool) -> bool {
        let is_reset = sent.is_reset();
        match (self, &mut sent.value) {
            (Self::Unavailable, value) => !value.is_unavailable(),
            (_, Value::Unavailable) => true,
            (Self::Conditions(active), _) => is_new_condition(active, sent),
            _ if is_discrete => true,
            (Self::Entries(known), Value::DataSet(entries) | Value::Table(entries))
                if !is_reset && !entries.is_empty() =>
            {
                entries.retain(|entry| known.get(&entry.key) != Some(entry));
                !entries.is_empty()
            }
            (Self::Single(last), value) => last != value,
            (Self::Entries(_), _) => true,
        }
    }

    /// Records a value that has been observed.
    pub fn record(&mut self, sent: &Sent) {
        *self = match (std::mem::take(self), &sent.value) {
            (_, Value::Unavailable) => Self::Unavailable,
            // Clearing one condition does not show that there are no others.
            (Self::Unavailable, Value::Condition(ConditionState::Normal, _))
                if sent.condition_id().is_some() =>
            {
                Self::Unavailable
            }
            (old, Value::Condition(state, _)) => {
                let mut active = if let Self::Conditions(active) = old {
                    active
                } else {
                    HashMap::new()
                };
                match (state, sent.condition_id()) {
                    (ConditionState::Normal, None) => active.clear(),
                    (ConditionState::Normal, Some(id)) => drop(active.remove(id)),
                    (_, id) => drop(active.insert(id.unwrap_or_default().to_owned(), sent.clone())),
                }
                Self::Conditions(active)
            }
            (old, Value::DataSet(entries) | Value::Table(entries)) => {
                let mut known = match old {
                    Self::Entries(known) if !sent.is_reset() => known,
                    _ => HashMap::new(),
                };
                for entry in entries {
                    if entry.is_removed() {
                        known.remove(&entry.key);
                    } else {
                        known.insert(entry.key.clone(), entry.clone());
                    }
                }
                Self::Entries(known)
            }
            (_, value) => Self::Single(value.clone()),
        };
    }
}

fn is_new_condition(active: &HashMap<String, Sent>, sent: &Sent) -> bool {
    match (sent.value.is_active_condition(), sent.condition_id()) {
        (true, id) => active.get(id.unwrap_or_default()) != Some(sent),
        (false, Some(id)) => active.contains_key(id),
        (false, None) => !active.is_empty(),
    }
}
