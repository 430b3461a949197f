//! The share of time that a data item has spent in each state.

use std::time::Duration;

use mtconnect::Timestamp;
use mtconnect::streams::Value;

/// The greatest number of states that are told apart. No vocabulary has more, but a faulty adapter may send any text.
const MOST_STATES: usize = 64;
const OTHER_STATES: &str = "(other)";

#[derive(Clone, Default)]
pub struct Shares {
    durations: Vec<(String, Duration)>,
    /// The index of the present state among the `durations`, and the time at which it began.
    present: Option<(usize, Timestamp)>,
}

impl Shares {
    /// Ends the present state, and begins the next. A time that goes back counts as the latest.
    pub fn add(&mut self, time: Timestamp, value: &Value) {
        let since = self.count_until(time);
        let mut state = value.to_string();
        let index_of = |state: &str| self.durations.iter().position(|(known, _)| known == state);
        if index_of(&state).is_none() && self.durations.len() >= MOST_STATES {
            state = OTHER_STATES.to_owned();
        }
        let index = index_of(&state).unwrap_or(self.durations.len());
        if index == self.durations.len() {
            self.durations.push((state, Duration::ZERO));
        }
        self.present = Some((index, since));
    }

    /// Adds the time up to `end` to the present state, and returns the time that has been reached.
    fn count_until(&mut self, end: Timestamp) -> Timestamp {
        let Some((index, since)) = self.present else {
            return end;
        };
        self.durations[index].1 += end.checked_duration_since(since).unwrap_or_default();
        end.max(since)
    }

    /// Returns each state with its fraction of the time up to `end`, the longest first. The list is empty if no time
    /// has passed.
    pub fn until(&self, end: Timestamp) -> Vec<(String, f64)> {
        let mut ended = self.clone();
        ended.count_until(end);
        let mut durations = ended.durations;
        durations.retain(|(_, duration)| !duration.is_zero());
        durations.sort_by_key(|(_, duration)| std::cmp::Reverse(*duration));
        let total: Duration = durations.iter().map(|(_, duration)| *duration).sum();
        durations
            .into_iter()
            .map(|(state, duration)| (state, duration.div_duration_f64(total)))
            .collect()
    }
}
