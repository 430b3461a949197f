//! Compares a spindle speed or a feed rate with the limits that a tool has for it.

#![cfg_attr(
    false,
    needs(
        "tolerance",
        "ProcessSpindleSpeed.minimum: Option<f64>",
        "ProcessSpindleSpeed.maximum: Option<f64>",
        "ProcessFeedRate.minimum: Option<f64>",
        "ProcessFeedRate.maximum: Option<f64>",
    )
)]

use super::{ProcessFeedRate, ProcessSpindleSpeed, Tolerance};

impl ProcessSpindleSpeed {
    /// Compares a speed, in revolutions a minute, with the limits.
    pub fn tolerance_of(&self, speed: f64) -> Tolerance {
        Tolerance::of(Some(speed), self.minimum, self.maximum)
    }
}

impl ProcessFeedRate {
    /// Compares a feed rate, in millimetres a second, with the limits.
    pub fn tolerance_of(&self, feed_rate: f64) -> Tolerance {
        Tolerance::of(Some(feed_rate), self.minimum, self.maximum)
    }
}
