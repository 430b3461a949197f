//! A follower and the model of an agent, joined without a network and on a simulated clock.

use std::time::{Duration, Instant};

use fastrand::Rng;
use mtconnect::{Cause, Event, FollowOptions, Follower, Request, Step};

use super::manners::Manner;
use super::model::{Answer, Model, Stream, parameter};

/// The time that any request takes.
const LATENCY: Duration = Duration::from_millis(5);

/// What the agent was like when it made the reply that is being read.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub run: u64,
    pub next: u64,
}

struct OpenStream {
    stream: Stream,
    heartbeat: Duration,
    silence: Duration,
}

pub struct World {
    pub rng: Rng,
    pub model: Model,
    pub follower: Follower,
    /// What the agent's URL has before each request, such as `/Mill`.
    pub path: &'static str,
    pub is_down: bool,
    /// One in so many requests and reads is cut off. With 0, none is.
    pub cuts_one_in: u8,
    /// The observations a second of the robot, which move the buffer on while time passes.
    pub robot_rate: f64,
    pub elapsed: Duration,
    pub requests: Vec<String>,
    pub moment: Moment,
    start: Instant,
    wire: Vec<u8>,
    open: Option<OpenStream>,
    /// The step that came after the last events.
    pending: Option<Step>,
}

impl World {
    pub fn new(model: Model, options: FollowOptions) -> Self {
        Self {
            rng: Rng::with_seed(0),
            model,
            follower: Follower::new(options),
            path: "",
            is_down: false,
            cuts_one_in: 0,
            robot_rate: 0.0,
            elapsed: Duration::ZERO,
            requests: Vec::new(),
            moment: Moment::default(),
            start: Instant::now(),
            wire: Vec::new(),
            open: None,
            pending: None,
        }
    }

    /// Does one request, read or pause, and gives the events that follow from it.
    pub fn advance(&mut self) -> Vec<Event> {
        let is_cut = self.is_down || (self.cuts_one_in > 0 && self.rng.u8(..self.cuts_one_in) == 0);
        match self.pending.take() {
            None | Some(Step::Event(_)) => {}
            Some(Step::Wait(pause)) => self.pass(pause),
            Some(_) if is_cut => self.follower.failed(Cause::Connection("cut".into())),
            Some(Step::Get(request)) => self.get(&request),
            Some(Step::Read) => self.read(),
        }
        let mut events = Vec::new();
        loop {
            match self.follower.step_at(self.start + self.elapsed) {
                Step::Event(event) => events.push(event),
                other => {
                    self.pending = Some(other);
                    return events;
                }
            }
        }
    }

    /// The events of so many seconds, each in a few words.
    pub fn run_for(&mut self, seconds: f64) -> Vec<String> {
        let end = self.elapsed + Duration::from_secs_f64(seconds);
        let mut events = Vec::new();
        while self.elapsed < end {
            events.extend(self.advance().iter().map(super::describe));
        }
        events
    }

    /// The seconds until an event that starts so, and the events up to and with that one.
    pub fn run_until(&mut self, last: &str) -> (f64, Vec<String>) {
        let start = self.elapsed;
        let mut events: Vec<String> = Vec::new();
        while !events.iter().any(|event| event.starts_with(last)) {
            assert!(
                self.elapsed - start < Duration::from_secs(900),
                "no {last}: {events:?}"
            );
            events.extend(self.advance().iter().map(super::describe));
        }
        ((self.elapsed - start).as_secs_f64(), events)
    }

    fn pass(&mut self, time: Duration) {
        let moves = |elapsed: Duration| (elapsed.as_secs_f64() * self.robot_rate) as u64;
        for _ in moves(self.elapsed)..moves(self.elapsed + time) {
            self.model.move_robot();
        }
        self.elapsed += time;
    }

    fn get(&mut self, request: &Request) {
        self.pass(LATENCY);
        self.requests.push(request.target.clone());
        self.moment = Moment {
            run: self.model.instance_id,
            next: self.model.next,
        };
        match self
            .model
            .answer("GET", &format!("{}{}", self.path, request.target), "")
        {
            Answer::Whole(status, document) => {
                self.follower.opened(status, self.model.content_type());
                (self.wire, self.open) = (self.model.body(&document), None);
            }
            Answer::Stream(stream) => {
                self.follower.opened(200, self.model.stream_type());
                let heartbeat = parameter(&request.target, "heartbeat")
                    .unwrap()
                    .parse()
                    .unwrap();
                self.wire.clear();
                self.open = Some(OpenStream {
                    stream,
                    heartbeat: Duration::from_millis(heartbeat),
                    silence: request.silence.unwrap(),
                });
            }
        }
    }

    fn read(&mut self) {
        if self.wire.is_empty()
            && let Some(mut open) = self.open.take()
        {
            if self.model.has(Manner::SilentStreams) {
                self.pass(open.silence);
                return self.follower.failed(Cause::Silence(open.silence));
            }
            self.pass(if self.model.has_news(&open.stream) {
                LATENCY
            } else {
                open.heartbeat
            });
            self.wire = self.model.next_part(&mut open.stream).unwrap_or_default();
            self.open = Some(open);
        }
        if self.wire.is_empty() {
            return self.follower.ended();
        }
        let length = self.rng.usize(1..3000).min(self.wire.len());
        self.follower.received(self.wire.drain(..length).as_slice());
    }
}
