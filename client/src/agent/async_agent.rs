//! The client for programs that run on tokio.

use std::pin::Pin;
use std::task::{Context, Poll};

use futures_core::Stream;
use mtconnect_assets::{Asset, Document, Parsed, devices, streams};

use super::{Agent, AgentOptions, Following, StopHandle, Stored, Waited};
use crate::error::{Cause, ClientError};
use crate::follow::{Event, FollowOptions, Follower};

/// An [`Agent`] whose methods are async. It has the same options, limits and errors.
///
/// As in `tokio::fs`, each request runs on tokio's threads for blocking work. So it needs a tokio runtime, and
/// dropping its future does not call off a request that has begun.
///
/// ```no_run
/// use mtconnect::{AsyncAgent, Event, FollowOptions};
///
/// # async fn monitor() -> Result<(), mtconnect::ClientError> {
/// let agent = AsyncAgent::new("http://mill:5000")?;
/// println!("{} devices", agent.probe().await?.value.devices.len());
///
/// let mut following = agent.follow(FollowOptions::new());
/// while let Some(event) = following.next().await {
///     if let Event::Observation(observed) = event {
///         println!("{} is {}", observed.data_item_id, observed.value);
///     }
/// }
/// # Ok(())
/// # }
/// ```
#[derive(Debug, Clone)]
pub struct AsyncAgent(Agent);

impl From<Agent> for AsyncAgent {
    fn from(agent: Agent) -> Self {
        Self(agent)
    }
}

#[allow(clippy::missing_errors_doc, reason = "`Agent` says it for all")]
impl AsyncAgent {
    /// Creates a client for the agent at a URL. See [`Agent::new`].
    pub fn new(url: &str) -> Result<Self, ClientError> {
        Agent::new(url).map(Self)
    }

    /// Creates a client with limits or certificates of your choice.
    pub fn with_options(url: &str, options: AgentOptions) -> Result<Self, ClientError> {
        Agent::with_options(url, options).map(Self)
    }

    /// The agent's URL, without any user name, password or request.
    pub fn url(&self) -> &str {
        self.0.url()
    }

    /// Fetches the description of the machines. See [`Agent::probe`].
    pub async fn probe(&self) -> Result<Parsed<devices::Document>, ClientError> {
        self.run(move |agent| agent.probe()).await
    }

    /// Fetches the present values. See [`Agent::current`].
    pub async fn current(&self) -> Result<Parsed<streams::Document>, ClientError> {
        self.run(move |agent| agent.current()).await
    }

    /// Fetches the values as they were at a sequence. See [`Agent::current_at`].
    pub async fn current_at(
        &self,
        sequence: u64,
    ) -> Result<Parsed<streams::Document>, ClientError> {
        self.run(move |agent| agent.current_at(sequence)).await
    }

    /// Fetches consecutive observations. See [`Agent::sample`].
    pub async fn sample(
        &self,
        from: Option<u64>,
        count: u64,
    ) -> Result<Parsed<streams::Document>, ClientError> {
        self.run(move |agent| agent.sample(from, count)).await
    }

    /// Fetches the assets that are not removed. See [`Agent::assets`].
    pub async fn assets(&self) -> Result<Parsed<Document>, ClientError> {
        self.run(move |agent| agent.assets()).await
    }

    /// Fetches all assets. See [`Agent::assets_with_removed`].
    pub async fn assets_with_removed(&self) -> Result<Parsed<Document>, ClientError> {
        self.run(move |agent| agent.assets_with_removed()).await
    }

    /// Fetches one asset. See [`Agent::asset`].
    pub async fn asset(&self, id: &str) -> Result<Option<Asset>, ClientError> {
        let id = id.to_owned();
        self.run(move |agent| agent.asset(&id)).await
    }

    /// Stores an asset of any type, such as a `CuttingTool`. See [`Agent::put`].
    pub async fn put(&self, asset: &(impl Clone + Into<Asset>)) -> Result<Stored, ClientError> {
        let asset: Asset = asset.clone().into();
        self.run(move |agent| agent.put(&asset)).await
    }

    /// Marks an asset as removed. See [`Agent::remove`].
    pub async fn remove(&self, id: &str) -> Result<Asset, ClientError> {
        let id = id.to_owned();
        self.run(move |agent| agent.remove(&id)).await
    }

    /// Follows the agent, starting with its present state. See [`Agent::follow`].
    pub fn follow(&self, options: FollowOptions) -> AsyncFollowing {
        AsyncFollowing(self.0.follow(options))
    }

    async fn run<T: Send + 'static>(
        &self,
        request: impl FnOnce(&Agent) -> Result<T, ClientError> + Send + 'static,
    ) -> Result<T, ClientError> {
        let agent = self.0.clone();
        match tokio::task::spawn_blocking(move || request(&agent)).await {
            Ok(result) => result,
            Err(error) if error.is_panic() => std::panic::resume_unwind(error.into_panic()),
            Err(_) => Err(ClientError::new(
                self.url().to_owned(),
                Cause::Unusable("the runtime is shutting down".to_owned()),
            )),
        }
    }
}

/// A [`Stream`] of the events of an agent, which ends only if it is [stopped](Self::stop_handle). It dereferences
/// to its [`Follower`], which has the state and the assets.
///
/// The connection is served by one thread, which ends after the stream is dropped. Giving up a wait, as
/// `select!` and `timeout` do, loses no event.
#[derive(Debug)]
pub struct AsyncFollowing(Following);

impl AsyncFollowing {
    /// Waits for the next event. It is the same as `StreamExt::next`, and needs no import.
    pub async fn next(&mut self) -> Option<Event> {
        std::future::poll_fn(|context| Pin::new(&mut *self).poll_next(context)).await
    }

    /// Returns a handle with which another task or thread can end this stream.
    pub fn stop_handle(&self) -> StopHandle {
        self.0.stop_handle()
    }
}

impl Stream for AsyncFollowing {
    type Item = Event;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Event>> {
        // A large reply has many events ready at once. Tokio's budget lets other tasks run between them.
        let budget = std::task::ready!(tokio::task::coop::poll_proceed(context));
        let event = match self.0.advance(|worker| worker.poll(context.waker())) {
            Waited::Event(event) => Some(event),
            Waited::Stopped => None,
            Waited::TimedOut => return Poll::Pending,
        };
        budget.made_progress();
        Poll::Ready(event)
    }
}

impl std::ops::Deref for AsyncFollowing {
    type Target = Follower;

    fn deref(&self) -> &Follower {
        &self.0
    }
}
