//! The options of the blocking client.

use std::fmt;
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
    /// The certificate to present to an agent that asks its clients for one.
    pub client_certificate: Option<ClientCertificate>,
    /// The profile and the limits for reading replies. The role is set by each request.
    pub read: ReadOptions,
}

impl Default for AgentOptions {
    fn default() -> Self {
        Self {
            silence: Duration::from_secs(30),
            reply_bytes: MOST_BYTES,
            trusted: None,
            client_certificate: None,
            read: ReadOptions::new(),
        }
    }
}

mtconnect_runtime::setters!(AgentOptions {
    silence: Duration,
    reply_bytes: usize,
    trusted: impl Into<Option<Vec<u8>>>,
    client_certificate: impl Into<Option<ClientCertificate>>,
    read: ReadOptions
});

/// A client's certificate with its private key. `Debug` shows neither.
#[derive(Clone, PartialEq, Eq)]
pub struct ClientCertificate {
    pub(super) chain: Vec<u8>,
    pub(super) key: Vec<u8>,
}

impl ClientCertificate {
    /// Takes the contents of two PEM files, or of one file twice. The `chain` has the client's certificate, and
    /// then those of any intermediate authorities. [`Agent::with_options`](crate::Agent::with_options) checks them.
    pub fn from_pem(chain: impl Into<Vec<u8>>, key: impl Into<Vec<u8>>) -> Self {
        Self {
            chain: chain.into(),
            key: key.into(),
        }
    }
}

impl fmt::Debug for ClientCertificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientCertificate").finish_non_exhaustive()
    }
}
