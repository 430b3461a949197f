//! Delivers each observation once and in order, and keeps the present values.
//!
//! The tracker continues from what it has really received. It trusts a header's `nextSequence` only
//! where no observation can be hidden before it.

use std::collections::{HashSet, VecDeque};

use mtconnect_assets::streams::{Document, Observation, State};

use super::checkpoint::Checkpoint;
use super::document_events::{event_of, into_events, unreadable_events};
use super::event::Event;
use super::reading::{Header, Observations};
use super::sequences::{Sequences, drop_before};
use crate::request::DEFAULT_COUNT;

/// The number of requests in a row that may lack a sequence. After that, the agent is assumed not
/// to have it.
const MOST_RETRIES: u32 = 2;

/// How far the agent has been followed since it last started.
#[derive(Debug, Clone)]
pub struct Cursor {
    /// The first sequence that has not been delivered.
    pub next: u64,
    /// The header of the last reply.
    pub header: Header,
    /// Whether gaps in the sequences are expected, because the replies leave out other devices.
    pub is_filtered: bool,
}

/// How a current relates to the cursor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Relation {
    /// There is no cursor yet.
    Start,
    Restart,
    /// The cursor's sequence has left the agent's buffer.
    Overrun,
    /// Samples can continue from the cursor.
    Resumable,
}

/// The outcome of handling a sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Progress {
    CaughtUp,
    /// The agent has more observations.
    Backlog,
    /// The sample lacks something that a new request may bring.
    AskAgain,
    /// The agent says that it has more observations, but has sent none.
    Stuck,
    /// The sample cannot be used until a current has shown what has happened.
    NeedsCurrent,
    /// The device model has changed, perhaps after the stream was opened. The reference agent then
    /// leaves the changed device out of that stream, so the sample is not used.
    StreamOutdated,
}

/// How a sample was requested.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    pub count: u64,
    /// Whether the sample is the first answer to the request, and not a later part of a stream.
    pub is_first: bool,
    pub is_stream: bool,
}

#[derive(Debug, Default)]
pub struct Tracker {
    /// The present values, as of the last event that has been delivered.
    pub state: State,
    /// The state once all queued observations have been delivered, if applying each of them would not give it.
    /// A current, for one, also shows which conditions have been cleared.
    final_state: Option<State>,
    /// The number of events of observations that are still in the queue.
    queued: usize,
    pub cursor: Option<Cursor>,
    is_filtered_by_request: bool,
    /// Whether the device model has changed, so that the state may have data items that no longer
    /// exist.
    pub is_state_outdated: bool,
    /// The sequence at which the state was taken from a current. The state has all earlier ones
    /// already.
    state_from: u64,
    /// The number of requests in a row that have lacked a sequence.
    retries: u32,
    /// The greatest number of observations that one sample has had.
    largest_sample: u64,
    /// The values of the last current, while the current is being polled.
    polled: Option<HashSet<String>>,
}

impl Tracker {
    pub fn new(is_filtered_by_request: bool) -> Self {
        Self {
            is_filtered_by_request,
            ..Self::default()
        }
    }

    /// Brings the state up to an event that is about to be delivered.
    pub fn deliver(&mut self, event: &Event) {
        match event {
            Event::Observation(observed) => {
                // The state may be from a current that is later than this observation.
                if self.final_state.is_some() || observed.sequence >= self.state_from {
                    self.state
                        .observe(&observed.device_uuid, observed.observation.clone());
                }
            }
            Event::Unreadable(_) => {}
            Event::Restart => return self.state = State::new(),
            _ => return,
        }
        self.queued -= 1;
        self.settle();
    }

    fn queue(&mut self, event: Event, events: &mut VecDeque<Event>) {
        self.queued += 1;
        events.push_back(event);
    }

    /// Takes the final state, if no queued observation is left.
    fn settle(&mut self) {
        if self.queued == 0
            && let Some(state) = self.final_state.take()
        {
            self.state = state;
        }
    }

    /// Continues where an earlier follower stopped. `header` is that of the first current, which is then handled
    /// as if the agent had just come back.
    pub fn resume(&mut self, checkpoint: Checkpoint, header: &Header) {
        let next = checkpoint.next_sequence.max(1);
        let header = Header {
            instance_id: checkpoint.instance_id.to_string(),
            last: next - 1,
            ..header.clone()
        };
        self.cursor = Some(Cursor {
            next,
            header,
            is_filtered: self.is_filtered_by_request,
        });
        self.is_state_outdated = true;
    }

    /// The place to resume from, given the `events` that have not been delivered. There is none in the middle
    /// of a current's values, since the observations between those have been passed over.
    pub fn checkpoint(&self, events: &VecDeque<Event>) -> Option<Checkpoint> {
        let cursor = self.cursor.as_ref()?;
        if self.final_state.is_some() {
            return None;
        }
        let mut next_sequence = cursor.next;
        for event in events {
            match event {
                Event::Gap | Event::Restart => return None,
                Event::Observation(observed) => {
                    next_sequence = observed.sequence;
                    break;
                }
                _ => {}
            }
        }
        Some(Checkpoint {
            instance_id: cursor.header.instance_id.parse().ok()?,
            next_sequence,
        })
    }

    pub fn is_in_run(&self, instance_id: u64) -> bool {
        self.cursor
            .as_ref()
            .is_some_and(|cursor| cursor.header.instance_id == instance_id.to_string())
    }

    pub fn relation(&self, header: &Header) -> Relation {
        match &self.cursor {
            None => Relation::Start,
            // An agent that restarts within a second keeps its `instanceId`. Only its sequences
            // show the restart.
            Some(cursor)
                if header.instance_id != cursor.header.instance_id
                    || header.last < cursor.header.last =>
            {
                Relation::Restart
            }
            Some(cursor) if header.first > cursor.next => Relation::Overrun,
            Some(_) => Relation::Resumable,
        }
    }

    /// Handles a current. Unless `is_polled` is set, its values are delivered only if samples
    /// cannot bring them.
    pub fn take_current(
        &mut self,
        current: Observations,
        is_polled: bool,
        events: &mut VecDeque<Event>,
    ) {
        let relation = self.relation(&current.header);
        let mut cursor = match self.cursor.take() {
            Some(cursor) if relation != Relation::Restart => cursor,
            old => {
                events.extend(old.map(|_| Event::Restart));
                // The old values stay until the restart has been delivered.
                *self = Self {
                    state: std::mem::take(&mut self.state),
                    ..Self::new(self.is_filtered_by_request)
                };
                Cursor {
                    next: 0,
                    header: current.header.clone(),
                    is_filtered: self.is_filtered_by_request,
                }
            }
        };
        self.note_header(&mut cursor, &current.header, events);
        if relation != Relation::Resumable || is_polled {
            self.jump(&mut cursor, &current, relation, events);
        } else if self.is_state_outdated {
            self.replace_state(&current);
        }
        self.cursor = Some(cursor);
        self.settle();
    }

    fn note_header(&mut self, cursor: &mut Cursor, header: &Header, events: &mut VecDeque<Event>) {
        if has_model_changed(&cursor.header, header) {
            events.push_back(Event::ModelChanged);
            self.is_state_outdated = true;
        }
        cursor.header = header.clone();
    }

    fn replace_state(&mut self, current: &Observations) {
        self.final_state = Some(State::from(&current.document));
        self.state_from = current.header.next;
        self.is_state_outdated = false;
    }

    /// Moves the cursor to the end of a current, and delivers the values that are new.
    fn jump(
        &mut self,
        cursor: &mut Cursor,
        current: &Observations,
        relation: Relation,
        events: &mut VecDeque<Event>,
    ) {
        let new_sequences = Sequences::of(&current.document, cursor.next);
        self.replace_state(current);
        let end = current
            .header
            .next
            .max(new_sequences.end())
            .max(cursor.next)
            .max(1);
        let is_first_of_run = matches!(relation, Relation::Start | Relation::Restart);
        let mut has_missed = !is_first_of_run && new_sequences.count() < end - cursor.next;
        if cursor.is_filtered && new_sequences.count() == 0 {
            // The missing sequences belong to other devices, unless one of them cleared a
            // condition. That leaves no trace in a current while another condition is active.
            let active_before = active_conditions(&self.state);
            has_missed &= match relation {
                Relation::Overrun => !active_before.is_empty(),
                _ => Some(active_before) != self.final_state.as_ref().map(active_conditions),
            };
        }
        if has_missed {
            events.push_back(Event::Gap);
        }

        // An agent without a buffer may not number its observations, so the values are compared too.
        let mut values: HashSet<String> = HashSet::new();
        for located in current.document.in_sequence() {
            let value = value_key(&located.device.uuid, located.observation);
            let has_changed = self
                .polled
                .as_ref()
                .is_some_and(|polled| !polled.contains(&value));
            if located.sequence >= cursor.next || has_changed {
                self.queue(event_of(&located), events);
            }
            values.insert(value);
        }
        self.polled = Some(values);
        let is_new = |sequence: Option<u64>| {
            sequence.map_or(is_first_of_run || has_missed, |sequence| {
                sequence >= cursor.next
            })
        };
        for event in unreadable_events(&current.document, is_new) {
            self.queue(event, events);
        }
        cursor.next = end;
    }

    pub fn take_sample(
        &mut self,
        sample: Observations,
        origin: Origin,
        events: &mut VecDeque<Event>,
    ) -> Progress {
        let relation = self.relation(&sample.header);
        let Some(mut cursor) = self.cursor.clone() else {
            return Progress::NeedsCurrent;
        };
        let sequences = Sequences::of(&sample.document, cursor.next);
        // Some agents answer from their oldest observation, in a case where the reference agent
        // refuses.
        let has_skipped =
            relation == Relation::Overrun && sequences.sorted.first() != Some(&cursor.next);
        if relation == Relation::Restart || has_skipped {
            return Progress::NeedsCurrent;
        }
        if origin.is_stream && has_model_changed(&cursor.header, &sample.header) {
            return Progress::StreamOutdated;
        }
        self.note_header(&mut cursor, &sample.header, events);
        let progress = if self.must_ask_again(&mut cursor, &sequences, origin, events) {
            Progress::AskAgain
        } else {
            self.advance(&mut cursor, sample.document, &sequences, origin, events)
        };
        self.cursor = Some(cursor);
        progress
    }

    /// Whether a sequence is missing that a new request may bring.
    fn must_ask_again(
        &mut self,
        cursor: &mut Cursor,
        sequences: &Sequences,
        origin: Origin,
        events: &mut VecDeque<Event>,
    ) -> bool {
        let end = if sequences.sorted.is_empty() {
            cursor.header.next
        } else {
            sequences.end()
        };
        if cursor.is_filtered || sequences.count() >= end.saturating_sub(cursor.next) {
            self.retries = 0;
            return false;
        }
        self.retries += u32::from(origin.is_first);
        if self.retries < MOST_RETRIES {
            return true;
        }
        cursor.is_filtered = true;
        events.push_back(Event::Warning(format!(
            "the agent leaves out sequences from {} on, also when asked again; they are taken to be filtered out",
            cursor.next
        )));
        false
    }

    /// Delivers the new observations in a sample, and moves the cursor past them.
    fn advance(
        &mut self,
        cursor: &mut Cursor,
        mut document: Document,
        sequences: &Sequences,
        origin: Origin,
        events: &mut VecDeque<Event>,
    ) -> Progress {
        let before = cursor.next;
        let header = &cursor.header;
        let size = document.observations().count() as u64;
        // Some agents report the end of their buffer as `nextSequence`, even if `count` has cut the
        // sample short. If only a filter can explain the difference, an open stream stays open.
        let may_be_cut = size >= origin.count.min(self.largest_sample.max(DEFAULT_COUNT));
        self.largest_sample = self.largest_sample.max(size);
        let has_all = sequences.count() == header.next.saturating_sub(before);
        let believes_header = has_all
            || sequences.sorted.is_empty()
            || (cursor.is_filtered && origin.is_stream && !may_be_cut);
        let stated = if believes_header { header.next } else { 0 };
        cursor.next = before.max(sequences.end()).max(stated);
        if cursor.next == before {
            return if header.last >= before {
                Progress::Stuck
            } else {
                Progress::CaughtUp
            };
        }

        self.polled = None;
        drop_before(&mut document, before);
        let unreadable = unreadable_events(&document, |_| true);
        if !unreadable.is_empty() {
            // Only a whole document can tell the state which device an unreadable observation is of.
            let mut news = document.clone();
            drop_before(&mut news, self.state_from);
            let mut state = self.state.clone();
            state.apply(&news);
            self.final_state = Some(state);
        }
        for event in into_events(document).chain(unreadable) {
            self.queue(event, events);
        }

        let is_short_of_header = header.next > cursor.next;
        if is_short_of_header && (may_be_cut || !cursor.is_filtered) {
            Progress::AskAgain
        } else if header.last >= cursor.next && !is_short_of_header {
            Progress::Backlog
        } else {
            Progress::CaughtUp
        }
    }
}

fn has_model_changed(old: &Header, new: &Header) -> bool {
    old.model_change_time
        .zip(new.model_change_time)
        .is_some_and(|(old, new)| old != new)
}

/// Returns a text that is equal for two observations if they give the same data item the same
/// value.
fn value_key(device_uuid: &str, observation: &Observation) -> String {
    let Observation {
        data_item_id,
        native_code,
        value,
        ..
    } = observation;
    format!("{device_uuid}|{data_item_id}|{native_code:?}|{value}")
}

fn active_conditions(state: &State) -> HashSet<String> {
    state
        .active_conditions()
        .map(|(uuid, condition)| value_key(uuid, condition))
        .collect()
}
