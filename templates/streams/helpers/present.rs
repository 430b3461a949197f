//! The present value of one data item.
//!
//! In a debug build, the functions that change a map are inline. A program that keeps no state then does not compile them.

#![cfg_attr(
    false,
    needs(
        "conditions",
        "observation_access",
        "unreadable",
        "Observation.reset_triggered: Option<ResetTrigger>",
    )
)]

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::conditions::{ActiveConditions, condition_key};
use super::unreadable::sequence_of;
use super::{Element, Entry, Observation, Value};

/// The present value of a data item, in a form that is quick to change.
#[derive(Debug, Clone, Default)]
enum Held {
    #[default]
    Nothing,
    Single(Box<Observation>),
    /// The active conditions, of which there is at least one.
    Conditions(Box<ActiveConditions>),
    /// The last observation of a data set or a table with its entries taken out, and all present
    /// entries by key.
    Keyed(Box<Observation>, BTreeMap<String, Entry>),
}

#[derive(Debug, Clone, Default)]
pub(super) struct Present {
    /// The sequence of the last observation, which may have only cleared a condition.
    sequence: Option<u64>,
    held: Held,
    /// Conditions or entries as a list of observations. The list is made when it is first asked
    /// for, because making it after each change would take quadratic time.
    listed: OnceLock<Vec<Observation>>,
    /// The unreadable observations that no readable one has superseded, by the key of the condition
    /// that each names.
    unreadable: BTreeMap<Option<String>, Element>,
}

impl PartialEq for Present {
    fn eq(&self, other: &Self) -> bool {
        self.sequence == other.sequence
            && self.observations() == other.observations()
            && self.unreadable == other.unreadable
    }
}

fn entries_of(observation: &mut Observation) -> Option<&mut Vec<Entry>> {
    match &mut observation.value {
        Value::DataSet(entries) | Value::Table(entries) => Some(entries),
        _ => None,
    }
}

impl Present {
    /// Returns the present value, or each active condition with the oldest first.
    pub fn observations(&self) -> &[Observation] {
        match &self.held {
            Held::Nothing => &[],
            Held::Single(observation) => std::slice::from_ref(observation),
            Held::Conditions(active) => {
                self.listed.get_or_init(|| active.iter().cloned().collect())
            }
            Held::Keyed(last, entries) => self.listed.get_or_init(|| {
                let mut whole = Observation::clone(last);
                if let Some(list) = entries_of(&mut whole) {
                    list.extend(entries.values().cloned());
                }
                whole.recount();
                vec![whole]
            }),
        }
    }

    /// Applies an observation. Returns false, and changes nothing, if it is not new.
    #[cfg_attr(debug_assertions, inline)]
    pub fn observe(&mut self, observation: Observation) -> bool {
        // Some other element that was read among the conditions must not clear an active fault.
        if observation.is_misplaced() {
            self.note_unreadable(observation.to_raw());
            return false;
        }
        if !self.is_new(&observation) {
            return false;
        }
        self.sequence = Some(observation.sequence);
        self.listed.take();
        self.supersede_unreadable(&observation);
        let old = std::mem::take(&mut self.held);
        self.held = match observation.value {
            Value::Condition(..) => with_condition(old, observation),
            Value::DataSet(_) | Value::Table(_) => with_entries(old, observation),
            _ => Held::Single(Box::new(observation)),
        };
        true
    }

    pub fn unreadable(&self) -> impl Iterator<Item = &Element> {
        self.unreadable.values()
    }

    /// Records an observation that could not be typed. A single value is dropped, since it is now
    /// known to be out of date. Active conditions and entries may still hold, so they stay.
    #[cfg_attr(debug_assertions, inline)]
    pub fn note_unreadable(&mut self, element: Element) {
        if sequence_of(&element).is_some_and(|sequence| Some(sequence) < self.sequence) {
            return;
        }
        if matches!(self.held, Held::Single(_)) {
            self.held = Held::Nothing;
        }
        let key = element
            .attribute("conditionId")
            .or(element.attribute("nativeCode"));
        let key = key.filter(|key| !key.is_empty()).map(str::to_owned);
        self.unreadable.insert(key, element);
    }

    #[cfg_attr(debug_assertions, inline)]
    fn supersede_unreadable(&mut self, new: &Observation) {
        match new.value {
            Value::Condition(..) if !clears_all_conditions(new) => {
                self.unreadable.remove(&condition_key(new).cloned());
            }
            // A change of some entries says nothing about the entries that could not be read.
            Value::DataSet(_) | Value::Table(_) if new.reset_triggered.is_none() => {}
            _ => self.unreadable.clear(),
        }
    }

    /// Whether an observation has not been applied yet. Some agents give one sequence to several
    /// conditions that became active together.
    fn is_new(&self, observation: &Observation) -> bool {
        if self.sequence != Some(observation.sequence) {
            return self.sequence < Some(observation.sequence);
        }
        let is_known =
            matches!(&self.held, Held::Conditions(active) if active.has_key_of(observation));
        observation.value.is_active_condition() && !is_known
    }
}

/// Whether the observation is a `Normal` that names no condition, and so clears all of them.
fn clears_all_conditions(observation: &Observation) -> bool {
    !observation.value.is_active_condition() && condition_key(observation).is_none()
}

#[cfg_attr(debug_assertions, inline)]
fn with_condition(old: Held, new: Observation) -> Held {
    let mut active = match old {
        Held::Conditions(active) if !clears_all_conditions(&new) => active,
        _ => Box::default(),
    };
    active.remove_matching(&new);
    if new.value.is_active_condition() {
        active.add(new);
    } else if active.is_empty() {
        return Held::Single(Box::new(new));
    }
    Held::Conditions(active)
}

/// Applies changed entries. A row of a table is replaced as a whole, like an entry of a data set.
#[cfg_attr(debug_assertions, inline)]
fn with_entries(old: Held, mut new: Observation) -> Held {
    let mut entries = match old {
        Held::Keyed(_, entries) if new.reset_triggered.is_none() => entries,
        _ => BTreeMap::new(),
    };
    for change in entries_of(&mut new).map(std::mem::take).unwrap_or_default() {
        if change.is_removed() {
            entries.remove(&change.key);
        } else {
            entries.insert(change.key.clone(), change);
        }
    }
    Held::Keyed(Box::new(new), entries)
}
