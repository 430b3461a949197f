//! Drives a [`Follower`] with blocking calls.

use std::fmt;

use http::Method;

use super::client::Agent;
use super::transport::{Incoming, PIECE_BYTES, Transport};
use crate::follow::{Event, FollowOptions, Follower, Step};

/// An endless iterator over the events of an agent. `next` blocks until there is an event. The
/// iterator dereferences to its [`Follower`], which has the state and the assets.
pub struct Following {
    transport: Transport,
    follower: Follower,
    incoming: Option<Incoming>,
    buffer: Vec<u8>,
    /// The number of documents that the follower had received before the last read.
    documents_before: u64,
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
        Following {
            transport: self.transport.clone(),
            follower: Follower::new(options),
            incoming: None,
            buffer: vec![0; PIECE_BYTES],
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
    fn read(&mut self) {
        let Some(incoming) = &mut self.incoming else {
            return self.follower.ended();
        };
        // A heartbeat counts as progress, however few bytes it has.
        if std::mem::replace(&mut self.documents_before, self.follower.documents)
            != self.follower.documents
        {
            incoming.note_progress();
        }
        match incoming.read(&mut self.buffer) {
            Ok([]) => self.follower.ended(),
            Ok(piece) => self.follower.received(piece),
            Err(failure) => self.follower.failed(failure.cause),
        }
    }
}

impl Iterator for Following {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        loop {
            match self.follower.step() {
                Step::Event(event) => return Some(event),
                Step::Read => self.read(),
                Step::Get(mut request) => {
                    if !request.is_for_assets() {
                        request =
                            request.with_parameters(self.transport.address.observation_filters());
                    }
                    self.incoming = None;
                    match self.transport.send(Method::GET, &request, None) {
                        Ok(incoming) => {
                            self.follower
                                .opened(incoming.status, &incoming.content_type);
                            self.incoming = Some(incoming);
                        }
                        Err(failure) => self.follower.failed(failure.cause),
                    }
                }
                Step::Wait(pause) => {
                    self.incoming = None;
                    std::thread::sleep(pause);
                }
            }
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
            .field("url", &self.transport.address.base)
            .field("follower", &self.follower)
            .finish_non_exhaustive()
    }
}
