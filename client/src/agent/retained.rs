//! Reads what a broker retains of its agents, once.

use std::collections::BTreeMap;
use std::time::Duration;

use mtconnect_assets::{AssetStore, devices, streams};

use super::client::Agent;
use super::driver::Driver;
use super::following::Waited;
use crate::error::{Cause, ClientError};
use crate::follow::{Event, FollowOptions, Freshness, MirrorStatus, Subscriber};
use crate::kind::Kind;

/// What a broker retains of its agents, after it has been checked as in following.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Retained {
    /// The document that the URL names. It is the assets, unless the URL ends with `/probe` or `/current`.
    pub named: Kind,
    /// The devices.
    pub probe: devices::Document,
    /// The present values. It has no header, since the devices may be of several agents.
    pub current: streams::Document,
    /// How far the values of each device can be trusted, by its uuid.
    pub freshness: BTreeMap<String, Freshness>,
    /// The assets, including removed ones. A tool that may be gone has that as an obstacle.
    pub assets: AssetStore,
    /// Whether the assets are those that the agents have.
    pub mirror_status: MirrorStatus,
    /// Why values are stale or missing: a text for each agent that is away, and for each message or observation that
    /// is absent or cannot be read.
    pub faults: Vec<String>,
    /// The warnings that following would give, such as that a message cannot be read.
    pub warnings: Vec<String>,
}

impl Agent {
    /// Whether the URL is that of an MQTT broker. Its agents can be [followed](Self::follow), and what it has
    /// [retained](Self::retained) can be read, but it takes no requests.
    pub fn is_behind_broker(&self) -> bool {
        self.transport.broker.is_some()
    }

    /// Subscribes to the broker, waits for its retained messages, and disconnects.
    ///
    /// # Errors
    ///
    /// Fails if the URL is not that of a broker, if the broker cannot be reached or refuses, or if it has no current
    /// of any device that is asked for.
    pub fn retained(&self) -> Result<Retained, ClientError> {
        let error = |cause: Cause| ClientError::new(self.url().to_owned(), cause);
        let named = match self.transport.address.request_path() {
            "" | "/assets" | "/asset" => Kind::Assets,
            "/probe" => Kind::Devices,
            "/current" => Kind::Streams,
            other => {
                return Err(error(Cause::Unusable(format!(
                    "a broker has /assets, /probe and /current, but no {other}"
                ))));
            }
        };
        let mut following = self.follow(FollowOptions::new().probe(true));
        let (mut faults, mut warnings): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
        loop {
            let Driver::Broker { subscriber, .. } = &following.driver else {
                return Err(error(Cause::Unusable(
                    "only a broker retains messages".to_owned(),
                )));
            };
            if subscriber.has_caught_up() {
                return Retained::of(subscriber, named, faults, warnings).map_err(error);
            }
            match following.next_timeout(Duration::from_millis(20)) {
                Waited::Event(Event::Disconnected(Cause::AgentAway(text))) => faults.push(text),
                Waited::Event(Event::Disconnected(cause)) => return Err(error(cause)),
                Waited::Event(Event::Warning(text)) => warnings.push(text),
                _ => {}
            }
        }
    }
}

impl Retained {
    fn of(
        subscriber: &Subscriber,
        named: Kind,
        mut faults: Vec<String>,
        mut warnings: Vec<String>,
    ) -> Result<Self, Cause> {
        let current = subscriber.present_values();
        if current.devices.is_empty() {
            let reason = subscriber.why_there_is_nothing();
            warnings.retain(|warning| *warning != reason);
            warnings.insert(0, reason);
            return Err(Cause::Unexpected(warnings.join("; ")));
        }
        faults.extend(subscriber.what_is_missing());
        let uuids = current.devices.iter().map(|device| &device.uuid);
        Ok(Self {
            named,
            probe: subscriber
                .probe()
                .cloned()
                .unwrap_or_else(devices::Document::new),
            freshness: uuids
                .map(|uuid| (uuid.clone(), subscriber.freshness(uuid)))
                .collect(),
            current,
            assets: subscriber.assets().clone(),
            mirror_status: subscriber.mirror_status().clone(),
            faults,
            warnings,
        })
    }
}
