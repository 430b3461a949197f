//! The state machine: a current, then the assets, then samples for ever.

use std::collections::VecDeque;
use std::time::Duration;

use mtconnect_assets::errors::ErrorCode;
use mtconnect_assets::streams::{self, State};
use mtconnect_assets::{AssetStore, CuttingTool, Document};

use super::event::{Event, Observed, Step};
use super::mirror::Mirror;
use super::options::FollowOptions;
use crate::error::Cause;
use crate::kind::Kind;
use crate::reply::Reply;
use crate::request::{Request, count_for};

/// After so many streams in a row that gave no part, something on the way is taken to hold them back.
const MOST_MUTE_STREAMS: u32 = 2;

/// Keeps a poll with no interval from spinning.
const SHORTEST_POLL: Duration = Duration::from_millis(10);

#[derive(Debug, Clone, Copy, PartialEq)]
enum Purpose {
    Current,
    Assets,
    Stream,
    Poll,
}

/// How far a run of the agent has been followed.
#[derive(Debug, Clone, Copy)]
struct Cursor {
    instance_id: u64,
    /// The first sequence that has not been delivered.
    next: u64,
    buffer_size: u64,
}

/// Follows an agent without doing any I/O: it says what to do, and is told what came of it.
///
/// Call [`step`](Self::step) for ever, and do what each [`Step`] says.
/// [`Agent::follow`](crate::Agent::follow) does so with blocking calls, and `examples/follow-async.rs`
/// with tokio and reqwest.
#[derive(Debug)]
pub struct Follower {
    options: FollowOptions,
    state: State,
    mirror: Mirror,
    cursor: Option<Cursor>,
    needs_current: bool,
    /// The request that is under way, and its reply once that has begun.
    exchange: Option<(Purpose, Option<Reply>)>,
    events: VecDeque<Event>,
    pause: Option<Duration>,
    is_connected: bool,
    /// Failures and resynchronisations since the last sample.
    setbacks: u32,
    mute_streams: u32,
    /// How many documents it has taken.
    pub(crate) documents: u64,
}

fn header_of(document: &streams::Document) -> Result<&streams::Header, Cause> {
    let missing = || {
        Cause::Unexpected("the reply has no readable header, so it cannot be followed".to_owned())
    };
    document.header.as_ref().ok_or_else(missing)
}

impl Follower {
    /// One that has not asked anything yet.
    pub fn new(options: FollowOptions) -> Self {
        Self {
            options,
            state: State::new(),
            mirror: Mirror::new(),
            cursor: None,
            needs_current: true,
            exchange: None,
            events: VecDeque::new(),
            pause: None,
            is_connected: false,
            setbacks: 0,
            mute_streams: 0,
            documents: 0,
        }
    }

    /// The present values. They include all of the last document, whose events may still be to come.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The mirror of the agent's assets, removed ones included.
    pub fn assets(&self) -> &AssetStore {
        &self.mirror.store
    }

    /// The mirror's tools that are not removed, each with what its archetype adds.
    pub fn tools(&self) -> Vec<CuttingTool> {
        self.assets().resolved_tools()
    }

    /// What to do next.
    pub fn step(&mut self) -> Step {
        loop {
            if let Some(event) = self.events.pop_front() {
                return Step::Event(event);
            } else if let Some(pause) = self.pause.take() {
                return Step::Wait(pause);
            }
            let Some((purpose, Some(reply))) = &mut self.exchange else {
                let (purpose, request) = self.next_request();
                self.exchange = Some((purpose, None));
                return Step::Get(request);
            };
            let purpose = *purpose;
            let is_stream = reply.is_stream();
            let kind = if purpose == Purpose::Assets {
                Kind::Assets
            } else {
                Kind::Streams
            };
            let outcome = match reply.next_document(Some(kind)) {
                Ok(Some(bytes)) => self.take(purpose, is_stream, &bytes),
                Ok(None) if reply.is_closed() => {
                    self.exchange = None;
                    self.pause = Some(self.options.interval.max(SHORTEST_POLL));
                    Ok(())
                }
                Ok(None) if reply.has_ended => Err(Cause::Connection(
                    "the agent has closed the stream".to_owned(),
                )),
                Ok(None) => return Step::Read,
                Err(cause) => Err(cause),
            };
            outcome.unwrap_or_else(|cause| self.failed(cause));
        }
    }

    /// A reply has begun, with this HTTP status and this `Content-Type`, which may be empty.
    pub fn opened(&mut self, status: u16, content_type: &str) {
        if let Some((_, reply)) = &mut self.exchange {
            *reply = Some(Reply::new(status, content_type, self.options.reply_bytes));
        }
    }

    /// More of the reply's body has come, in a piece of any size.
    pub fn received(&mut self, bytes: &[u8]) {
        if let Some((_, Some(reply))) = &mut self.exchange {
            reply.push(bytes);
        }
    }

    /// The reply's body has ended.
    pub fn ended(&mut self) {
        if let Some((_, Some(reply))) = &mut self.exchange {
            reply.has_ended = true;
        }
    }

    /// The request could not be sent, or its reply has broken off or fallen silent.
    pub fn failed(&mut self, cause: Cause) {
        let Some((purpose, reply)) = self.exchange.take() else {
            return;
        };
        let is_in_stream = reply.is_some_and(|reply| reply.is_stream());
        if !self.recovers(purpose, is_in_stream, &cause) {
            self.is_connected = false;
            self.mirror.doubt_lack();
            self.events.push_back(Event::Disconnected(cause));
            self.back_off();
        }
    }

    fn next_request(&mut self) -> (Purpose, Request) {
        let Some(cursor) = self.cursor.filter(|_| !self.needs_current) else {
            return (Purpose::Current, Request::current());
        };
        let count = count_for(cursor.buffer_size);
        match self.mirror.request() {
            Some(request) => (Purpose::Assets, request),
            None if self.options.polls => {
                (Purpose::Poll, Request::sample(Some(cursor.next), count))
            }
            None => (
                Purpose::Stream,
                Request::stream(
                    cursor.next,
                    count,
                    self.options.interval,
                    self.options.heartbeat,
                ),
            ),
        }
    }

    /// Whether the failure is the agent's way to say something, and has been dealt with.
    fn recovers(&mut self, purpose: Purpose, is_in_stream: bool, cause: &Cause) -> bool {
        let instance_id = match cause {
            Cause::Refused(refusal) => refusal.header.as_ref().map(|header| header.instance_id),
            _ => None,
        };
        let is_refusal = matches!(cause, Cause::Refused(_) | Cause::Status(400 | 404 | 501));
        let is_out_of_range = cause.code() == Some(ErrorCode::OutOfRange);
        match purpose {
            Purpose::Current => return false,
            _ if instance_id.is_some_and(|id| self.is_of_another_run(id)) => self.resynchronise(),
            Purpose::Assets if is_refusal => {
                return self.mirror.ask_otherwise() || self.does_without_assets(cause);
            }
            // A client that falls behind in a stream gets an internal error.
            Purpose::Stream | Purpose::Poll if is_out_of_range || (is_refusal && is_in_stream) => {
                self.resynchronise()
            }
            Purpose::Stream if is_refusal => self.options.polls = true,
            Purpose::Stream if matches!(cause, Cause::Silence(_)) => {
                self.mute_streams += 1;
                self.options.polls = self.mute_streams >= MOST_MUTE_STREAMS;
                return false;
            }
            _ => return false,
        }
        true
    }

    /// An agent from before there were assets knows no such request.
    fn does_without_assets(&mut self, cause: &Cause) -> bool {
        let has_none = !matches!(
            cause.code(),
            Some(ErrorCode::InternalError | ErrorCode::Unauthorized)
        );
        if has_none {
            self.take_assets(Document::new());
            self.mirror.is_lacking = true;
        }
        has_none
    }

    fn is_of_another_run(&self, instance_id: u64) -> bool {
        self.cursor
            .is_some_and(|cursor| cursor.instance_id != instance_id)
    }

    fn back_off(&mut self) {
        let grown = self
            .options
            .first_pause
            .saturating_mul(2_u32.saturating_pow(self.setbacks));
        self.pause = Some(grown.min(self.options.longest_pause));
        self.setbacks = self.setbacks.saturating_add(1);
    }

    /// The first time goes at once. If that has not helped, asking in a tight loop will not.
    fn resynchronise(&mut self) {
        self.exchange = None;
        self.needs_current = true;
        if self.setbacks == 0 {
            self.setbacks = 1;
        } else {
            self.back_off();
        }
    }

    fn take(&mut self, purpose: Purpose, is_stream: bool, bytes: &[u8]) -> Result<(), Cause> {
        if purpose == Purpose::Assets {
            let reply = mtconnect_assets::read(bytes)
                .map_err(Cause::Unreadable)?
                .value;
            self.note_answer();
            match &reply.header {
                Some(header) if self.is_of_another_run(header.instance_id) => self.resynchronise(),
                _ => self.take_assets(reply),
            }
        } else {
            let reply = streams::read(bytes).map_err(Cause::Unreadable)?.value;
            let header = header_of(&reply)?;
            self.note_answer();
            match self.cursor.filter(|_| purpose != Purpose::Current) {
                Some(cursor) => self.take_sample(cursor, header, &reply, is_stream),
                None => self.take_current(header, &reply),
            }
        }
        // With one request at a time, a stream makes way for the assets, and then goes on.
        if purpose != Purpose::Stream || !is_stream || self.mirror.is_stale() {
            self.exchange = None;
        }
        Ok(())
    }

    fn note_answer(&mut self) {
        self.documents += 1;
        if !std::mem::replace(&mut self.is_connected, true) {
            self.events.push_back(Event::Connected);
        }
    }

    fn take_assets(&mut self, reply: Document) {
        let changes = self.mirror.take(reply);
        if !changes.is_empty() {
            self.events.push_back(Event::Assets(changes));
        }
    }

    fn take_current(&mut self, header: &streams::Header, current: &streams::Document) {
        let first_new = match self.cursor {
            None => 0,
            // An agent that restarts within a second keeps its id, and shows it by its count.
            Some(old)
                if old.instance_id != header.instance_id || header.next_sequence < old.next =>
            {
                self.events.push_back(Event::Restart);
                0
            }
            Some(old) => {
                self.events
                    .extend((header.next_sequence > old.next).then_some(Event::Gap));
                old.next
            }
        };
        self.state = State::from(current);
        self.needs_current = false;
        if self.options.assets {
            self.mirror.distrust_all();
        }
        self.deliver(first_new, header, current);
    }

    fn take_sample(
        &mut self,
        cursor: Cursor,
        header: &streams::Header,
        sample: &streams::Document,
        is_stream: bool,
    ) {
        // Some agents answer from their oldest observation, where the reference agent refuses.
        let oldest = sample.observations().map(|own| own.sequence).min();
        let has_skipped = header.first_sequence > cursor.next && oldest != Some(cursor.next);
        if header.instance_id != cursor.instance_id
            || has_skipped
            || header.last_sequence.saturating_add(1) < cursor.next
        {
            return self.resynchronise();
        }
        self.setbacks = 0;
        self.mute_streams = 0;
        self.state.apply(sample);
        self.deliver(cursor.next, header, sample);
        if !is_stream {
            self.options.polls = true;
            let has_backlog = (cursor.next.saturating_add(1)..=header.last_sequence)
                .contains(&header.next_sequence);
            self.pause = (!has_backlog && !self.mirror.is_stale())
                .then_some(self.options.interval.max(SHORTEST_POLL));
        }
    }

    /// Queues the observations from the sequence `next` on, and moves the cursor past the document.
    fn deliver(&mut self, mut next: u64, header: &streams::Header, document: &streams::Document) {
        for located in document.in_sequence() {
            if located.sequence < next {
                continue;
            }
            next = located.sequence.saturating_add(1);
            if self.options.assets {
                self.mirror.notice(located.observation);
            }
            self.events.push_back(Event::Observation(Box::new(Observed {
                device_uuid: located.device.uuid.clone(),
                component_id: located.component.component_id.clone(),
                observation: located.observation.clone(),
            })));
        }
        let components = document
            .devices
            .iter()
            .flat_map(|device| &device.components);
        let raw = components
            .flat_map(|component| component.extras.elements())
            .filter(|element| element.attribute("dataItemId").is_some());
        self.events
            .extend(raw.map(|element| Event::Unreadable(Box::new(element.clone()))));
        self.cursor = Some(Cursor {
            instance_id: header.instance_id,
            next: next.max(header.next_sequence).max(1),
            buffer_size: header.buffer_size,
        });
    }
}
