//! Interprets the counter of a tool life, whether it counts up or down.

#![cfg_attr(
    false,
    needs(
        "Life.count_direction: CountDirection",
        "CountDirection::Up",
        "Life.value: Option<f64>",
        "Life.initial: Option<f64>",
        "Life.limit: Option<f64>",
        "Life.warning: Option<f64>",
    )
)]

use std::fmt;

use super::{CountDirection, Life};

/// How near a life is to its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum LifeState {
    /// The life has reached neither its warning nor its limit.
    Fine,
    /// The life is at or past its warning.
    Warning,
    /// The life is at or past its limit.
    Expired,
    /// The life has no value, or no limit.
    Unknown,
}

impl fmt::Display for LifeState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fine => "fine",
            Self::Warning => "warning",
            Self::Expired => "expired",
            Self::Unknown => "unknown",
        })
    }
}

impl Life {
    pub(super) fn counts_up(&self) -> bool {
        self.count_direction == CountDirection::Up
    }

    /// Returns how far the counter moves from one reading to another. It is negative if that is
    /// against the count direction.
    fn distance(&self, from: Option<f64>, to: Option<f64>) -> Option<f64> {
        Some(if self.counts_up() {
            to? - from?
        } else {
            from? - to?
        })
        .filter(|distance| distance.is_finite())
    }

    /// The value at which the counter starts. The default for a counter that counts up is zero.
    fn start(&self) -> Option<f64> {
        self.initial.or(self.counts_up().then_some(0.0))
    }

    /// The value at which the life ends. The default for a counter that counts down is zero. For
    /// one that counts up, controls send a limit of zero to mean "none".
    pub(super) fn end(&self) -> Option<f64> {
        if self.counts_up() {
            self.limit.filter(|limit| *limit != 0.0)
        } else {
            self.limit.or(Some(0.0))
        }
    }

    /// Returns how much of the life has been used. It is `None` for a counter that counts down and
    /// has no `initial`.
    ///
    /// ```
    /// # use mtconnect_assets::{CountDirection, Life, LifeType};
    /// let mut life = Life::new(CountDirection::Down, LifeType::PartCount);
    /// life.initial = Some(300.0);
    /// life.value = Some(200.0);
    /// assert_eq!(life.used(), Some(100.0));
    /// ```
    pub fn used(&self) -> Option<f64> {
        self.distance(self.start(), self.value)
            .map(|used| used.max(0.0))
    }

    /// Returns how much of the life is left, which is zero past the limit. It is `None` for a
    /// counter that counts up and has no limit.
    ///
    /// ```
    /// # use mtconnect_assets::{CountDirection, Life, LifeType};
    /// let mut life = Life::new(CountDirection::Up, LifeType::Minutes);
    /// life.value = Some(160.0);
    /// life.limit = Some(200.0);
    /// assert_eq!(life.remaining(), Some(40.0));
    /// life.limit = Some(0.0);
    /// assert_eq!(life.remaining(), None);
    /// ```
    pub fn remaining(&self) -> Option<f64> {
        self.distance(self.value, self.end())
            .map(|remaining| remaining.max(0.0))
    }

    /// Returns the fraction of the life that is left, from 1 when new to 0 when expired.
    ///
    /// ```
    /// # use mtconnect_assets::{CountDirection, Life, LifeType};
    /// let mut life = Life::new(CountDirection::Up, LifeType::Minutes);
    /// life.value = Some(150.0);
    /// life.limit = Some(200.0);
    /// assert_eq!(life.fraction_remaining(), Some(0.25));
    /// ```
    pub fn fraction_remaining(&self) -> Option<f64> {
        if self.state() == LifeState::Unknown {
            return None;
        }
        let remaining = self.remaining()?;
        if remaining == 0.0 {
            return Some(0.0);
        }
        let whole = self
            .distance(self.start(), self.end())
            .filter(|whole| *whole > 0.0)?;
        Some((remaining / whole).min(1.0))
    }

    /// Returns whether the life is fine, at its warning or expired. A counter that counts up has no
    /// warning if its warning or its limit is zero.
    ///
    /// ```
    /// # use mtconnect_assets::{CountDirection, Life, LifeState, LifeType};
    /// let mut life = Life::new(CountDirection::Down, LifeType::Minutes);
    /// life.warning = Some(10.0);
    /// life.value = Some(10.0);
    /// assert_eq!(life.state(), LifeState::Warning);
    /// ```
    pub fn state(&self) -> LifeState {
        let is_reached = |point: Option<f64>| {
            self.distance(self.value, point)
                .map(|distance| distance <= 0.0)
        };
        // Controls send their default warning even for a life that they do not monitor.
        let is_unwatched =
            self.counts_up() && (self.limit == Some(0.0) || self.warning == Some(0.0));
        let warning = if is_unwatched { None } else { self.warning };
        match (is_reached(self.end()), is_reached(warning)) {
            (Some(true), _) => LifeState::Expired,
            (_, Some(true)) => LifeState::Warning,
            (Some(false), _) => LifeState::Fine,
            (None, _) => LifeState::Unknown,
        }
    }
}
