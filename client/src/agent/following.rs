//! Drives a [`Follower`] with blocking calls.

use std::fmt;
use std::time::{Duration, Instant};

use super::address::name_of;
use super::client::Agent;
use super::transport::Incoming;
use super::worker::{Call, Outcome, StopHandle, Worker};
use crate::follow::{Event, FollowOptions, Follower, Step};
use crate::request::Request;

/// An iterator over the events of an agent, which ends only if it is [stopped](Self::stop_handle). `next`
/// blocks until there is an event. The iterator dereferences to its [`Follower`], which has the state and the
/// assets.
///
/// ```no_run
/// use mtconnect::{Agent, Event, FollowOptions};
///
/// let mut following = Agent::new("http://mill:5000")?.follow(FollowOptions::new());
/// let handle = following.stop_handle();
/// std::thread::spawn(move || {
///     std::io::stdin().lines().next();
///     handle.stop();
/// });
///
/// for event in &mut following {
///     if let Event::Observation(observed) = event {
///         println!("{} {} {}", observed.timestamp, observed.data_item_id, observed.value);
///     }
/// }
/// println!("resume from {:?}", following.checkpoint());
/// # Ok::<(), mtconnect::ClientError>(())
/// ```
pub struct Following {
    url: String,
    /// The parameters of the URL that are passed on with each request for observations.
    filters: Vec<String>,
    follower: Follower,
    worker: Worker,
    /// Whether the worker has a call whose outcome has not been taken. That outlasts a wait that has timed out.
    is_calling: bool,
    /// The reply that is open, while the worker is not reading it.
    incoming: Option<Incoming>,
    /// The number of documents that the follower had received before the last read.
    documents_before: u64,
}

/// The outcome of waiting for an event for a limited time.
#[derive(Debug, Clone)]
pub enum Waited {
    /// The next event.
    Event(Event),
    /// No event has come in that time. Nothing is lost, and you can wait again.
    TimedOut,
    /// The following has been stopped.
    Stopped,
}

impl Agent {
    /// Follows the agent, starting with its present state. Nothing is sent until you ask for the
    /// first event.
    ///
    /// A filter in the query of the URL, such as `path`, is passed on. The
    /// [other parameters](Self::parameters_unused_in_following) are not.
    pub fn follow(&self, mut options: FollowOptions) -> Following {
        let address = &self.transport.address;
        options.filtered |=
            address.split_last_step().is_some() || !address.observation_filters().is_empty();
        let defaults = FollowOptions::new();
        if options.limits == defaults.limits {
            options.limits = self.options.read.limits;
        }
        if options.reply_bytes == defaults.reply_bytes {
            options.reply_bytes = self.options.reply_bytes;
        }
        // A `path` of the options takes the place of one in the URL.
        let is_kept = |filter: &&str| options.path.is_none() || name_of(filter) != "path";
        let filters = address.observation_filters().into_iter().filter(is_kept);
        Following {
            url: address.base.clone(),
            filters: filters.map(str::to_owned).collect(),
            worker: Worker::new(self.transport.clone()),
            is_calling: false,
            follower: Follower::new(options),
            incoming: None,
            documents_before: 0,
        }
    }

    /// Returns the parameters in the query of the URL that [`follow`](Self::follow) does not pass
    /// on, such as `from=7`. A program should warn its user about them.
    pub fn parameters_unused_in_following(&self) -> Vec<&str> {
        let address = &self.transport.address;
        let used = address.observation_filters();
        address
            .parameters()
            .filter(|parameter| !used.contains(parameter))
            .collect()
    }
}

impl Following {
    /// Returns a handle with which another thread can end this iterator.
    pub fn stop_handle(&self) -> StopHandle {
        self.worker.stop_handle()
    }

    /// Waits for the next event, for no longer than `timeout`.
    pub fn next_timeout(&mut self, timeout: Duration) -> Waited {
        self.wait(Instant::now().checked_add(timeout))
    }

    fn wait(&mut self, deadline: Option<Instant>) -> Waited {
        let mut has_waited = false;
        self.advance(|worker| {
            // An agent that keeps sending bytes without an event must not hold the caller past the deadline.
            let is_late = has_waited && deadline.is_some_and(|deadline| deadline <= Instant::now());
            has_waited = true;
            if is_late { None } else { worker.wait(deadline) }
        })
    }

    /// Drives the follower until it has an event. `outcome_of` gets the outcome of the worker's call. If it
    /// gives up, the result is `TimedOut`.
    pub(super) fn advance(
        &mut self,
        mut outcome_of: impl FnMut(&Worker) -> Option<Outcome>,
    ) -> Waited {
        while !self.worker.is_stopped() {
            if self.is_calling {
                match outcome_of(&self.worker) {
                    Some(outcome) => self.pass_on(outcome),
                    None if self.worker.is_stopped() => break,
                    None => return Waited::TimedOut,
                }
            }
            match self.follower.step() {
                Step::Event(event) => return Waited::Event(event),
                Step::Get(request) => self.send(request),
                Step::Read => self.read(),
                Step::Wait(pause) => {
                    self.incoming = None;
                    self.begin(Call::Pause(pause));
                }
            }
        }
        Waited::Stopped
    }

    fn send(&mut self, mut request: Request) {
        if request.is_for_observations() {
            request = request.with_parameters(self.filters.iter().map(String::as_str));
        }
        self.incoming = None;
        self.begin(Call::Send(request));
    }

    fn read(&mut self) {
        let Some(mut incoming) = self.incoming.take() else {
            return self.follower.ended();
        };
        // A heartbeat counts as progress, however few bytes it has.
        if std::mem::replace(&mut self.documents_before, self.follower.documents)
            != self.follower.documents
        {
            incoming.note_progress();
        }
        self.begin(Call::Read(incoming));
    }

    fn begin(&mut self, call: Call) {
        self.worker.begin(call);
        self.is_calling = true;
    }

    /// Tells the follower how a call has ended.
    fn pass_on(&mut self, outcome: Outcome) {
        self.is_calling = false;
        match outcome {
            Outcome::Opened(incoming) => {
                self.follower
                    .opened(incoming.status, &incoming.content_type);
                self.incoming = Some(incoming);
            }
            Outcome::Received(_, piece) if piece.is_empty() => self.follower.ended(),
            Outcome::Received(incoming, piece) => {
                self.follower.received(&piece);
                self.incoming = Some(incoming);
            }
            Outcome::Failed(cause) => self.follower.failed(cause),
            Outcome::Paused => {}
        }
    }
}

impl Iterator for Following {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        match self.wait(None) {
            Waited::Event(event) => Some(event),
            Waited::TimedOut | Waited::Stopped => None,
        }
    }
}

impl std::ops::Deref for Following {
    type Target = Follower;

    fn deref(&self) -> &Follower {
        &self.follower
    }
}

impl fmt::Debug for Following {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Following")
            .field("url", &self.url)
            .field("follower", &self.follower)
            .finish_non_exhaustive()
    }
}
