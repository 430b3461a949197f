//! The client of an agent, which makes the connections to it or to its broker.

mod address;
mod asset_list;
mod assets;
#[cfg(feature = "tokio")]
mod async_agent;
#[cfg(feature = "mqtt")]
mod broker;
mod client;
mod conformance;
mod devices;
mod driver;
mod failure;
mod following;
mod options;
#[cfg(feature = "mqtt")]
mod retained;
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
#[cfg(feature = "mqtt")]
pub use retained::Retained;
pub use worker::StopHandle;
