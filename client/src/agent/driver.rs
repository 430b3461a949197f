//! Turns the steps of the logic into calls for the worker, and passes their outcomes back.

use super::transport::{Incoming, Transport};
use super::worker::{Call, Outcome};
#[cfg(feature = "mqtt")]
use crate::follow::Subscriber;
use crate::follow::{Event, FollowOptions, Follower, Step};

pub enum Driver {
    Http(Box<HttpDriver>),
    #[cfg(feature = "mqtt")]
    Broker {
        subscriber: Box<Subscriber>,
        /// The pause to make before connecting again.
        pause: Option<std::time::Duration>,
    },
}

pub enum Next {
    Event(Event),
    Call(Call),
}

impl Driver {
    #[cfg_attr(
        not(feature = "mqtt"),
        expect(unused_variables, reason = "only a broker needs the transport")
    )]
    pub fn new(transport: &Transport, options: FollowOptions, filters: Vec<String>) -> Self {
        #[cfg(feature = "mqtt")]
        if let Some(broker) = &transport.broker {
            let subscriber = Box::new(Subscriber::new(broker.subscription.clone(), options));
            return Self::Broker {
                subscriber,
                pause: None,
            };
        }
        Self::Http(Box::new(HttpDriver {
            follower: Follower::new(options),
            filters,
            incoming: None,
            documents_before: 0,
        }))
    }

    pub fn follower(&self) -> &Follower {
        match self {
            Self::Http(http) => &http.follower,
            #[cfg(feature = "mqtt")]
            Self::Broker { subscriber, .. } => subscriber,
        }
    }

    pub fn next(&mut self) -> Next {
        match self {
            Self::Http(http) => http.next(),
            #[cfg(feature = "mqtt")]
            Self::Broker { subscriber, pause } => match subscriber.next_event() {
                Some(event) => Next::Event(event),
                None => Next::Call(pause.take().map_or(Call::Listen, Call::Pause)),
            },
        }
    }

    /// Tells the logic how a call has ended.
    pub fn pass_on(&mut self, outcome: Outcome) {
        match self {
            Self::Http(http) => http.pass_on(outcome),
            #[cfg(feature = "mqtt")]
            Self::Broker { subscriber, pause } => match outcome {
                Outcome::Heard(heard) => heard.pass_to(subscriber),
                Outcome::Failed(cause) => *pause = Some(subscriber.failed(cause)),
                Outcome::Opened(_) | Outcome::Received(..) | Outcome::Paused => {}
            },
        }
    }
}

pub struct HttpDriver {
    follower: Follower,
    /// The parameters of the URL that are passed on with each request for observations.
    filters: Vec<String>,
    /// The reply that is open, while the worker is not reading it.
    incoming: Option<Incoming>,
    /// The number of documents that the follower had received before the last read.
    documents_before: u64,
}

impl HttpDriver {
    fn next(&mut self) -> Next {
        loop {
            let call = match self.follower.step() {
                Step::Event(event) => return Next::Event(event),
                Step::Get(request) if request.is_for_observations() => {
                    Call::Send(request.with_parameters(self.filters.iter().map(String::as_str)))
                }
                Step::Get(request) => Call::Send(request),
                Step::Wait(pause) => Call::Pause(pause),
                Step::Read => match self.incoming.take() {
                    Some(incoming) => self.read(incoming),
                    None => {
                        self.follower.ended();
                        continue;
                    }
                },
            };
            // Any call but a read closes the open reply.
            self.incoming = None;
            return Next::Call(call);
        }
    }

    fn read(&mut self, mut incoming: Incoming) -> Call {
        // A heartbeat counts as progress, however few bytes it has.
        if std::mem::replace(&mut self.documents_before, self.follower.documents)
            != self.follower.documents
        {
            incoming.note_progress();
        }
        Call::Read(incoming)
    }

    fn pass_on(&mut self, outcome: Outcome) {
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
            #[cfg(feature = "mqtt")]
            Outcome::Heard(_) => {}
        }
    }
}
