//! The blocking client. Nothing else opens a connection.

mod address;
mod assets;
mod client;
mod conformance;
mod failure;
mod following;
mod options;
mod transport;

pub use address::without_credentials;
pub use assets::Stored;
pub use client::Agent;
pub use conformance::Report;
pub use following::Following;
pub use options::AgentOptions;
