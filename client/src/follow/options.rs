//! The options of a follower.

use std::time::Duration;

use mtconnect_assets::Limits;

use super::checkpoint::Checkpoint;
use crate::reply::MOST_BYTES;

/// Options for following an agent.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FollowOptions {
    /// Whether to keep a copy of the agent's assets. The default is true.
    pub assets: bool,
    /// The longest time between two fetches of all assets. The default is 30 s. Agents do not send
    /// an event for every change of an asset, so this limits how long such a change goes unseen.
    pub refresh: Duration,
    /// Whether the requests are about only a part of the agent, such as one device. Missing
    /// sequences are then no fault. The default is false, and `Agent::follow` sets it if the URL
    /// has a path or a filter.
    pub filtered: bool,
    /// Whether to poll from the start, without trying a multipart stream first. The default is
    /// false.
    pub polls: bool,
    /// The shortest time between two parts of a stream, or between two polls. The default is 250
    /// ms.
    pub interval: Duration,
    /// The time without observations after which the agent sends an empty part. The default is 10
    /// s.
    pub heartbeat: Duration,
    /// The pause after a failure. It doubles with each further failure, until the agent answers.
    /// The default is 500 ms.
    pub first_pause: Duration,
    /// The longest pause after a failure. The default is 3 s.
    pub longest_pause: Duration,
    /// The greatest size of one reply, or of one part of a stream, in bytes. The default is 256
    /// MiB.
    pub reply_bytes: usize,
    /// The limits for reading a reply. If these or `reply_bytes` are left at the default,
    /// `Agent::follow` uses the values in the agent's options.
    pub limits: Limits,
    /// Whether to fetch the probe first, and again whenever the model changes. The default is false.
    pub probe: bool,
    /// Whether to give [`Event::Heartbeat`](crate::Event::Heartbeat) when the agent answers and has nothing
    /// new. The default is false.
    pub heartbeat_events: bool,
    /// An XPath over the probe that selects the data items to follow, such as `//Linear`.
    pub path: Option<String>,
    /// Where an earlier follower stopped. The first observations are then those after it, and not the present
    /// values. If the agent no longer has them, a gap or a restart is reported.
    pub resume: Option<Checkpoint>,
}

impl Default for FollowOptions {
    fn default() -> Self {
        Self {
            assets: true,
            refresh: Duration::from_secs(30),
            filtered: false,
            polls: false,
            interval: Duration::from_millis(250),
            heartbeat: Duration::from_secs(10),
            first_pause: Duration::from_millis(500),
            longest_pause: Duration::from_secs(3),
            reply_bytes: MOST_BYTES,
            limits: Limits::new(),
            probe: false,
            heartbeat_events: false,
            path: None,
            resume: None,
        }
    }
}

mtconnect_runtime::setters!(FollowOptions {
    assets: bool,
    refresh: Duration,
    filtered: bool,
    polls: bool,
    interval: Duration,
    heartbeat: Duration,
    first_pause: Duration,
    longest_pause: Duration,
    reply_bytes: usize,
    limits: Limits,
    probe: bool,
    heartbeat_events: bool,
    resume: impl Into<Option<Checkpoint>>
});

impl FollowOptions {
    /// Sets `path`.
    #[must_use]
    pub fn path(mut self, path: impl Into<String>) -> Self {
        self.path = Some(path.into());
        self
    }

    /// The pause after a failure that follows this many others.
    pub(super) fn pause_after(&self, earlier_failures: u32) -> Duration {
        let grown = self
            .first_pause
            .saturating_mul(2_u32.saturating_pow(earlier_failures));
        grown.min(self.longest_pause)
    }
}
