//! Fits the requests for samples to the agent: where they start, how many they ask for, and how
//! often the agent is to answer.

use std::time::{Duration, Instant};

use super::mode::{Mode, Modes};
use super::options::FollowOptions;
use super::reading::Header;
use super::tracker::Cursor;
use crate::request::{DEFAULT_COUNT, Request, count_for};

/// No interval or heartbeat is shorter than this, so that following never spins.
const SHORTEST_WAIT: Duration = Duration::from_millis(10);

/// The heartbeat of a stream that is on trial. No observation comes while a silent one is awaited.
const TRIAL_HEARTBEAT: Duration = Duration::from_secs(1);

/// The observations a second that other devices are assumed to make at the least. They may start
/// at any moment, before that can be measured.
const ASSUMED_RATE: f64 = 250.0;

/// A filtered follower hears from the agent this many times while the buffer fills once.
const REPLIES_PER_BUFFER: f64 = 4.0;

/// The rate is measured over no less than this.
const MEASURING_TIME: Duration = Duration::from_millis(500);

/// The mirror can only be refreshed between two parts, so this many come between two refreshes.
const HEARTBEATS_PER_REFRESH: u32 = 3;

/// What a request for a sample has asked.
#[derive(Debug, Clone, Copy)]
pub struct Asked {
    pub mode: Mode,
    pub from: u64,
    pub count: u64,
    pub heartbeat: Duration,
}

#[derive(Debug)]
pub struct Sampling {
    options: FollowOptions,
    /// The standard has an agent refuse a `from` above its last sequence. Such an agent is asked
    /// for the last observation again.
    overlaps: bool,
    /// The agent has refused a larger count than the standard's default.
    uses_default_count: bool,
    /// The observations a second that the agent has lately made, of all its devices.
    rate: f64,
    /// When the measuring of the rate began, and the last sequence then.
    measured_from: Option<(Instant, u64)>,
}

impl Sampling {
    pub fn new(options: &FollowOptions) -> Self {
        Self {
            options: options.clone(),
            overlaps: false,
            uses_default_count: false,
            rate: 0.0,
            measured_from: None,
        }
    }

    pub fn request(&self, cursor: &Cursor, modes: &Modes) -> (Asked, Request) {
        let is_at_end =
            cursor.next > cursor.header.last && cursor.next > cursor.header.first.max(1);
        let mut asked = Asked {
            mode: modes.active(),
            from: cursor.next - u64::from(self.overlaps && is_at_end),
            count: count_for(cursor.header.buffer_size),
            heartbeat: self.heartbeat(cursor),
        };
        if self.uses_default_count {
            asked.count = asked.count.min(DEFAULT_COUNT);
        }
        if asked.mode != Mode::Streaming {
            return (asked, Request::sample(Some(asked.from), asked.count));
        }
        let mut patience = self.options.heartbeat;
        if modes.is_in_trial() {
            patience = patience.min(TRIAL_HEARTBEAT);
            asked.heartbeat = asked.heartbeat.min(TRIAL_HEARTBEAT);
        }
        let interval = self.options.interval.min(self.time_for_buffer(cursor));
        let mut request = Request::stream(asked.from, asked.count, interval, asked.heartbeat);
        request.silence = Some(
            patience
                .saturating_add(self.options.interval)
                .saturating_mul(2),
        );
        (asked, request)
    }

    /// The pause between two polls.
    pub fn interval(&self, cursor: &Cursor) -> Duration {
        self.options
            .interval
            .min(self.time_for_buffer(cursor))
            .max(SHORTEST_WAIT)
    }

    pub fn heartbeat(&self, cursor: &Cursor) -> Duration {
        let mut heartbeat = self.options.heartbeat.min(self.time_for_buffer(cursor));
        if self.options.assets {
            heartbeat =
                heartbeat.min((self.options.refresh / HEARTBEATS_PER_REFRESH).max(SHORTEST_WAIT));
        }
        heartbeat
    }

    /// A filtered stream is silent while other devices fill the buffer. It must be heard from
    /// before the cursor has left the buffer, or nothing tells that no observation was lost.
    fn time_for_buffer(&self, cursor: &Cursor) -> Duration {
        if !cursor.is_filtered {
            return Duration::MAX;
        }
        let seconds =
            cursor.header.buffer_size as f64 / self.rate.max(ASSUMED_RATE) / REPLIES_PER_BUFFER;
        Duration::from_secs_f64(seconds).max(SHORTEST_WAIT)
    }

    pub fn measure_rate(&mut self, header: &Header, now: Instant) {
        let (start, last) = *self.measured_from.get_or_insert((now, header.last));
        let elapsed = now.saturating_duration_since(start);
        if elapsed >= MEASURING_TIME {
            let rate = header.last.saturating_sub(last) as f64 / elapsed.as_secs_f64();
            // A burst is remembered for a while, since the next one may follow.
            self.rate = rate.max(self.rate * 0.9);
            self.measured_from = Some((now, header.last));
        }
    }

    /// Turns to a more modest request, after the agent has refused a sequence that it has. Returns
    /// false if there is none.
    pub fn concede(&mut self) -> bool {
        !std::mem::replace(&mut self.overlaps, true)
            || !std::mem::replace(&mut self.uses_default_count, true)
    }
}
