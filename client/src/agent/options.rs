//! How to reach an agent.

use std::time::Duration;

use mtconnect_assets::ReadOptions;

use crate::reply::MOST_BYTES;

/// How to reach an agent, and read its replies.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AgentOptions {
    /// How long the agent may be silent, or take for a kilobyte: 30 s. A stream may for twice its
    /// heartbeat and interval.
    pub silence: Duration,
    /// The most bytes of one reply: 256 MiB.
    pub reply_bytes: usize,
    /// The certificates to trust in the place of the public authorities, as the content of a PEM
    /// file: the shop's own authority, or the agent's self-signed one.
    pub trusted: Option<Vec<u8>>,
    /// The profile and the limits of reading. The role follows from each request.
    pub read: ReadOptions,
}

impl Default for AgentOptions {
    fn default() -> Self {
        Self {
            silence: Duration::from_secs(30),
            reply_bytes: MOST_BYTES,
            trusted: None,
            read: ReadOptions::new(),
        }
    }
}

mtconnect_runtime::setters!(AgentOptions { silence: Duration, reply_bytes: usize, trusted: impl Into<Option<Vec<u8>>>, read: ReadOptions });
