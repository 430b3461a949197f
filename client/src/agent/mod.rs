//! The blocking client. It is the only part of this crate that opens connections.

mod address;
mod asset_list;
mod assets;
mod client;
mod conformance;
mod devices;
mod failure;
mod following;
mod options;
#[cfg(feature = "agent")]
mod tls;
mod transport;
mod worker;

pub use address::without_credentials;
pub use assets::Stored;
pub use client::{Agent, Fetched};
pub use conformance::Report;
pub use following::{Following, Waited};
pub use options::{AgentOptions, ClientCertificate};
pub use worker::StopHandle;
