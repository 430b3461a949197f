//! How to follow an agent.

use std::time::Duration;

use mtconnect_assets::Limits;

use crate::reply::MOST_BYTES;

/// How to follow an agent.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FollowOptions {
    /// Whether to keep a mirror of the assets: true.
    pub assets: bool,
    /// The longest time between two fetches of all assets: 30 s. Asset events are only hints, and
    /// this bounds how long a change without an event goes unseen.
    pub refresh: Duration,
    /// Whether the requests are about a part of the agent, such as one device: false. Sequences are
    /// then missing by right. `Agent::follow` sets this if the URL has a path or a filter.
    pub filtered: bool,
    /// Whether to poll without trying to stream first: false.
    pub polls: bool,
    /// The least time between two parts of a stream, or two polls: 250 ms.
    pub interval: Duration,
    /// After this long without news, a stream sends an empty part: 10 s.
    pub heartbeat: Duration,
    /// The pause after a failure: 500 ms. It doubles with each further one, until the agent answers.
    pub first_pause: Duration,
    /// The longest that the pause gets: 3 s.
    pub longest_pause: Duration,
    /// The most bytes of one reply, or of one part of a stream: 256 MiB.
    pub reply_bytes: usize,
    /// The limits of reading a reply. Where these or `reply_bytes` are the default, `Agent::follow`
    /// takes those of the agent's options.
    pub limits: Limits,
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
    limits: Limits
});
