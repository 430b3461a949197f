//! The filters of a data item, which thin out its values.

use std::time::Duration;

use mtconnect_assets::Timestamp;
use mtconnect_assets::streams::Value;

use super::sent::Arrival;

/// Drops a number that differs too little from the last one that has passed.
pub struct MinimumDelta {
    delta: f64,
    last: Option<f64>,
}

impl MinimumDelta {
    pub fn new(delta: f64) -> Self {
        Self { delta, last: None }
    }

    pub fn passes(&mut self, value: &Value) -> bool {
        let number = value.as_number();
        let is_near = number
            .zip(self.last)
            .is_some_and(|(number, last)| last - self.delta < number && number < last + self.delta);
        if !is_near {
            self.last = number;
        }
        !is_near
    }
}

/// Passes the first value at once, and then the last value of each period when that period ends.
pub struct Period {
    length: Duration,
    /// The end of the present period.
    end: Option<Timestamp>,
    held: Option<Arrival>,
}

impl Period {
    pub fn new(seconds: f64) -> Option<Self> {
        Some(Self {
            length: Duration::try_from_secs_f64(seconds).ok()?,
            end: None,
            held: None,
        })
    }

    /// Returns the value if it passes at once. Call [`release`](Self::release) with its time first.
    pub fn pass(&mut self, arrival: Arrival) -> Option<Arrival> {
        let time = arrival.time.timestamp;
        match self.end {
            _ if arrival.sent.value.is_unavailable() => (self.end, self.held) = (None, None),
            Some(end) if time < end => {
                // A value from before the present period is dropped.
                if Some(time) >= end.checked_sub(self.length) {
                    self.held = Some(arrival);
                }
                return None;
            }
            _ => self.end = time.checked_add(self.length),
        }
        Some(arrival)
    }

    /// Returns the value that is held, if its period has ended by the time `now`. `None` stands for the end of the log.
    pub fn release(&mut self, now: Option<Timestamp>) -> Option<Arrival> {
        let held = self.held.take_if(|_| now.is_none() || now >= self.end)?;
        self.end = self.end.and_then(|end| end.checked_add(self.length));
        Some(held)
    }
}
