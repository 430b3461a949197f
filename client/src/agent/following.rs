//! The iterator over the events of an agent.

use std::fmt;
use std::time::{Duration, Instant};

use super::address::name_of;
use super::client::Agent;
use super::driver::{Driver, Next};
use super::worker::{Outcome, StopHandle, Worker};
use crate::follow::{Event, FollowOptions, Follower};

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
    pub(super) driver: Driver,
    worker: Worker,
    /// Whether the worker has a call whose outcome has not been taken. That outlasts a wait that has timed out.
    is_calling: bool,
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
        let filters: Vec<String> = filters.map(str::to_owned).collect();
        Following {
            url: address.base.clone(),
            driver: Driver::new(&self.transport, options, filters),
            worker: Worker::new(self.transport.clone()),
            is_calling: false,
        }
    }

    /// Returns the parameters in the query of the URL that [`follow`](Self::follow) does not pass
    /// on, such as `from=7`. A program should warn its user about them.
    pub fn parameters_unused_in_following(&self) -> Vec<&str> {
        let address = &self.transport.address;
        #[cfg(feature = "mqtt")]
        if address.is_of_broker() {
            return address
                .parameters()
                .filter(|parameter| name_of(parameter) != super::broker::PREFIX_PARAMETER)
                .collect();
        }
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
                    Some(outcome) => self.driver.pass_on(outcome),
                    None if self.worker.is_stopped() => break,
                    None => return Waited::TimedOut,
                }
                self.is_calling = false;
            }
            match self.driver.next() {
                Next::Event(event) => return Waited::Event(event),
                Next::Call(call) => {
                    self.worker.begin(call);
                    self.is_calling = true;
                }
            }
        }
        Waited::Stopped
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
        self.driver.follower()
    }
}

impl fmt::Debug for Following {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Following")
            .field("url", &self.url)
            .field("follower", self.driver.follower())
            .finish_non_exhaustive()
    }
}
