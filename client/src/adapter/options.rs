//! The options of an adapter.

use std::net::{Ipv4Addr, SocketAddr};
use std::time::Duration;

use mtconnect_assets::devices::Component;

use crate::shdr::USUAL_PORT;

/// Options for an [`Adapter`](crate::Adapter).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AdapterOptions {
    /// The address to listen on. The default is 127.0.0.1:7878, which only an agent on the same computer can reach.
    /// With the port 0, the system chooses a free one.
    pub address: SocketAddr,
    /// The heartbeat that agents are asked to keep. The default is 10 s.
    pub heartbeat: Duration,
    /// How many bytes may wait for one agent before it is disconnected. The default is 16 MiB.
    pub backlog: usize,
    /// The device, as the agent's device file has it. With it, an unknown key or a wrong kind of value is refused.
    pub device: Option<Component>,
}

impl Default for AdapterOptions {
    fn default() -> Self {
        Self {
            address: (Ipv4Addr::LOCALHOST, USUAL_PORT).into(),
            heartbeat: Duration::from_secs(10),
            backlog: 16 << 20,
            device: None,
        }
    }
}

mtconnect_runtime::setters!(AdapterOptions { address: SocketAddr, heartbeat: Duration, backlog: usize, device: impl Into<Option<Component>> });
