//! Decides what to ask the agent next: first the present values (`/current`), then the assets, and
//! from then on the new observations (`/sample`).
//!
//! Whenever a request for a sample fails, the current is fetched. It shows whether the agent is
//! down, has restarted or has overrun its buffer, or whether our way of asking is at fault.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use mtconnect_assets::streams::State;
use mtconnect_assets::{AssetStore, CuttingTool, Document, Timestamp, devices};

use super::checkpoint::Checkpoint;
use super::event::{Event, Step};
use super::exchange::{Exchange, Purpose};
use super::freshness::Freshness;
use super::mirror::{Mirror, MirrorStatus};
use super::mode::{Mode, Modes};
use super::options::FollowOptions;
use super::probe::ProbeKeeper;
use super::reading::{Observations, ReplyReader};
use super::sampling::{Asked, Sampling};
use super::setback::{Setback, SetbackKind};
use super::tracker::{Origin, Progress, Relation, Tracker};
use crate::error::Cause;
use crate::reply::Reply;
use crate::request::{Request, escaped};

/// The number of samples in a row that may bring nothing although the agent has more. After that,
/// the mode counts as failed.
const MOST_STUCK_SAMPLES: u32 = 3;

/// The number of currents that may be fetched without a pause between two usable samples.
const MOST_QUICK_CURRENTS: u32 = 3;

/// Follows an agent without doing any I/O. It tells its caller what to do, and the caller tells it
/// what happened.
///
/// Call [`step`](Self::step) in a loop, and do what each [`Step`] says.
/// [`Agent::follow`](crate::Agent::follow) does that for you, so you need this only to use another HTTP client.
#[derive(Debug)]
pub struct Follower {
    pub(super) options: FollowOptions,
    pub(super) reader: ReplyReader,
    pub(super) tracker: Tracker,
    pub(super) modes: Modes,
    sampling: Sampling,
    pub(super) mirror: Mirror,
    pub(super) probe: ProbeKeeper,
    /// The freshness of each device behind a broker, by its uuid. Over HTTP, all devices share one connection.
    pub(super) freshness: BTreeMap<String, Freshness>,

    exchange: Option<Exchange>,
    events: VecDeque<Event>,
    /// The time at which the reply or the failure was handled that the events are from.
    pub(super) event_time: Timestamp,
    pause: Option<Duration>,
    needs_current: bool,
    /// The failure of a sample, which the next current will explain.
    setback: Option<Setback>,
    /// The `instanceId` of the last reply with assets.
    assets_instance_id: Option<u64>,

    is_connected: bool,
    /// Whether a request for the current has failed, which means that the agent itself was
    /// unreachable.
    was_away: bool,
    /// How many requests have failed since the last answer.
    failures: u32,
    /// How many currents have been fetched since the last usable sample.
    currents: u32,
    stuck_samples: u32,
    /// How many documents the follower has received in all.
    pub(crate) documents: u64,
}

impl Follower {
    /// Creates a follower that has not asked anything yet.
    pub fn new(mut options: FollowOptions) -> Self {
        options.filtered |= options.path.is_some();
        Self {
            reader: ReplyReader::new(options.limits),
            tracker: Tracker::new(options.filtered),
            modes: Modes::new(if options.polls {
                Mode::PollingSamples
            } else {
                Mode::Streaming
            }),
            sampling: Sampling::new(&options),
            mirror: Mirror::new(&options),
            probe: ProbeKeeper::new(options.probe),
            freshness: BTreeMap::new(),
            event_time: Timestamp::now(),
            options,
            exchange: None,
            events: VecDeque::new(),
            pause: None,
            needs_current: true,
            setback: None,
            assets_instance_id: None,
            is_connected: false,
            was_away: false,
            failures: 0,
            currents: 0,
            stuck_samples: 0,
            documents: 0,
        }
    }

    /// The present values, as of the last event that has been delivered.
    ///
    /// There is one exception. After a change of the model, or on resuming from a checkpoint, the state is taken
    /// from a current, and it is ahead until the events have caught up with that.
    pub fn state(&self) -> &State {
        &self.tracker.state
    }

    /// Whether the values that the [`state`](Self::state) has for a device are live.
    pub fn freshness(&self, device_uuid: &str) -> Freshness {
        match self.freshness.get(device_uuid) {
            Some(freshness) => *freshness,
            None if self.is_connected => Freshness::Live,
            None => Freshness::Stale,
        }
    }

    /// The follower's copy of the agent's assets, including removed ones.
    /// [`mirror_status`](Self::mirror_status) says whether it is complete.
    pub fn assets(&self) -> &AssetStore {
        &self.mirror.store
    }

    /// Whether [`assets`](Self::assets) and [`tools`](Self::tools) have all that the agent has.
    pub fn mirror_status(&self) -> &MirrorStatus {
        &self.mirror.status
    }

    /// Returns the tools that are not removed, each resolved against its archetype.
    pub fn tools(&self) -> Vec<CuttingTool> {
        self.assets().resolved_tools()
    }

    /// The agent's probe, from which a [`Machine`](crate::Machine) can be made. It is `None` unless the options ask
    /// for it, and also from a restart or a change of the model until the next [`Event::Probe`].
    pub fn probe(&self) -> Option<&devices::Document> {
        self.probe.document.as_ref()
    }

    /// The time by this computer's clock at which the follower learned of the last event. An observation also
    /// has its own timestamp, which is by the machine's clock.
    pub fn event_time(&self) -> Timestamp {
        self.event_time
    }

    /// The place just after the last event, from which a later follower can resume. It is `None` before the
    /// first present values have all been delivered, and likewise after a gap or a restart. Keep the checkpoint
    /// that you have until there is a new one.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        self.options
            .resume
            .or_else(|| self.tracker.checkpoint(&self.events))
    }

    /// How the follower gets its observations at present.
    pub fn mode(&self) -> Mode {
        self.modes.announced
    }

    /// Returns what the caller must do next.
    pub fn step(&mut self) -> Step {
        match self.next_event() {
            Some(event) => Step::Event(event),
            None => self.step_at(Instant::now()),
        }
    }

    /// Returns the next step as [`step`](Self::step) does, for a caller that has its own clock,
    /// such as a simulation.
    pub fn step_at(&mut self, now: Instant) -> Step {
        loop {
            if let Some(event) = self.next_event() {
                return Step::Event(event);
            } else if let Some(pause) = self.pause.take() {
                return Step::Wait(pause);
            }
            let is_begun =
                |exchange: &Exchange| exchange.reply.is_some() || exchange.failure.is_some();
            let Some(mut exchange) = self.exchange.take().filter(is_begun) else {
                let (purpose, request) = self.next_request(now);
                self.exchange = Some(Exchange {
                    purpose,
                    reply: None,
                    documents: 0,
                    failure: None,
                });
                return Step::Get(request);
            };
            self.event_time = Timestamp::now();
            match exchange.next_document() {
                Ok(Some(bytes)) => match self.take(&exchange, &bytes, now) {
                    Ok(stays_open) => self.exchange = stays_open.then_some(exchange),
                    Err(cause) => self.fail(&exchange, cause, now),
                },
                Ok(None) if exchange.reply.as_ref().is_some_and(Reply::is_closed) => {
                    self.pause_for_interval()
                }
                Ok(None) => {
                    self.exchange = Some(exchange);
                    return Step::Read;
                }
                Err(cause) => self.fail(&exchange, cause, now),
            }
        }
    }

    /// Tells the follower that a reply has begun, with this HTTP status and this `Content-Type`,
    /// which may be empty.
    pub fn opened(&mut self, status: u16, content_type: &str) {
        if let Some(exchange) = &mut self.exchange {
            exchange.reply = Some(Reply::new(status, content_type, self.options.reply_bytes));
        }
    }

    /// Passes the next piece of the reply's body to the follower. A piece may have any size.
    pub fn received(&mut self, bytes: &[u8]) {
        if let Some(Exchange {
            reply: Some(reply), ..
        }) = &mut self.exchange
        {
            reply.push(bytes);
        }
    }

    /// Tells the follower that the reply's body has ended.
    pub fn ended(&mut self) {
        if let Some(Exchange {
            reply: Some(reply), ..
        }) = &mut self.exchange
        {
            reply.has_ended = true;
        }
    }

    /// Tells the follower that the request could not be sent, or that its reply has broken off or
    /// stalled.
    pub fn failed(&mut self, cause: Cause) {
        if let Some(exchange) = &mut self.exchange {
            exchange.failure = Some(cause);
        }
    }

    fn next_event(&mut self) -> Option<Event> {
        let event = self.events.pop_front()?;
        self.tracker.deliver(&event);
        self.probe.notice(&event);
        Some(event)
    }

    /// Limits a request for observations to the `path` of the options.
    fn with_path(&self, request: Request) -> Request {
        let parameter = self
            .options
            .path
            .as_deref()
            .map(|path| format!("path={}", escaped(path)));
        request.with_parameters(parameter.as_deref())
    }

    fn next_request(&mut self, now: Instant) -> (Purpose, Request) {
        if self.probe.is_due() {
            return (Purpose::Probe, Request::new("/probe"));
        }
        if !self.needs_current
            && let Some(cursor) = &self.tracker.cursor
        {
            if let Some(request) = self.mirror.request() {
                return (Purpose::Assets, request);
            }
            self.modes.begin_trial_if_due(now);
            if self.modes.active() != Mode::PollingCurrent {
                let (asked, request) = self.sampling.request(cursor, &self.modes);
                return (Purpose::Sample(asked), self.with_path(request));
            }
        }
        (Purpose::Current, self.with_path(Request::current()))
    }

    /// Handles one document of the reply, and returns whether the reply should stay open.
    fn take(&mut self, exchange: &Exchange, bytes: &[u8], now: Instant) -> Result<bool, Cause> {
        match exchange.purpose {
            Purpose::Probe => {
                let probe = self.reader.probe(bytes)?;
                self.note_answer();
                self.events.push_back(self.probe.take(probe));
                Ok(false)
            }
            Purpose::Assets => {
                let assets = self.reader.assets(bytes)?;
                self.note_answer();
                self.take_assets(assets, now);
                Ok(false)
            }
            Purpose::Current | Purpose::Sample(_) => self.take_observations(exchange, bytes, now),
        }
    }

    /// Handles a current or a sample, and returns whether the reply should stay open.
    fn take_observations(
        &mut self,
        exchange: &Exchange,
        bytes: &[u8],
        now: Instant,
    ) -> Result<bool, Cause> {
        let reply = self.reader.observations(bytes)?;
        self.note_answer();
        self.sampling.measure_rate(&reply.header, now);
        let stays_open = if let Purpose::Sample(asked) = exchange.purpose {
            self.take_sample(reply, asked, exchange, now)
        } else {
            self.take_current(reply, now);
            false
        };
        // A sample that calls for a current may be from an agent that has restarted, which is news.
        if self.options.heartbeat_events && self.events.is_empty() && !self.needs_current {
            self.events.push_back(Event::Heartbeat);
        }
        Ok(stays_open)
    }

    /// Handles a reply with assets. If the agent has restarted, a current is fetched first, so that
    /// the restart is reported before the changes that it caused.
    fn take_assets(&mut self, assets: Document, now: Instant) {
        let stated = assets.header.as_ref().map(|header| header.instance_id);
        let earlier = std::mem::replace(&mut self.assets_instance_id, stated);
        if stated != earlier && earlier.is_some_and(|id| self.tracker.is_in_run(id)) {
            self.needs_current = true;
        } else {
            self.events.extend(self.mirror.take(assets, now));
        }
    }

    fn note_answer(&mut self) {
        self.documents += 1;
        self.failures = 0;
        if !std::mem::replace(&mut self.is_connected, true) {
            self.events.push_back(Event::Connected);
        }
        self.events
            .extend(self.reader.warning.take().map(Event::Warning));
    }

    fn take_current(&mut self, current: Observations, now: Instant) {
        if let Some(checkpoint) = self.options.resume.take() {
            self.tracker.resume(checkpoint, &current.header);
            self.mirror.mark_all_stale();
        }
        self.probe.agent_has_answered();
        let relation = self.tracker.relation(&current.header);
        let was_away = std::mem::take(&mut self.was_away);
        let setback = self.setback.take();
        if was_away || relation == Relation::Restart {
            self.modes.start_afresh();
            self.modes.begin_trial_if_due(now);
        } else if let Some(setback) = setback
            && !setback.is_explained_by(&current.header)
        {
            self.blame_request(setback, now);
        }

        let is_polled = self.modes.active() == Mode::PollingCurrent;
        self.tracker
            .take_current(current, is_polled, &mut self.events);
        self.needs_current = false;
        self.notice_asset_events();
        // An agent without a buffer would seem to have overrun it at each poll.
        if was_away
            || matches!(relation, Relation::Start | Relation::Restart)
            || (relation == Relation::Overrun && !is_polled)
        {
            self.mirror.mark_all_stale();
        } else if is_polled {
            self.mirror.widen_hints();
        }
        self.refresh_mirror_if_due(now, Duration::ZERO);
        self.currents = self.currents.saturating_add(1);
        if is_polled || self.currents > MOST_QUICK_CURRENTS {
            self.pause_for_interval();
        }
    }

    /// Handles the failure of a sample while the agent is up, which means that the request was at
    /// fault.
    fn blame_request(&mut self, setback: Setback, now: Instant) {
        let has_conceded = setback.kind == SetbackKind::OutOfRange && self.sampling.concede();
        // A poll shows at once whether the more modest request works, so a refused stream always
        // gives way to polling. The next trial of a stream uses the more modest request too.
        let was_stream_refused =
            self.modes.active() == Mode::Streaming && !self.modes.is_in_trial();
        if !has_conceded || was_stream_refused {
            self.events.extend(self.modes.failed(setback, now));
        }
    }

    /// Handles a sample, and returns whether its multipart stream should stay open.
    fn take_sample(
        &mut self,
        sample: Observations,
        asked: Asked,
        exchange: &Exchange,
        now: Instant,
    ) -> bool {
        let is_stream = exchange.is_stream();
        let origin = Origin {
            count: asked.count,
            is_first: exchange.documents == 1,
            is_stream,
        };
        let progress = self.tracker.take_sample(sample, origin, &mut self.events);
        self.notice_asset_events();
        self.needs_current = self.tracker.is_state_outdated;
        let was_trial = self.modes.is_in_trial();
        self.assess_mode(progress, asked, is_stream, now);
        self.refresh_mirror_if_due(
            now,
            if is_stream {
                asked.heartbeat
            } else {
                Duration::ZERO
            },
        );

        let is_in_a_hurry =
            self.needs_current || self.mirror.is_stale() || progress == Progress::AskAgain;
        if is_stream && asked.mode == Mode::Streaming {
            let is_too_slow = self
                .tracker
                .cursor
                .as_ref()
                .is_some_and(|cursor| self.sampling.heartbeat(cursor) < asked.heartbeat / 2);
            // Only one request is open at a time. So the stream is closed for any other request,
            // and opened again afterwards.
            return !(is_in_a_hurry || is_too_slow || (was_trial && !self.modes.is_in_trial()));
        }
        if !is_in_a_hurry && progress != Progress::Backlog {
            self.pause_for_interval();
        }
        false
    }

    /// Records whether a sample shows that the active mode works.
    fn assess_mode(&mut self, progress: Progress, asked: Asked, is_stream: bool, now: Instant) {
        let setback = |kind: SetbackKind, reason: &str| Setback {
            kind,
            reason: reason.to_owned(),
            from: asked.from,
        };
        self.stuck_samples = if progress == Progress::Stuck {
            self.stuck_samples + 1
        } else {
            0
        };
        if progress == Progress::NeedsCurrent {
            // If the current shows neither a restart nor an overrun, the sample itself was wrong.
            self.setback = Some(setback(
                SetbackKind::Dismissed,
                "the agent's samples contradict its current",
            ));
            self.needs_current = true;
        } else if progress == Progress::StreamOutdated {
            // An agent that states a new `deviceModelChangeTime` in every reply can only be polled.
            self.setback = Some(setback(
                SetbackKind::Interrupted,
                "the agent's model keeps changing",
            ));
            self.needs_current = true;
        } else if asked.mode == Mode::Streaming && !is_stream {
            let reason = "the agent answers a request for a stream with one document";
            self.events.extend(
                self.modes
                    .failed(setback(SetbackKind::Unsupported, reason), now),
            );
        } else if self.stuck_samples >= MOST_STUCK_SAMPLES {
            self.stuck_samples = 0;
            self.setback = Some(setback(
                SetbackKind::Unusable,
                "the agent does not send the observations that it has",
            ));
            self.needs_current = true;
        } else if progress != Progress::Stuck {
            self.currents = 0;
            self.events.extend(self.modes.succeeded(now));
        }
    }

    /// Passes the observations that have just been queued to the mirror, which looks for asset
    /// events.
    fn notice_asset_events(&mut self) {
        for event in &self.events {
            if let Event::Observation(observed) = event {
                self.mirror.notice(&observed.observation);
            }
        }
    }

    /// Refreshes the mirror now if its refresh would fall due before the next document. That
    /// document arrives within the interval plus the `heartbeat`.
    fn refresh_mirror_if_due(&mut self, now: Instant, heartbeat: Duration) {
        let next_chance = now.checked_add(heartbeat.saturating_add(self.options.interval));
        self.mirror.refresh_if_due(next_chance.unwrap_or(now));
    }

    fn pause_for_interval(&mut self) {
        self.pause = self
            .tracker
            .cursor
            .as_ref()
            .map(|cursor| self.sampling.interval(cursor));
    }

    fn fail(&mut self, exchange: &Exchange, cause: Cause, now: Instant) {
        match exchange.purpose {
            Purpose::Probe => self
                .events
                .extend(self.probe.failed(&cause, self.is_connected)),
            // Observations continue without the assets. If the agent is down, the next sample will
            // show that.
            Purpose::Assets => self.events.extend(self.mirror.failed(&cause, now)),
            Purpose::Sample(asked) => {
                let kind = SetbackKind::of(&cause, exchange.is_stream());
                let from = match &self.tracker.cursor {
                    Some(cursor) if exchange.documents > 0 => cursor.next,
                    _ => asked.from,
                };
                self.setback = Some(Setback {
                    kind,
                    reason: cause.to_string(),
                    from,
                });
                self.needs_current = true;
                if !kind.is_an_answer() && !self.modes.is_in_trial() {
                    self.disconnect(cause);
                }
            }
            Purpose::Current => {
                if matches!(cause, Cause::Unreadable(_) | Cause::TooLarge(_)) {
                    // The agent is up, and its samples may be readable even though its current is
                    // not.
                    self.needs_current = false;
                    if let Some(setback) = self.setback.take() {
                        self.blame_request(setback, now);
                    }
                } else {
                    self.was_away = true;
                }
                self.disconnect(cause);
            }
        }
    }

    fn disconnect(&mut self, cause: Cause) {
        self.is_connected = false;
        self.events.push_back(Event::Disconnected(cause));
        self.pause = Some(self.options.pause_after(self.failures));
        self.failures = self.failures.saturating_add(1);
    }
}
