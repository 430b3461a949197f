//! The topics of the reference agent's sink `MqttService`.

use std::time::Duration;

/// The first level of every topic, unless the agent's settings name another.
const USUAL_PREFIX: &str = "MTConnect";

/// What the agent puts before its own uuid in a topic.
const AGENT_MARK: &str = "Agent_";

/// What to follow on a broker.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subscription {
    /// The levels that all topics start with. The default is `MTConnect`. That level may also follow the prefix.
    pub prefix: String,
    /// The uuid or the name of the one device to follow. The default is all devices of all agents.
    pub device: Option<String>,
    /// How long a device may go without a message before its agent counts as away. The default is 30 s, in which the
    /// reference agent sends three currents.
    pub silence: Duration,
}

impl Default for Subscription {
    fn default() -> Self {
        Self {
            prefix: USUAL_PREFIX.to_owned(),
            device: None,
            silence: Duration::from_secs(30),
        }
    }
}

mtconnect_runtime::setters!(Subscription {
    prefix: impl Into<String>,
    device: impl Into<Option<String>>,
    silence: Duration
});

impl Subscription {
    /// The topic filter to subscribe to.
    pub fn filter(&self) -> String {
        format!("{}/#", self.prefix.trim_end_matches('/'))
    }

    /// Tells what a topic is about. It is `None` for a topic that is not an agent's.
    pub(super) fn parse(&self, topic: &str) -> Option<Topic> {
        let rest = topic
            .strip_prefix(self.prefix.trim_end_matches('/'))?
            .strip_prefix('/')?;
        let rest = rest
            .strip_prefix(USUAL_PREFIX)
            .and_then(|rest| rest.strip_prefix('/'))
            .unwrap_or(rest);
        let (subject, device) = match rest.split_once('/')? {
            ("Probe", rest) => match rest.strip_suffix("/Availability") {
                Some(agent) => (Subject::Availability, agent),
                None => (Subject::Probe, rest),
            },
            ("Asset", rest) => {
                // An asset's id may have slashes of its own.
                let (device, id) = rest.split_once('/')?;
                (Subject::Asset(id.to_owned()), device)
            }
            ("Current", device) => (Subject::Current, device),
            ("Sample", device) => (Subject::Sample, device),
            ("Devices", rest) => (Subject::OfEntitySink, rest.split_once("/Observations/")?.0),
            _ => return None,
        };
        let agent = device.strip_prefix(AGENT_MARK);
        Some(Topic {
            name: topic.to_owned(),
            subject,
            uuid: agent.unwrap_or(device).to_owned(),
            is_of_agent: agent.is_some(),
        })
    }
}

/// What a message holds. The variants are in the order in which retained messages are handled.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    OfEntitySink,
    Availability,
    Probe,
    /// The asset with this id.
    Asset(String),
    Current,
    Sample,
}

#[derive(Debug, Clone)]
pub struct Topic {
    pub name: String,
    pub subject: Subject,
    /// The uuid of the device.
    pub uuid: String,
    /// Whether the device is the one that describes an agent.
    pub is_of_agent: bool,
}
