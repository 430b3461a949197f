//! The options for connecting to an adapter.

use std::time::Duration;

/// Options for connecting to a live adapter.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConnectOptions {
    /// How long an adapter may be silent if it has sent no PONG. The default is 60 s. After a PONG, the limit is
    /// twice the heartbeat.
    pub silence: Duration,
    /// The time between two PINGs, in the place of the one that the adapter's PONG asks for.
    pub heartbeat: Option<Duration>,
    /// The pause before connecting again. The default is 1 s.
    pub pause: Duration,
}

impl Default for ConnectOptions {
    fn default() -> Self {
        Self {
            silence: Duration::from_secs(60),
            heartbeat: None,
            pause: Duration::from_secs(1),
        }
    }
}

mtconnect_runtime::setters!(ConnectOptions { silence: Duration, heartbeat: impl Into<Option<Duration>>, pause: Duration });
