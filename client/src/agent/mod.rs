//! The client of an agent, which makes the HTTP connections.

mod address;
mod asset_list;
mod assets;
#[cfg(feature = "tokio")]
mod async_agent;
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
#[cfg(feature = "tokio")]
pub use async_agent::{AsyncAgent, AsyncFollowing};
pub use client::{Agent, Fetched};
pub use conformance::Report;
pub use following::{Following, Waited};
pub use options::{AgentOptions, ClientCertificate};
pub use worker::StopHandle;
