//! Does a follower's blocking calls on a thread of their own, so that its caller can stop waiting for them.
//!
//! The thread does one call at a time, and only when it is asked to. It hands an HTTP connection back after each
//! call. So it never reads ahead, and the follower can close a connection at once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc};
use std::task::Waker;
use std::time::{Duration, Instant};

use http::Method;

use super::transport::{Incoming, PIECE_BYTES, Transport};
use crate::error::Cause;
use crate::request::Request;

pub enum Call {
    Send(Request),
    Read(Incoming),
    Pause(Duration),
    /// Wait a short time for news from the broker.
    #[cfg(feature = "mqtt")]
    Listen,
}

pub enum Outcome {
    Opened(Incoming),
    /// The next piece of a reply, which is empty at its end.
    Received(Incoming, Vec<u8>),
    Failed(Cause),
    Paused,
    #[cfg(feature = "mqtt")]
    Heard(super::broker::Heard),
}

/// What the follower, its thread and its stop handles share.
#[derive(Default)]
struct Mailbox {
    outcome: Mutex<Option<Outcome>>,
    is_stopped: AtomicBool,
    /// Wakes a thread that is waiting.
    has_changed: Condvar,
    /// Wakes an async task that is waiting.
    waker: Mutex<Option<Waker>>,
}

impl Mailbox {
    fn lock(&self) -> MutexGuard<'_, Option<Outcome>> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn waker(&self) -> MutexGuard<'_, Option<Waker>> {
        self.waker.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells whoever is waiting that there is an outcome or a stop.
    fn announce(&self) {
        self.has_changed.notify_all();
        let waker = self.waker().take();
        if let Some(waker) = waker {
            waker.wake();
        }
    }

    /// Sleeps for the `duration`, or until a stop.
    fn pause(&self, duration: Duration) {
        let is_running = |_: &mut Option<Outcome>| !self.is_stopped.load(Ordering::SeqCst);
        drop(
            self.has_changed
                .wait_timeout_while(self.lock(), duration, is_running),
        );
    }
}

/// Stops a [`Following`](crate::Following) from another thread. Clones stop the same one.
#[derive(Clone)]
pub struct StopHandle(Arc<Mailbox>);

impl StopHandle {
    /// Makes the iterator end at once, even if it is waiting for the agent. It gives no further event.
    pub fn stop(&self) {
        // With the lock held, a waiter cannot be between its look at the flag and its sleep.
        let lock = self.0.lock();
        self.0.is_stopped.store(true, Ordering::SeqCst);
        drop(lock);
        self.0.announce();
    }
}

impl std::fmt::Debug for StopHandle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("StopHandle")
            .field("is_stopped", &self.0.is_stopped)
            .finish()
    }
}

/// The thread ends when this is dropped and any call that it is in has returned.
pub struct Worker {
    calls: mpsc::Sender<Call>,
    mailbox: Arc<Mailbox>,
}

impl Worker {
    pub fn new(transport: Transport) -> Self {
        let (calls, received) = mpsc::channel::<Call>();
        let mailbox: Arc<Mailbox> = Arc::default();
        let shared = Arc::clone(&mailbox);
        std::thread::spawn(move || {
            let mut caller = Caller {
                transport,
                buffer: vec![0; PIECE_BYTES],
                #[cfg(feature = "mqtt")]
                link: None,
            };
            for call in received {
                let outcome = caller.perform(call, &shared);
                let mut slot = shared.lock();
                if !shared.is_stopped.load(Ordering::SeqCst) {
                    *slot = Some(outcome);
                }
                drop(slot);
                shared.announce();
            }
        });
        Self { calls, mailbox }
    }

    pub fn stop_handle(&self) -> StopHandle {
        StopHandle(Arc::clone(&self.mailbox))
    }

    pub fn is_stopped(&self) -> bool {
        self.mailbox.is_stopped.load(Ordering::SeqCst)
    }

    pub fn begin(&self, call: Call) {
        if self.calls.send(call).is_err() {
            *self.mailbox.lock() = Some(Outcome::Failed(Cause::Connection(
                "the thread for requests has ended".to_owned(),
            )));
        }
    }

    /// Waits for the outcome of the call that has begun. Returns `None` at the `deadline`, or on a stop.
    pub fn wait(&self, deadline: Option<Instant>) -> Option<Outcome> {
        let is_pending = |outcome: &mut Option<Outcome>| outcome.is_none() && !self.is_stopped();
        let (lock, has_changed) = (self.mailbox.lock(), &self.mailbox.has_changed);
        let mut outcome = match deadline {
            Some(deadline) => {
                let timeout = deadline.saturating_duration_since(Instant::now());
                has_changed
                    .wait_timeout_while(lock, timeout, is_pending)
                    .unwrap_or_else(PoisonError::into_inner)
                    .0
            }
            None => has_changed
                .wait_while(lock, is_pending)
                .unwrap_or_else(PoisonError::into_inner),
        };
        outcome.take()
    }

    /// Takes the outcome of the call that has begun. If there is none yet, the `waker` is woken by it or by a stop.
    #[cfg(feature = "tokio")]
    pub fn poll(&self, waker: &Waker) -> Option<Outcome> {
        // The waker is stored first, so that an outcome which arrives in between is not missed.
        *self.mailbox.waker() = Some(waker.clone());
        self.mailbox.lock().take()
    }
}

impl Drop for Worker {
    /// Makes sure that no connection stays in the mailbox, where a stop handle would keep it open.
    fn drop(&mut self) {
        self.stop_handle().stop();
        self.mailbox.lock().take();
    }
}

/// What the thread keeps between its calls.
struct Caller {
    transport: Transport,
    buffer: Vec<u8>,
    #[cfg(feature = "mqtt")]
    link: Option<super::broker::Link>,
}

impl Caller {
    fn perform(&mut self, call: Call, mailbox: &Mailbox) -> Outcome {
        let result = match call {
            Call::Send(request) => self
                .transport
                .send(Method::GET, &request, None)
                .map(Outcome::Opened),
            Call::Read(mut incoming) => {
                let piece = incoming.read(&mut self.buffer);
                piece.map(|piece| Outcome::Received(incoming, piece.to_vec()))
            }
            Call::Pause(duration) => {
                mailbox.pause(duration);
                Ok(Outcome::Paused)
            }
            #[cfg(feature = "mqtt")]
            Call::Listen => match &self.transport.broker {
                Some(broker) => broker
                    .listen(&mut self.link)
                    .map(Outcome::Heard)
                    .map_err(Into::into),
                None => Err(Cause::Unusable("the URL is not that of a broker".to_owned()).into()),
            },
        };
        result.unwrap_or_else(|failure| Outcome::Failed(failure.cause))
    }
}
