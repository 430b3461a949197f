//! The handle by which a test controls a fake agent.

use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::{fmt, io};

use mtconnect_assets::devices::{self, ComponentKind, DataItem, DataItemType};
use mtconnect_assets::streams::{Observation, Value};
use mtconnect_assets::{Asset, AssetQuery, Timestamp};

use super::memory::Memory;
use super::server::{Shared, serve};

/// An agent on a free port of loopback, which a test feeds with observations and assets. It ends when it is
/// dropped.
///
/// It answers `/probe`, `/current`, `/sample`, with or without an `interval`, `/assets` and `/asset/ID`. It
/// refuses the rest with an Error document: a filter by device or by `path`, `at`, and any change over HTTP. Unlike a
/// real agent, it keeps an observation that repeats the last value.
///
/// ```
/// use mtconnect::devices::Execution;
/// use mtconnect::testing::FakeAgent;
///
/// let fake = FakeAgent::start(r#"<Device id="d" name="Mill" uuid="m-1"><DataItems>
///     <DataItem id="run" type="EXECUTION" category="EVENT"/></DataItems></Device>"#.parse()?)?;
/// fake.observe("run", Execution::Active);
///
/// # #[cfg(feature = "http")] {
/// let current = mtconnect::Agent::new(&fake.url())?.current()?.value;
/// assert_eq!(current.observations().next().unwrap().value_as(), Some(Execution::Active));
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct FakeAgent {
    address: SocketAddr,
    shared: Arc<Shared>,
}

impl FakeAgent {
    /// Starts an agent with the devices of a device file. Every data item begins as unavailable.
    ///
    /// # Errors
    ///
    /// Fails if no port of loopback can be opened.
    pub fn start(device_file: devices::Document) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let address = listener.local_addr()?;
        let shared = Arc::new(Shared {
            memory: Mutex::new(Memory::new(device_file, 1)),
            has_changed: Condvar::new(),
            is_over: AtomicBool::new(false),
        });
        let for_server = Arc::clone(&shared);
        std::thread::Builder::new().spawn(move || serve(&listener, &for_server))?;
        Ok(Self { address, shared })
    }

    /// The agent's URL, such as `http://127.0.0.1:40123`.
    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    fn change<T>(&self, change: impl FnOnce(&mut Memory) -> T) -> T {
        let result = change(&mut self.shared.lock());
        self.shared.has_changed.notify_all();
        result
    }

    /// Gives a data item a new value at the present time, and returns the sequence of that observation.
    ///
    /// # Panics
    ///
    /// Panics if no data item has the id.
    #[track_caller]
    pub fn observe(&self, data_item_id: &str, value: impl Into<Value>) -> u64 {
        self.observe_with(data_item_id, |item| {
            item.observe(value, 0, Timestamp::now())
        })
    }

    /// Records the observation that `make` makes of a data item, for a test that chooses the timestamp or the
    /// code of a condition. The agent replaces its sequence, and returns the new one.
    ///
    /// # Panics
    ///
    /// Panics if no data item has the id.
    #[track_caller]
    pub fn observe_with(
        &self,
        data_item_id: &str,
        make: impl FnOnce(&DataItem) -> Observation,
    ) -> u64 {
        match self.change(|memory| memory.observe(data_item_id, make)) {
            Some(sequence) => sequence,
            None => panic!("the fake agent has no data item with the id `{data_item_id}`"),
        }
    }

    /// Stores an asset, and announces it. An asset without a device gets the first one, and one without a
    /// timestamp gets the present time.
    ///
    /// # Panics
    ///
    /// Panics if the asset has no id.
    #[track_caller]
    pub fn put(&self, asset: impl Into<Asset>) {
        let mut asset = asset.into();
        let is_stored = self.change(|memory| {
            let first = memory
                .probe
                .devices
                .iter()
                .find(|device| device.kind == ComponentKind::Device);
            if let (None, Some(uuid)) = (
                asset.device_uuid(),
                first.and_then(|device| device.uuid.clone()),
            ) {
                asset.set_device_uuid(&uuid);
            }
            if asset.timestamp().is_none() {
                asset.set_timestamp(Timestamp::now());
            }
            let is_stored = memory.assets.insert(asset.clone()).is_ok();
            if is_stored {
                memory.announce(DataItemType::AssetChanged, &asset);
            }
            is_stored
        });
        assert!(
            is_stored,
            "the fake agent cannot store an asset without an id"
        );
    }

    /// Marks an asset as removed, and announces that. Returns false if the agent has no such asset, or has
    /// removed it already.
    pub fn remove(&self, asset_id: &str) -> bool {
        self.change(|memory| {
            let Some(asset) = memory
                .assets
                .find(AssetQuery::new().asset_id(asset_id))
                .next()
                .cloned()
            else {
                return false;
            };
            memory.assets.remove(asset_id, Timestamp::now());
            memory.announce(DataItemType::AssetRemoved, &asset);
            true
        })
    }

    /// Acts as if more observations had come at once than the buffer holds, so that every follower has a gap. The
    /// present values stay, and the last observation is repeated.
    pub fn overrun(&self) {
        self.change(Memory::overrun);
    }

    /// Closes every stream, and starts again with a new `instanceId`, no assets, and every value unavailable.
    pub fn restart(&self) {
        self.change(|memory| *memory = Memory::new(memory.probe.clone(), memory.instance_id + 1));
    }
}

impl fmt::Debug for FakeAgent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FakeAgent")
            .field("address", &self.address)
            .finish_non_exhaustive()
    }
}

impl Drop for FakeAgent {
    fn drop(&mut self) {
        self.change(|_| self.shared.is_over.store(true, Ordering::SeqCst));
        // The server notices the end only when a connection wakes it.
        TcpStream::connect(self.address).ok();
    }
}
