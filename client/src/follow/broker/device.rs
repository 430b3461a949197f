//! What a subscriber knows of one device.

use std::time::Duration;

use mtconnect_assets::Timestamp;
use mtconnect_assets::devices::Component;

use super::shelf::Shelf;
use crate::follow::freshness::Freshness;
use crate::follow::reading::Observations;

#[derive(Debug, Default)]
pub struct Device {
    pub probe: Option<Component>,
    pub is_agent: bool,
    /// This is `None` until a current has come, and again after a restart.
    pub run: Option<Run>,
    pub shelf: Shelf,
}

/// The life of a device in one run of its agent.
#[derive(Debug)]
pub struct Run {
    /// The last current that has come.
    pub current: Observations,
    /// Whether the device is one that the subscription asks for.
    pub is_wanted: bool,
    /// The uuids of the agents that the device may belong to. There is more than one only if they cannot be told
    /// apart.
    pub agents: Vec<String>,
    /// The first sequence that has not been delivered.
    pub next: u64,
    /// Whether the current has news that no sample has brought yet. It is compared once the samples have had their
    /// chance.
    pub is_current_ahead: bool,
    /// Whether observations since the current may be missing.
    pub is_behind: bool,
    /// The reason why the values are stale, while they are.
    pub outage: Option<String>,
    /// The time of the last current or sample, by the subscriber's clock.
    pub heard_at: Duration,
}

impl Run {
    pub fn instance_id(&self) -> &str {
        &self.current.header.instance_id
    }

    /// The time of the current by its agent's clock, which is in whole seconds.
    pub fn current_time(&self) -> Option<Timestamp> {
        Some(self.current.document.header.as_ref()?.creation_time)
    }

    /// Whether two devices are of the same run of the same agent.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        self.instance_id() == other.instance_id() && self.agents == other.agents
    }

    pub fn freshness(&self) -> Freshness {
        match (&self.outage, self.is_behind) {
            (Some(_), _) => Freshness::Stale,
            (None, true) => Freshness::Behind,
            (None, false) => Freshness::Live,
        }
    }
}

impl Device {
    /// The device's run, if the subscription asks for the device.
    pub fn wanted_run(&self) -> Option<&Run> {
        self.run.as_ref().filter(|run| run.is_wanted)
    }
}
