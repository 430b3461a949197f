//! The type [`Subscriber`], which takes a broker's messages and gives events.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use mtconnect_assets::{Timestamp, devices, printable, streams};

use super::device::Device;
use super::presence::Presence;
use super::topic::{Subject, Subscription, Topic};
use crate::error::Cause;
use crate::follow::{Event, FollowOptions, Follower, Mode};

/// Follows the agents on an MQTT broker without doing any I/O. It dereferences to a [`Follower`], which has the state
/// and the assets.
///
/// [`Agent::follow`](crate::Agent::follow) drives one for you if the URL is of `mqtt` or `mqtts`, so you need this
/// only to use another MQTT client. Subscribe to the [filter](Subscription::filter), and tell the subscriber what
/// happens. After each call, take its events until there are none.
///
/// ```
/// use mtconnect::{Event, FollowOptions, Subscriber, Subscription};
///
/// let mut subscriber = Subscriber::new(Subscription::new(), FollowOptions::new());
/// subscriber.received("MTConnect/Probe/Agent_cell/Availability", b"UNAVAILABLE", true);
/// subscriber.retained_ended();
/// assert!(matches!(subscriber.next_event(), Some(Event::Warning(_))));
/// ```
#[derive(Debug)]
pub struct Subscriber {
    /// The values, assets and probe that have been delivered. It is never asked for a request.
    pub(super) follower: Follower,
    pub(super) subscription: Subscription,
    /// The devices by their uuid.
    pub(super) devices: BTreeMap<String, Device>,
    pub(super) presence: Presence,
    /// The messages that have come since connecting, until the broker has sent all that it retains.
    first_messages: Option<Vec<Message>>,
    inputs: VecDeque<Input>,
    /// What is left to do for the input that is being handled.
    pub(super) tasks: VecDeque<Task>,
    /// The time that has been spent waiting for the broker. A program that is slow to take its events does not
    /// advance it, and so does not make an agent seem silent.
    pub(super) clock: Duration,
    pub(super) is_mirror_outdated: bool,
    /// How many messages of assets have been read.
    pub(super) asset_messages: u64,
    /// The topics whose last message could not be read, by their name.
    pub(super) unreadable_topics: BTreeMap<String, Topic>,
    /// How many connections in a row have failed.
    failures: u32,
}

#[derive(Debug)]
pub struct Message {
    pub topic: Topic,
    pub payload: Vec<u8>,
    pub is_retained: bool,
}

#[derive(Debug)]
enum Input {
    Message(Message),
    EndOfRetained,
    Waited(Duration),
    Failed(Cause),
}

#[derive(Debug)]
pub enum Task {
    Deliver(Event),
    /// Compare the state with the current of the device with this uuid.
    Compare(String),
    /// Make that current the state of its device.
    AdoptCurrent(String),
    /// Apply a sample whole, so that the state learns of its unreadable observations.
    ApplySample(Box<streams::Document>),
}

impl Subscriber {
    /// Creates a subscriber that expects the retained messages first. The options for the pace of requests do not
    /// apply. Neither do `path` and `resume`, each of which gets a warning.
    pub fn new(subscription: Subscription, mut options: FollowOptions) -> Self {
        let unusable = [
            ("path", options.path.take().is_some()),
            ("resume", options.resume.take().is_some()),
        ];
        let mut follower = Follower::new(options);
        follower.modes.announced = Mode::Subscribed;
        let mut subscriber = Self {
            follower,
            subscription,
            devices: BTreeMap::new(),
            presence: Presence::default(),
            first_messages: Some(Vec::new()),
            inputs: VecDeque::new(),
            tasks: VecDeque::new(),
            clock: Duration::ZERO,
            is_mirror_outdated: false,
            asset_messages: 0,
            unreadable_topics: BTreeMap::new(),
            failures: 0,
        };
        for (option, _) in unusable.into_iter().filter(|(_, is_given)| *is_given) {
            subscriber.warn(&format!("the option `{option}` does not apply to a broker"));
        }
        subscriber
    }

    /// Passes on a message. `is_retained` is its flag, which the broker sets only on what it had stored before the
    /// subscription.
    pub fn received(&mut self, topic: &str, payload: &[u8], is_retained: bool) {
        // An empty payload only clears a topic on the broker. It is no news from an agent.
        if payload.is_empty() {
            return;
        }
        let Some(topic) = self.subscription.parse(topic) else {
            return;
        };
        let message = Message {
            topic,
            payload: payload.to_vec(),
            is_retained,
        };
        match &mut self.first_messages {
            Some(first) => first.push(message),
            None => self.inputs.push_back(Input::Message(message)),
        }
    }

    /// Tells the subscriber that the broker has sent all its retained messages. No message is handled before, since
    /// they come in any order and must be checked against each other.
    pub fn retained_ended(&mut self) {
        let Some(first) = self.first_messages.take() else {
            return;
        };
        self.failures = 0;
        let (mut retained, live): (Vec<Message>, Vec<Message>) =
            first.into_iter().partition(|message| message.is_retained);
        // An agent's own current comes before the others, since it shows which devices are that agent's.
        retained.sort_by_cached_key(|message| {
            (message.topic.subject.clone(), !message.topic.is_of_agent)
        });
        self.inputs
            .extend(retained.into_iter().chain(live).map(Input::Message));
        self.inputs.push_back(Input::EndOfRetained);
    }

    /// Tells the subscriber how long you have waited for the broker since the last such call. Call it at least once a
    /// second while you wait.
    pub fn waited(&mut self, duration: Duration) {
        self.inputs.push_back(Input::Waited(duration));
    }

    /// Tells the subscriber that the connection could not be made or has broken. Returns how long to pause before you
    /// connect again, with a clean session.
    pub fn failed(&mut self, cause: Cause) -> Duration {
        self.first_messages = Some(Vec::new());
        self.inputs.push_back(Input::Failed(cause));
        let pause = self.follower.options.pause_after(self.failures);
        self.failures = self.failures.saturating_add(1);
        pause
    }

    /// Returns the next event, or `None` if there is none until you pass on more.
    pub fn next_event(&mut self) -> Option<Event> {
        loop {
            if let Some(task) = self.tasks.pop_front() {
                if let Some(event) = self.perform(task) {
                    // The state must be whole by the time the last observation of a document is given.
                    while let Some(Task::AdoptCurrent(_) | Task::ApplySample(_)) =
                        self.tasks.front()
                        && let Some(task) = self.tasks.pop_front()
                    {
                        self.perform(task);
                    }
                    return Some(event);
                }
            } else if let Some(input) = self.inputs.pop_front() {
                self.follower.event_time = Timestamp::now();
                self.take(input);
            } else if std::mem::take(&mut self.is_mirror_outdated) {
                self.update_mirror();
            } else {
                return None;
            }
        }
    }

    /// Whether the retained messages have been handled, and all events so far have been taken.
    pub(crate) fn has_caught_up(&self) -> bool {
        self.first_messages.is_none()
            && self.inputs.is_empty()
            && self.tasks.is_empty()
            && !self.is_mirror_outdated
    }

    pub(super) fn queue(&mut self, event: Event) {
        self.tasks.push_back(Task::Deliver(event));
    }

    pub(super) fn warn(&mut self, text: &str) {
        self.queue(Event::Warning(printable(text).to_string()));
    }

    fn perform(&mut self, task: Task) -> Option<Event> {
        match task {
            Task::Deliver(event) => {
                if let Event::Observation(observed) = &event {
                    self.follower
                        .tracker
                        .state
                        .observe(&observed.device_uuid, observed.observation.clone());
                    self.notice_asset_event(observed);
                }
                return Some(event);
            }
            Task::Compare(uuid) => self.compare_with_current(&uuid),
            Task::AdoptCurrent(uuid) => self.adopt_current(&uuid),
            Task::ApplySample(sample) => self.follower.tracker.state.apply(&sample),
        }
        None
    }

    fn take(&mut self, input: Input) {
        match input {
            Input::Message(message) => self.take_message(&message),
            Input::EndOfRetained => self.check_for_agents(),
            Input::Waited(duration) => {
                self.clock = self.clock.saturating_add(duration);
                self.compare_overdue_currents();
                self.check_for_silence();
                self.settle_shelves();
            }
            Input::Failed(cause) => self.lose_broker(cause),
        }
    }

    fn take_message(&mut self, message: &Message) {
        let topic = &message.topic;
        let limit = self.follower.options.reply_bytes;
        let outcome = match &topic.subject {
            _ if message.payload.len() > limit => Err(Cause::TooLarge(limit)),
            Subject::OfEntitySink => return self.notice_entity_sink(),
            Subject::Availability => self.take_availability(message),
            Subject::Probe => self.take_probe(message),
            Subject::Asset(id) => self.take_asset(id, message),
            Subject::Current => self.take_current(message),
            Subject::Sample => self.take_sample(message),
        };
        if let Some(warning) = self.follower.reader.warning.take() {
            self.warn(&warning);
        }
        match outcome {
            Ok(()) => drop(self.unreadable_topics.remove(&topic.name)),
            Err(cause) => self.note_unreadable(topic, &cause),
        }
    }

    /// Reports a message that cannot be used, and stops trusting what it would have replaced.
    fn note_unreadable(&mut self, topic: &Topic, cause: &Cause) {
        if self
            .unreadable_topics
            .insert(topic.name.clone(), topic.clone())
            .is_none()
        {
            let reason = match cause {
                Cause::Unreadable(error) => format!("it is not MTConnect: {error}"),
                Cause::TooLarge(limit) => format!("it is past the limit of {limit} bytes"),
                other => other.to_string(),
            };
            self.warn(&format!(
                "a message on {} is left out: {reason}",
                topic.name
            ));
        }
        match &topic.subject {
            Subject::Asset(id) => {
                self.device(topic).shelf.note_unreadable(id);
                self.is_mirror_outdated = true;
            }
            Subject::Current | Subject::Sample => self.fall_behind(&topic.uuid),
            _ => {}
        }
    }

    /// Returns the device that a topic is about, which is added if it is new.
    pub(super) fn device(&mut self, topic: &Topic) -> &mut Device {
        let device = self.devices.entry(topic.uuid.clone()).or_default();
        device.is_agent |= topic.is_of_agent;
        device
    }

    /// Whether the subscription asks for a device, as far as its name is known.
    pub(super) fn is_wanted(&self, uuid: &str) -> bool {
        let device = self.devices.get(uuid);
        let name = device.and_then(|device| device.probe.as_ref()?.name.as_ref());
        device.is_some_and(|device| device.wanted_run().is_some())
            || self
                .subscription
                .device
                .as_ref()
                .is_none_or(|wanted| wanted == uuid || Some(wanted) == name)
    }

    fn take_probe(&mut self, message: &Message) -> Result<(), Cause> {
        let described = self
            .follower
            .reader
            .probe(&message.payload)?
            .devices
            .into_iter();
        let mut described =
            described.filter(|device| device.uuid.as_ref() == Some(&message.topic.uuid));
        let probe = described
            .next()
            .ok_or_else(|| Cause::Unexpected("it does not describe that device".to_owned()))?;
        let device = self.device(&message.topic);
        let has_changed = device.probe.as_ref().is_some_and(|old| *old != probe);
        device.probe = Some(probe);
        device.shelf.sent_on_connecting = (!message.is_retained).then(BTreeSet::new);
        if has_changed && device.wanted_run().is_some() {
            self.queue(Event::ModelChanged);
        }
        self.update_probe();
        Ok(())
    }

    /// Joins the probes of the devices that are being followed, if the options ask for the probe.
    pub(super) fn update_probe(&mut self) {
        if !self.follower.options.probe {
            return;
        }
        let followed = self
            .devices
            .values()
            .filter(|device| device.wanted_run().is_some());
        let mut probe = devices::Document::new();
        probe.devices = followed.filter_map(|device| device.probe.clone()).collect();
        if probe.devices.is_empty() {
            self.follower.probe.document = None;
        } else if self.follower.probe.document.as_ref() != Some(&probe) {
            let event = self.follower.probe.take(probe);
            self.queue(event);
        }
    }
}

impl std::ops::Deref for Subscriber {
    type Target = Follower;

    fn deref(&self) -> &Follower {
        &self.follower
    }
}
