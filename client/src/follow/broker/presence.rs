//! Knows which agents are there, and which devices are theirs.
//!
//! No topic or payload names the agent of a device. But an agent publishes its own current together with those of its
//! devices, and their headers agree.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use mtconnect_assets::devices::Availability;
use mtconnect_assets::streams::Value;

use super::device::Run;
use super::subscriber::{Message, Subscriber};
use crate::error::Cause;
use crate::follow::Event;
use crate::follow::reading::Header;

#[derive(Debug, Default)]
pub struct Presence {
    /// Whether each agent is available, by its uuid.
    agents: BTreeMap<String, bool>,
    /// The agents whose absence has been reported, each as the `agents` of its devices.
    reported_away: BTreeSet<Vec<String>>,
    /// Whether `Connected` has been given since the connection to the broker was made.
    is_connected: bool,
    /// Whether the connection has broken while a device was being followed.
    pub has_been_cut_off: bool,
    has_seen_entity_sink: bool,
    /// The time since which the broker has had nothing to follow, until that is reported as a failure.
    empty_since: Option<Duration>,
}

impl Presence {
    pub fn knows_an_agent(&self) -> bool {
        !self.agents.is_empty()
    }
}

impl Subscriber {
    pub(super) fn take_availability(&mut self, message: &Message) -> Result<(), Cause> {
        let word = Value::from(String::from_utf8_lossy(&message.payload).trim());
        let is_available = word == Value::from(Availability::Available);
        if !is_available && !word.is_unavailable() {
            return Err(Cause::Unexpected(
                "it is no word for an availability".to_owned(),
            ));
        }
        let uuid = &message.topic.uuid;
        self.presence.agents.insert(uuid.clone(), is_available);
        if !is_available {
            self.lose_agent(&not_available(uuid), |run| run.agents.contains(uuid));
        }
        // The entity sink does not mark its agent's uuid.
        if !message.topic.is_of_agent && !self.devices.contains_key(uuid) {
            self.notice_entity_sink();
        }
        Ok(())
    }

    /// Returns the agents that a device with a current of this header may belong to.
    pub(super) fn agents_of(&self, uuid: &str, header: &Header) -> Vec<String> {
        let is_agent = |uuid: &str| {
            self.presence.agents.contains_key(uuid)
                || self.devices.get(uuid).is_some_and(|device| device.is_agent)
        };
        if is_agent(uuid) {
            return vec![uuid.to_owned()];
        }
        let run_of = |uuid: &str| self.devices.get(uuid)?.run.as_ref();
        let agents_whose = |fits: &dyn Fn(Option<&Run>) -> bool| -> Vec<String> {
            let all: BTreeSet<&String> = self
                .devices
                .keys()
                .chain(self.presence.agents.keys())
                .collect();
            all.into_iter()
                .filter(|agent| is_agent(agent) && fits(run_of(agent)))
                .cloned()
                .collect()
        };
        let is_same_run = |run: &Run| run.instance_id() == header.instance_id;
        // Agents that start in the same second have the same `instanceId`, but hardly the same sequence.
        let from_best_evidence: [Vec<String>; 4] = [
            agents_whose(&|run| {
                run.is_some_and(|run| is_same_run(run) && run.current.header.next == header.next)
            }),
            run_of(uuid)
                .map(|run| run.agents.clone())
                .unwrap_or_default(),
            agents_whose(&|run| run.is_some_and(is_same_run)),
            agents_whose(&|run| run.is_none()),
        ];
        from_best_evidence
            .into_iter()
            .find(|agents| !agents.is_empty())
            .unwrap_or_default()
    }

    /// Handles the news that a current of a device has come. A live one shows that its agent is there, even against
    /// the availability topic, since the will of a broken connection may follow the start of the next.
    pub(super) fn note_current(&mut self, uuid: &str, is_retained: bool) {
        let agents = self
            .run_of(uuid)
            .map(|run| run.agents.clone())
            .unwrap_or_default();
        let absent = agents
            .iter()
            .find(|agent| self.presence.agents.get(*agent) != Some(&true));
        let outage: Option<String> = match absent {
            _ if !is_retained => None,
            Some(agent) => Some(not_available(agent)),
            None if agents.is_empty() => Some(format!(
                "no availability topic shows that the agent of {uuid} is there"
            )),
            None => None,
        };
        match &outage {
            Some(reason) => self.report_away(agents, reason),
            None => {
                let was_away = self.presence.reported_away.remove(&agents);
                if !std::mem::replace(&mut self.presence.is_connected, true) || was_away {
                    self.queue(Event::Connected);
                }
            }
        }
        self.presence.empty_since = None;
        self.set_outage(uuid, outage);
    }

    fn set_outage(&mut self, uuid: &str, outage: Option<String>) {
        let Some(device) = self.devices.get_mut(uuid) else {
            return;
        };
        let Some(run) = &mut device.run else { return };
        if outage.is_some() {
            device.shelf.forget_confirmations();
        }
        self.is_mirror_outdated |= run.outage != outage || run.next == 0;
        run.outage = outage;
        self.follower
            .freshness
            .insert(uuid.to_owned(), run.freshness());
    }

    fn report_away(&mut self, agents: Vec<String>, reason: &str) {
        if self.presence.reported_away.insert(agents) {
            self.queue(Event::Disconnected(Cause::AgentAway(format!(
                "{reason}, so its values are stale"
            ))));
        }
    }

    /// Returns the uuid and the agents of each followed device whose run fits.
    fn followed(&self, fits: impl Fn(&Run) -> bool) -> Vec<(String, Vec<String>)> {
        let runs = self
            .devices
            .iter()
            .filter_map(|(uuid, device)| Some((uuid, device.wanted_run()?)));
        runs.filter(|(_, run)| fits(run))
            .map(|(uuid, run)| (uuid.clone(), run.agents.clone()))
            .collect()
    }

    fn lose_agent(&mut self, reason: &str, is_affected: impl Fn(&Run) -> bool) {
        for (uuid, agents) in self.followed(is_affected) {
            self.set_outage(&uuid, Some(reason.to_owned()));
            self.report_away(agents, reason);
        }
    }

    pub(super) fn lose_broker(&mut self, cause: Cause) {
        let followed = self.followed(|_| true);
        self.presence = Presence {
            has_been_cut_off: !followed.is_empty(),
            ..Presence::default()
        };
        for (uuid, _) in followed {
            self.set_outage(
                &uuid,
                Some("the connection to the broker has broken".to_owned()),
            );
        }
        self.queue(Event::Disconnected(cause));
    }

    /// Reports each device that has gone silent. A broker that restarts sends no will for an agent that has died.
    pub(super) fn check_for_silence(&mut self) {
        let (clock, silence) = (self.clock, self.subscription.silence);
        let is_silent = |run: &Run| run.outage.is_none() && clock - run.heard_at > silence;
        for (uuid, agents) in self.followed(is_silent) {
            let reason =
                format!("the agent of {uuid} has published nothing about it for {silence:?}");
            self.set_outage(&uuid, Some(reason.clone()));
            self.report_away(agents, &reason);
        }
        if self
            .presence
            .empty_since
            .take_if(|since| clock - *since > silence)
            .is_some()
        {
            self.report_emptiness();
        }
    }

    /// Ends the run that a device is in, for all devices of its agent.
    pub(super) fn end_run(&mut self, uuid: &str) {
        let Some(ended) = self
            .devices
            .get(uuid)
            .and_then(|device| device.run.as_ref())
        else {
            return;
        };
        let shares_run = |run: &Run| run.is_shared_with(ended);
        let of_run = self
            .devices
            .iter()
            .filter(|(_, device)| device.run.as_ref().is_some_and(shares_run));
        let uuids: Vec<String> = of_run.map(|(uuid, _)| uuid.clone()).collect();
        let mut was_followed = false;
        for uuid in uuids {
            if let Some(device) = self.devices.get_mut(&uuid)
                && let Some(run) = device.run.take()
            {
                device.shelf.end_run(run.instance_id());
                was_followed |= run.is_wanted;
            }
            self.follower.tracker.state.remove_device(&uuid);
            self.follower.freshness.remove(&uuid);
        }
        if was_followed {
            self.follower.probe.document = None;
            self.is_mirror_outdated = true;
            self.queue(Event::Restart);
        }
    }

    /// Forgets a device whose retained messages are of a run that no agent is in.
    pub(super) fn leave_out(&mut self, uuid: &str) {
        self.devices.remove(uuid);
        if self.subscription.device.is_none() {
            self.warn(&format!("the device {uuid} is left out, since its messages are from an earlier run of an agent"));
        }
    }

    /// Warns if the retained messages have shown nothing to follow. An agent may still come.
    pub(super) fn check_for_agents(&mut self) {
        let has_heard = self.presence.is_connected || !self.presence.reported_away.is_empty();
        if has_heard {
            return;
        }
        if self.presence.has_seen_entity_sink {
            return self.report_emptiness();
        }
        self.presence.empty_since = Some(self.clock);
        self.warn(&self.why_there_is_nothing());
    }

    pub(super) fn notice_entity_sink(&mut self) {
        self.presence.has_seen_entity_sink = true;
        if self.presence.empty_since.take().is_some() {
            self.report_emptiness();
        }
    }

    fn report_emptiness(&mut self) {
        self.queue(Event::Disconnected(Cause::Unexpected(
            self.why_there_is_nothing(),
        )));
    }

    /// Explains why no device is being followed.
    pub(crate) fn why_there_is_nothing(&self) -> String {
        let filter = self.subscription.filter();
        let running: Vec<&str> = self
            .devices
            .iter()
            .filter(|(_, device)| device.run.is_some() && !device.is_agent)
            .map(|(uuid, _)| uuid.as_str())
            .collect();
        let has_probes = self.devices.values().any(|device| device.probe.is_some());
        match &self.subscription.device {
            Some(wanted) if !running.is_empty() && self.followed(|_| true).is_empty() => {
                format!(
                    "no agent on the broker has the device {wanted}; they have {}",
                    running.join(", ")
                )
            }
            _ if self.presence.has_been_cut_off => {
                "the broker answers again, but no agent has published to it yet".to_owned()
            }
            _ if has_probes => format!(
                "an agent has published a probe on {filter}, but no current that can be used; an asset with `#` or `+` in its id has that effect"
            ),
            _ if self.presence.has_seen_entity_sink => format!(
                "the topics on {filter} are those of the sink MqttEntitySink, which is not covered; give the agent the sink MqttService"
            ),
            _ => format!(
                "no agent has published a current on {filter}; check the prefix, and that the agent has the sink MqttService"
            ),
        }
    }
}

fn not_available(agent: &str) -> String {
    format!("the agent {agent} is not available")
}
