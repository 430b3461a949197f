//! Delivers the observations of each device once, and checks them against its currents.
//!
//! The sequences are the whole agent's, so those of one device have holes, and a lost sample leaves no trace in them.
//! Only a current can reveal it.

use std::collections::HashSet;

use mtconnect_assets::streams::{Observation, State};

use super::SAMPLE_DELAY;
use super::device::Run;
use super::subscriber::{Message, Subscriber, Task};
use crate::error::Cause;
use crate::follow::Event;
use crate::follow::document_events::{event_of, unreadable_events};
use crate::follow::reading::Observations;
use crate::follow::sequences::{Sequences, drop_before};

impl Subscriber {
    pub(super) fn run_of(&mut self, uuid: &str) -> Option<&mut Run> {
        self.devices.get_mut(uuid)?.run.as_mut()
    }

    fn read_observations(&mut self, message: &Message) -> Result<Observations, Cause> {
        let read = self.follower.reader.observations(&message.payload)?;
        match read
            .document
            .devices
            .iter()
            .find(|stream| stream.uuid != message.topic.uuid)
        {
            Some(other) => Err(Cause::Unexpected(format!(
                "it is about the device {}",
                other.uuid
            ))),
            None => Ok(read),
        }
    }

    pub(super) fn take_current(&mut self, message: &Message) -> Result<(), Cause> {
        let current = self.read_observations(message)?;
        let uuid = &message.topic.uuid;
        // An agent that restarts within a second keeps its `instanceId`. Only its sequences show the restart.
        let has_restarted = |run: &Run| {
            run.instance_id() != current.header.instance_id
                || (!message.is_retained && current.header.next < run.current.header.next)
        };
        if self
            .device(&message.topic)
            .run
            .as_ref()
            .is_some_and(has_restarted)
        {
            self.end_run(uuid);
        }
        let agents = self.agents_of(uuid, &current.header);
        if message.is_retained && agents.is_empty() && self.presence.knows_an_agent() {
            self.leave_out(uuid);
            return Ok(());
        }

        let is_wanted = self.subscription.device.as_ref().is_none_or(|wanted| {
            wanted == uuid
                || current
                    .document
                    .devices
                    .iter()
                    .any(|stream| stream.name == *wanted)
        });
        let heard_at = self.clock;
        let device = self.device(&message.topic);
        device.shelf.sent_on_connecting = None;
        let earlier = device.run.take();
        // After an outage no sample can bring what was missed, so there is nothing to wait for.
        let may_await_samples =
            !message.is_retained && earlier.as_ref().is_some_and(|run| run.outage.is_none());
        let run = device.run.insert(Run {
            current,
            is_wanted,
            agents,
            next: earlier.as_ref().map_or(0, |run| run.next),
            is_current_ahead: false,
            is_behind: earlier.as_ref().is_some_and(|run| run.is_behind),
            outage: earlier.as_ref().and_then(|run| run.outage.clone()),
            heard_at,
        });
        let is_older_than_samples = run.current.header.next < run.next;
        if !is_wanted {
            return Ok(());
        }
        self.note_current(uuid, message.is_retained);
        if earlier.is_none() {
            self.update_probe();
        }
        if is_older_than_samples {
            return Ok(());
        }
        let is_ahead = may_await_samples && !self.items_that_differ(uuid).is_empty();
        match self.run_of(uuid) {
            Some(run) if is_ahead => run.is_current_ahead = true,
            _ => self.tasks.push_back(Task::Compare(uuid.clone())),
        }
        Ok(())
    }

    pub(super) fn take_sample(&mut self, message: &Message) -> Result<(), Cause> {
        let Observations {
            header,
            mut document,
        } = self.read_observations(message)?;
        let (uuid, clock) = (&message.topic.uuid, self.clock);
        let Some(run) = self.run_of(uuid).filter(|run| run.is_wanted) else {
            return Ok(());
        };
        if run.instance_id() != header.instance_id {
            if !message.is_retained {
                self.fall_behind(uuid);
            }
            return Ok(());
        }
        // The state forgets all devices when a header has another `instanceId`, and here each agent has its own.
        document.header = None;
        drop_before(&mut document, run.next);
        let sequences = Sequences::of(&document, run.next);
        let end_of_current = run.current.header.next;
        // The broker retains only the last sample, so any between the current and that one are lost.
        let follows_a_hole = message.is_retained
            && sequences
                .sorted
                .first()
                .is_some_and(|first| *first > run.next.max(end_of_current));
        let completes_current = run.is_current_ahead && header.next >= end_of_current;
        run.is_current_ahead &= !completes_current;
        run.next = run.next.max(sequences.end());
        run.heard_at = clock;

        if follows_a_hole {
            self.fall_behind(uuid);
            if self.presence.has_been_cut_off {
                self.queue(Event::Gap);
            }
        }
        let in_sequence = document.in_sequence();
        let (earlier, later) = in_sequence
            .split_at(in_sequence.partition_point(|located| located.sequence < end_of_current));
        self.tasks
            .extend(earlier.iter().map(event_of).map(Task::Deliver));
        if completes_current {
            self.tasks.push_back(Task::Compare(uuid.clone()));
        }
        self.tasks
            .extend(later.iter().map(event_of).map(Task::Deliver));
        let unreadable = unreadable_events(&document, |_| true);
        if !unreadable.is_empty() {
            self.tasks.extend(unreadable.into_iter().map(Task::Deliver));
            self.tasks.push_back(Task::ApplySample(Box::new(document)));
        }
        Ok(())
    }

    /// Compares each current whose news no sample has brought in time.
    pub(super) fn compare_overdue_currents(&mut self) {
        for (uuid, device) in &mut self.devices {
            if let Some(run) = &mut device.run
                && run.is_current_ahead
                && self.clock - run.heard_at >= SAMPLE_DELAY
            {
                run.is_current_ahead = false;
                self.tasks.push_back(Task::Compare(uuid.clone()));
            }
        }
    }

    /// Delivers what a device's current has and the state lacks. That is a gap, unless the current is the first.
    pub(super) fn compare_with_current(&mut self, uuid: &str) {
        let differing = self.items_that_differ(uuid);
        let Some(device) = self.devices.get_mut(uuid) else {
            return;
        };
        let Some(run) = &mut device.run else { return };
        let is_first = run.next == 0;
        let mut events: Vec<Event> = Vec::new();
        if !is_first && !differing.is_empty() {
            events.push(Event::Gap);
            device.shelf.forget_confirmations();
        }
        let values = run.current.document.in_sequence();
        events.extend(
            values
                .iter()
                .filter(|located| differing.contains(&located.data_item_id))
                .map(event_of),
        );
        if is_first || !differing.is_empty() {
            let is_new =
                |sequence: Option<u64>| sequence.is_none_or(|sequence| sequence >= run.next);
            events.extend(unreadable_events(&run.current.document, is_new));
            run.next = run.next.max(run.current.header.next).max(1);
        } else if self.follower.options.heartbeat_events {
            events.push(Event::Heartbeat);
        }
        // These tasks go before the rest of a sample that is being delivered.
        self.tasks.push_front(Task::AdoptCurrent(uuid.to_owned()));
        for event in events.into_iter().rev() {
            self.tasks.push_front(Task::Deliver(event));
        }
    }

    /// Replaces a device's values with its current, which also shows the conditions and entries that are gone.
    pub(super) fn adopt_current(&mut self, uuid: &str) {
        let Some(device) = self.devices.get_mut(uuid) else {
            return;
        };
        let Some(run) = &mut device.run else { return };
        let state = &mut self.follower.tracker.state;
        state.remove_device(uuid);
        let header = run.current.document.header.take();
        state.apply(&run.current.document);
        run.current.document.header = header;
        run.is_behind = false;
        self.follower
            .freshness
            .insert(uuid.to_owned(), run.freshness());
        self.is_mirror_outdated |=
            device.shelf.check_against_current(run) || !device.shelf.is_in_order();
    }

    /// Records that observations of a device may have been missed.
    pub(super) fn fall_behind(&mut self, uuid: &str) {
        if let Some(run) = self.run_of(uuid).filter(|run| run.is_wanted) {
            run.is_behind = true;
            let freshness = run.freshness();
            self.follower.freshness.insert(uuid.to_owned(), freshness);
        }
    }

    /// Returns the ids of the data items for which a device's current shows something that the state lacks.
    fn items_that_differ(&self, uuid: &str) -> HashSet<String> {
        let Some(run) = self
            .devices
            .get(uuid)
            .and_then(|device| device.run.as_ref())
        else {
            return HashSet::new();
        };
        let stated = State::from(&run.current.document);
        let ids = stated
            .iter()
            .map(|(_, observation)| &observation.data_item_id);
        ids.filter(|id| shows_news(stated.all(uuid, id), self.state().all(uuid, id)))
            .cloned()
            .collect()
    }
}

/// Whether the observations that a current has for a data item show something that the `known` ones do not. A cleared
/// condition or a lost change of an entry may leave no later sequence, so those are compared too.
fn shows_news(stated: &[Observation], known: &[Observation]) -> bool {
    let last = |all: &[Observation]| all.iter().map(|observation| observation.sequence).max();
    let active = |all: &[Observation]| {
        all.iter()
            .filter(|observation| observation.value.is_active_condition())
            .count()
    };
    let have_same_entries = stated
        .iter()
        .zip(known)
        .all(|(stated, known)| stated.value.entries() == known.value.entries());
    let is_known = |condition: &Observation| {
        known
            .iter()
            .any(|other| other.sequence == condition.sequence)
    };
    last(stated) > last(known)
        || active(stated) != active(known)
        || !stated
            .iter()
            .filter(|observation| observation.value.is_active_condition())
            .all(is_known)
        || !have_same_entries
}
