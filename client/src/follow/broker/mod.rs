//! Following agents through an MQTT broker, as a state machine without any I/O.
//!
//! An agent publishes a probe, a current and samples for each device, and each asset alone. The broker retains the
//! last message of every topic for ever, so a message does not show that its content still holds.
//!
//! - `subscriber` takes the input, and gives the events in order.
//! - `topic` tells what a message is about.
//! - `device` is what is known of one device.
//! - `observations` delivers samples, and checks them against each current.
//! - `presence` knows which agents are there, and which devices are theirs.
//! - `shelf` keeps the assets of one device, and checks them against its asset count.
//! - `inventory` joins the shelves into the mirror.
//! - `snapshot` writes the present values as one current.

mod device;
mod inventory;
mod observations;
mod presence;
mod shelf;
mod snapshot;
mod subscriber;
mod topic;

use std::time::Duration;

pub use subscriber::Subscriber;
pub use topic::Subscription;

/// How long a sample may trail a current or an asset with the same news. The reference agent sends samples 500 ms
/// apart, so a disagreement within this time is no fault.
const SAMPLE_DELAY: Duration = Duration::from_secs(2);
