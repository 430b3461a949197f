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

/// The heartbeat of a stream that is on trial. It is short, because no observations arrive while we
/// wait for a stream that turns out to be silent.
const TRIAL_HEARTBEAT: Duration = Duration::from_secs(1);

/// The lowest rate, in observations per second, that is assumed for the other devices of an agent.
/// They may start at any moment, before their rate can be measured.
const ASSUMED_RATE: f64 = 250.0;

/// How many times a filtered follower hears from the agent while the agent's buffer fills once.
const REPLIES_PER_BUFFER: f64 = 4.0;

/// The shortest time over which the rate is measured.
const MEASURING_TIME: Duration = Duration::from_millis(500);

/// The number of heartbeats between two refreshes of the mirror. The mirror can be refreshed only
/// between two parts of a stream.
const HEARTBEATS_PER_REFRESH: u32 = 3;

/// The parameters of a request for a sample.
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
    /// Whether to ask for the last observation again. The standard has an agent refuse a `from`
    /// above its last sequence, and some agents do.
    overlaps: bool,
    /// Whether the agent has refused a count above the standard's default.
    uses_default_count: bool,
    /// The agent's recent rate for all its devices, in observations per second.
    rate: f64,
    /// The time at which the measuring of the rate began, and the agent's last sequence at that
    /// time.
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

    /// Returns the next request for a sample, together with the parameters that it was made from.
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
        let mut expected_silence = self.options.heartbeat;
        if modes.is_in_trial() {
            expected_silence = expected_silence.min(TRIAL_HEARTBEAT);
            asked.heartbeat = asked.heartbeat.min(TRIAL_HEARTBEAT);
        }
        let interval = self.options.interval.min(self.time_for_buffer(cursor));
        let mut request = Request::stream(asked.from, asked.count, interval, asked.heartbeat);
        request.silence = Some(
            expected_silence
                .saturating_add(self.options.interval)
                .saturating_mul(2),
        );
        (asked, request)
    }

    /// Returns the pause between two polls.
    pub fn interval(&self, cursor: &Cursor) -> Duration {
        self.options
            .interval
            .min(self.time_for_buffer(cursor))
            .max(SHORTEST_WAIT)
    }

    /// Returns the heartbeat to ask for, which is the longest time that the agent may stay silent.
    pub fn heartbeat(&self, cursor: &Cursor) -> Duration {
        let mut heartbeat = self.options.heartbeat.min(self.time_for_buffer(cursor));
        if self.options.assets {
            heartbeat =
                heartbeat.min((self.options.refresh / HEARTBEATS_PER_REFRESH).max(SHORTEST_WAIT));
        }
        heartbeat
    }

    /// Returns the longest time that a filtered stream may be silent. It is silent while other
    /// devices fill the buffer. It must report before the cursor has left the buffer, or nothing
    /// shows that no observation was lost.
    fn time_for_buffer(&self, cursor: &Cursor) -> Duration {
        if !cursor.is_filtered {
            return Duration::MAX;
        }
        let seconds =
            cursor.header.buffer_size as f64 / self.rate.max(ASSUMED_RATE) / REPLIES_PER_BUFFER;
        Duration::from_secs_f64(seconds).max(SHORTEST_WAIT)
    }

    /// Updates the agent's rate from the header of a reply that arrived at `now`.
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

    /// Changes to a more modest request, after the agent has refused a sequence that is in its buffer.
    /// Returns false if there is no such request left.
    pub fn concede(&mut self) -> bool {
        !std::mem::replace(&mut self.overlaps, true)
            || !std::mem::replace(&mut self.uses_default_count, true)
    }
}
