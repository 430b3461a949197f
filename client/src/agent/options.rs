//! The options of the blocking client.

use std::time::Duration;

use mtconnect_assets::ReadOptions;

use crate::reply::MOST_BYTES;

/// Options for connecting to an agent, and for reading its replies.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AgentOptions {
    /// How long a reply may stall. A reply slower than one kilobyte in that time counts as stalled.
    /// The default is 30 s. A multipart stream may instead stall for twice the sum of its heartbeat
    /// and its interval.
    pub silence: Duration,
    /// The greatest size of one reply, in bytes. The default is 256 MiB.
    pub reply_bytes: usize,
    /// The certificates to trust instead of the public authorities, as the content of a PEM file.
    /// That can be the shop's own authority, or the agent's self-signed certificate.
    pub trusted: Option<Vec<u8>>,
    /// The profile and the limits for reading replies. The role is set by each request.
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
