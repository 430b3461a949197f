//! How to follow an agent.

use std::time::Duration;

use crate::reply::MOST_BYTES;

/// How to follow an agent.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FollowOptions {
    /// Whether to keep a mirror of the assets: true.
    pub assets: bool,
    /// Whether to poll without trying to stream first: false.
    pub polls: bool,
    /// The least time between two parts of a stream, or two polls: 250 ms.
    pub interval: Duration,
    /// After this long without news, a stream sends an empty part: 10 s.
    pub heartbeat: Duration,
    /// The pause after a failure: 500 ms. It doubles with each further one.
    pub first_pause: Duration,
    /// The longest that the pause gets: 30 s.
    pub longest_pause: Duration,
    /// The most bytes of one reply, or of one part of a stream: 256 MiB.
    pub reply_bytes: usize,
}

impl Default for FollowOptions {
    fn default() -> Self {
        Self {
            assets: true,
            polls: false,
            interval: Duration::from_millis(250),
            heartbeat: Duration::from_secs(10),
            first_pause: Duration::from_millis(500),
            longest_pause: Duration::from_secs(30),
            reply_bytes: MOST_BYTES,
        }
    }
}

mtconnect_runtime::setters!(FollowOptions {
    assets: bool,
    polls: bool,
    interval: Duration,
    heartbeat: Duration,
    first_pause: Duration,
    longest_pause: Duration,
    reply_bytes: usize
});
