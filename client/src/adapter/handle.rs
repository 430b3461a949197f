//! The type [`Adapter`].

use std::net::{SocketAddr, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, io};

use mtconnect_assets::streams::Value;
use mtconnect_assets::{Asset, Error, Profile, ReadOptions, Timestamp};

use super::condition::Condition;
use super::encode::{Report, check_key};
use super::listener::{Listener, MOST_AGENTS};
use super::model::DeviceModel;
use super::options::AdapterOptions;
use super::peer::Peer;
use super::present::Present;
use crate::shdr::{asset_line, loses_the_asset, remove_line};

/// How long the agents get to take the last lines of an adapter that is dropped.
const FAREWELL: Duration = Duration::from_secs(1);

/// An adapter, which sends a machine's values to each agent that connects.
///
/// Set each value whenever you know it. A repeat is left out, and an agent that connects later gets the present values.
/// No method waits for an agent. Clones are handles of the same adapter, which ends when the last is dropped.
///
/// A method fails with [`Error::Unwritable`] if no line can carry its arguments, or if they do not fit the
/// [device](AdapterOptions::device). Nothing is sent then.
///
/// ```no_run
/// use mtconnect::devices::{Availability, Execution};
/// use mtconnect::{Adapter, Condition};
///
/// let adapter = Adapter::listen()?;
/// adapter.set("avail", Availability::Available)?;
/// adapter.set("execution", Execution::Active)?;
/// adapter.set("Xact", 12.5)?;
/// adapter.set_condition("system", Condition::fault("E17", "The door is open"))?;
/// # Ok::<(), mtconnect::Error>(())
/// ```
#[derive(Clone)]
pub struct Adapter {
    server: Arc<Server>,
    /// The time of the values that this handle sends, in the place of the present time.
    time: Option<Timestamp>,
}

struct Server {
    listener: Listener,
    state: Arc<Mutex<State>>,
}

struct State {
    present: Present,
    model: Option<DeviceModel>,
    peers: Vec<Arc<Peer>>,
    backlog: usize,
    /// Whether the adapter is being dropped, and admits no more agents.
    is_over: bool,
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    fn admit(&mut self, stream: TcpStream, heartbeat: Duration) {
        self.peers.retain(|peer| peer.is_connected());
        if self.peers.len() < MOST_AGENTS && !self.is_over {
            self.peers
                .extend(Peer::start(stream, heartbeat, self.present.greeting()));
        }
    }

    fn send(&mut self, lines: &str) {
        let lines: Arc<str> = lines.into();
        self.peers.retain(|peer| peer.send(&lines, self.backlog));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let deadline = Instant::now() + FAREWELL;
        let mut state = lock(&self.state);
        state.is_over = true;
        let peers = std::mem::take(&mut state.peers);
        drop(state);
        peers.iter().for_each(|peer| peer.end());
        for peer in peers {
            peer.wait_until(deadline);
            peer.close();
        }
    }
}

#[allow(clippy::missing_errors_doc, reason = "the type says it for all")]
impl Adapter {
    /// Starts an adapter on 127.0.0.1:7878. This fails if the port is taken.
    pub fn listen() -> io::Result<Self> {
        Self::with_options(AdapterOptions::new())
    }

    /// Starts an adapter with an address, a device or limits of your choice.
    pub fn with_options(options: AdapterOptions) -> io::Result<Self> {
        let state = Arc::new(Mutex::new(State {
            present: Present::default(),
            model: options.device.as_ref().map(DeviceModel::new),
            peers: Vec::new(),
            backlog: options.backlog,
            is_over: false,
        }));
        let for_listener = Arc::clone(&state);
        let listener = Listener::start(options.address, move |stream| {
            lock(&for_listener).admit(stream, options.heartbeat)
        })?;
        Ok(Self {
            server: Arc::new(Server { listener, state }),
            time: None,
        })
    }

    /// The address that the adapter listens on.
    pub fn address(&self) -> SocketAddr {
        self.server.listener.address
    }

    /// The number of agents that are connected.
    pub fn agents(&self) -> usize {
        self.state()
            .peers
            .iter()
            .filter(|peer| peer.is_connected())
            .count()
    }

    /// Returns a handle whose values have the `time`, and not the time at which they are set.
    #[must_use]
    pub fn at(&self, time: Timestamp) -> Self {
        Self {
            time: Some(time),
            ..self.clone()
        }
    }

    /// Sets the value of a data item, in its `nativeUnits`. The key is its id, its name or its source.
    ///
    /// Give a data set or a table with all its entries. Those that have changed or gone are sent.
    pub fn set(&self, key: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.report(key, value.into().into())
    }

    /// Sets a data item of the type `MESSAGE`. The code may be empty.
    pub fn set_message(&self, key: &str, code: &str, text: &str) -> Result<(), Error> {
        self.report(
            key,
            Report::Message {
                code: code.to_owned(),
                text: text.to_owned(),
            },
        )
    }

    /// Sets a time series whose numbers were taken at the `rate`, in hertz.
    pub fn set_time_series(&self, key: &str, rate: f64, numbers: &[f64]) -> Result<(), Error> {
        self.report(
            key,
            Report::TimeSeries {
                rate: Some(rate),
                numbers: numbers.to_vec(),
            },
        )
    }

    /// Raises or clears a warning or a fault.
    pub fn set_condition(&self, key: &str, condition: Condition) -> Result<(), Error> {
        self.report(key, Report::Condition(condition))
    }

    /// Makes every value unavailable. Call this when you have lost contact with the machine.
    pub fn set_all_unavailable(&self) {
        let mut state = self.state();
        let lines = state.present.clear_values(self.time());
        state.send(&lines);
    }

    /// Sends an asset of any type, unless it is the same as the last with its id. This fails if the agent would drop it.
    pub fn put(&self, asset: &(impl Clone + Into<Asset>)) -> Result<(), Error> {
        let asset: Asset = asset.clone().into();
        let line = asset_line(&asset)?;
        let as_agent = ReadOptions::new().profile(Profile::Agent);
        let findings = mtconnect_assets::validate(asset.to_adapter_line()?.as_bytes(), &as_agent)
            .collect::<io::Result<Vec<_>>>()?;
        if let Some(finding) = findings.iter().find(|finding| loses_the_asset(finding)) {
            return Err(Error::Unwritable(format!(
                "the agent would drop this asset: {}",
                finding.message
            )));
        }
        self.send_for_asset(asset.asset_id().unwrap_or_default(), line);
        Ok(())
    }

    /// Marks an asset as removed. An agent that connects later is told so too, since it may have the asset from before.
    pub fn remove(&self, asset_id: &str) -> Result<(), Error> {
        self.send_for_asset(asset_id, remove_line(asset_id)?);
        Ok(())
    }

    fn send_for_asset(&self, id: &str, line: String) {
        let mut state = self.state();
        if state.present.assets.get(id) != Some(&line) {
            state.send(&line);
            state.present.assets.insert(id.to_owned(), line);
        }
    }

    fn report(&self, key: &str, report: Report) -> Result<(), Error> {
        let state = &mut *self.state();
        let (key, report, layout, is_discrete) = match &mut state.model {
            Some(model) => {
                let (slot, report) = model.accept(key, report)?;
                // A data item has one present value, by whichever key it is set.
                (
                    slot.item.id.as_str(),
                    report,
                    Some(slot.layout),
                    slot.is_discrete,
                )
            }
            None => (key, report, None, false),
        };
        check_key(key)?;
        if let Some(line) = state
            .present
            .update(self.time(), key, report, layout, is_discrete)?
        {
            state.send(&line);
        }
        Ok(())
    }

    fn time(&self) -> Timestamp {
        self.time.unwrap_or_else(Timestamp::now)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.server.state)
    }
}

impl fmt::Debug for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Adapter")
            .field("address", &self.address())
            .finish_non_exhaustive()
    }
}
