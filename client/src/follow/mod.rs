//! Following an agent, as a state machine without any I/O.
//!
//! The `follower` decides what to ask next. It has five parts, each with its own state:
//!
//! - `tracker` knows which observations have been delivered, and keeps the present values.
//! - `mode` chooses among streaming, polling samples and polling the current.
//! - `sampling` fits each request for a sample to the agent.
//! - `mirror` keeps the assets.
//! - `probe` keeps the description of the devices.
//!
//! `broker` fills the same state, mirror and probe from the messages of an MQTT broker.

#[cfg(feature = "mqtt")]
mod broker;
mod checkpoint;
mod document_events;
mod event;
mod exchange;
mod follower;
mod freshness;
mod mirror;
mod mode;
mod options;
mod probe;
mod reading;
mod repair;
mod sampling;
mod sequences;
mod setback;
mod tracker;

#[cfg(feature = "mqtt")]
pub use broker::{Subscriber, Subscription};
pub use checkpoint::Checkpoint;
pub use event::{AssetChange, Event, Observed, Step};
pub use follower::Follower;
pub use freshness::Freshness;
pub use mirror::MirrorStatus;
pub use mode::Mode;
pub use options::FollowOptions;
