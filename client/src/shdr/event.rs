//! What the lines of an adapter give.

use mtconnect_assets::Finding;

use super::asset_commands::Entry;
use crate::error::Cause;
use crate::follow::Observed;

/// Something that an [`Interpreter`](super::Interpreter) has made of an adapter's lines.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Event {
    /// An observation that the agent would make. The sequences count from 1.
    Observation(Box<Observed>),
    /// A key with its fields, which are joined by `|`. This takes the place of observations if there is no probe.
    /// Which fields belong to a key is then a guess.
    Text {
        /// The key, as it was sent.
        key: String,
        /// The fields after the key.
        text: String,
    },
    /// An asset command, with its findings.
    Asset(Box<Entry>),
    /// A fault of a data line or of its value, or something that the agent would misread.
    Finding(Box<Finding>),
    /// A live adapter has accepted the connection.
    Connected,
    /// The connection has failed or ended, and is tried again after a pause.
    Disconnected(Cause),
}
