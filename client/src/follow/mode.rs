//! The modes in which observations can be fetched, and when to change from one to another.
//!
//! ```text
//! Streaming --fails--> PollingSamples --fails--> PollingCurrent
//!     ^                    |    ^                     |
//!     +--------------------+----+---- a trial works --+
//! ```

use std::fmt;
use std::time::{Duration, Instant};

use super::event::Event;
use super::setback::{Setback, SetbackKind};

/// A mode is given up once its consecutive failures add up to this weight.
const MOST_STRIKES: u32 = 3;

/// The delay before a better mode is tried again. It doubles with each trial, up to the longest
/// delay.
const FIRST_TRIAL_DELAY: Duration = Duration::from_secs(10);
const LONGEST_TRIAL_DELAY: Duration = Duration::from_secs(300);

/// The way in which a follower gets its observations. Those of HTTP are in order from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// One request for `/sample` stays open, and the agent sends observations as they happen.
    Streaming,
    /// `/sample` is requested again after each interval. No observation is missed.
    PollingSamples,
    /// `/current` is requested again after each interval. If a data item changes several times
    /// between two polls, only the last change is seen.
    PollingCurrent,
    /// The agent publishes to an MQTT broker, which passes its messages on.
    Subscribed,
}

impl Mode {
    fn next_worse(self) -> Self {
        match self {
            Self::Streaming => Self::PollingSamples,
            Self::PollingSamples | Self::PollingCurrent => Self::PollingCurrent,
            Self::Subscribed => Self::Subscribed,
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Streaming => "streaming",
            Self::PollingSamples => "polling /sample",
            Self::PollingCurrent => "polling /current",
            Self::Subscribed => "subscribed",
        })
    }
}

#[derive(Debug, Clone, Copy)]
enum Phase {
    /// The best mode is in use.
    Best,
    /// A worse mode is in use. A better one is tried at this time, or at once if no time is set.
    FallenBack(Option<Instant>),
    /// This better mode is being tried. The caller is told only if it works.
    Trial(Mode),
}

#[derive(Debug)]
pub struct Modes {
    /// The best mode that the options allow.
    best: Mode,
    /// The mode that was last reported to the caller.
    pub announced: Mode,
    phase: Phase,
    strikes: u32,
    trial_delay: Duration,
}

impl Modes {
    pub fn new(best: Mode) -> Self {
        Self {
            best,
            announced: best,
            phase: Phase::Best,
            strikes: 0,
            trial_delay: FIRST_TRIAL_DELAY,
        }
    }

    /// The mode of the next request.
    pub fn active(&self) -> Mode {
        match self.phase {
            Phase::Trial(mode) => mode,
            Phase::Best | Phase::FallenBack(_) => self.announced,
        }
    }

    pub fn is_in_trial(&self) -> bool {
        matches!(self.phase, Phase::Trial(_))
    }

    pub fn begin_trial_if_due(&mut self, now: Instant) {
        if matches!(self.phase, Phase::FallenBack(due) if due.is_none_or(|due| due <= now)) {
            self.phase = Phase::Trial(self.best);
        }
    }

    /// Forgets the earlier failures. The agent has been unreachable, and may behave differently
    /// now.
    pub fn start_afresh(&mut self) {
        self.strikes = 0;
        self.trial_delay = FIRST_TRIAL_DELAY;
        if self.announced != self.best {
            self.phase = Phase::FallenBack(None);
        }
    }

    /// Records that the active mode has brought a usable sample.
    pub fn succeeded(&mut self, now: Instant) -> Option<Event> {
        self.strikes = 0;
        let Phase::Trial(mode) = self.phase else {
            return None;
        };
        self.settle_on(mode, now);
        Some(Event::ModeChanged(mode, "it works again".to_owned()))
    }

    /// Records that the active mode has failed, although the agent is up and has what was
    /// requested.
    pub fn failed(&mut self, setback: Setback, now: Instant) -> Option<Event> {
        let worse = self.active().next_worse();
        if self.is_in_trial() {
            if worse < self.announced {
                self.phase = Phase::Trial(worse);
            } else {
                self.settle_on(self.announced, now);
            }
            return None;
        }
        self.strikes += match setback.kind {
            SetbackKind::OutOfRange | SetbackKind::Unsupported => MOST_STRIKES,
            SetbackKind::Unusable => 2,
            SetbackKind::Dismissed | SetbackKind::Interrupted => 1,
        };
        if self.strikes < MOST_STRIKES {
            return None;
        }
        self.settle_on(worse, now);
        Some(Event::ModeChanged(worse, setback.reason))
    }

    fn settle_on(&mut self, mode: Mode, now: Instant) {
        if self.is_in_trial() {
            self.trial_delay = (self.trial_delay * 2).min(LONGEST_TRIAL_DELAY);
        }
        self.announced = mode;
        self.strikes = 0;
        self.phase = if mode == self.best {
            Phase::Best
        } else {
            Phase::FallenBack(Some(now + self.trial_delay))
        };
    }
}
