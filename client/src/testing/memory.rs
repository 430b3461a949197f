//! What the fake agent remembers: its devices, its observations and its assets.

use std::collections::VecDeque;
use std::num::NonZeroUsize;

use mtconnect_assets::devices::{self, ComponentKind, DataItem, DataItemType};
use mtconnect_assets::streams::{Observation, State, Value};
use mtconnect_assets::{Asset, AssetStore, Timestamp};

/// The number of observations that the buffer holds.
pub const BUFFER_SIZE: usize = 4096;
pub const ASSET_BUFFER_SIZE: NonZeroUsize = NonZeroUsize::new(1024).unwrap();

pub struct Memory {
    pub probe: devices::Document,
    pub instance_id: u64,
    pub started_at: Timestamp,
    pub next_sequence: u64,
    pub buffer: VecDeque<Observation>,
    pub state: State,
    pub assets: AssetStore,
}

impl Memory {
    /// Starts a run. As a real agent does, it gives each device the data items for asset events, and makes each
    /// data item unavailable.
    pub fn new(mut probe: devices::Document, instance_id: u64) -> Self {
        for device in probe
            .devices
            .iter_mut()
            .filter(|device| device.kind == ComponentKind::Device)
        {
            for (r#type, ending) in [
                (DataItemType::AssetChanged, "asset_chg"),
                (DataItemType::AssetRemoved, "asset_rem"),
            ] {
                if device.data_items.iter().all(|item| item.r#type != r#type) {
                    device
                        .data_items
                        .push(DataItem::of_type(format!("{}_{ending}", device.id), r#type));
                }
            }
        }
        let items = probe
            .devices
            .iter()
            .flat_map(|device| device.all_data_items());
        let ids: Vec<String> = items.map(|item| item.id.clone()).collect();
        let mut memory = Self {
            probe,
            instance_id,
            started_at: Timestamp::now(),
            next_sequence: 1,
            buffer: VecDeque::new(),
            state: State::new(),
            assets: AssetStore::new(ASSET_BUFFER_SIZE),
        };
        for id in ids {
            memory.observe(&id, |item| {
                item.observe(Value::Unavailable, 0, Timestamp::now())
            });
        }
        memory
    }

    pub fn first_sequence(&self) -> u64 {
        self.buffer
            .front()
            .map_or(self.next_sequence, |oldest| oldest.sequence)
    }

    /// Records the observation that `make` makes of a data item, under the next sequence. Returns that sequence,
    /// or `None` if there is no such data item.
    pub fn observe(
        &mut self,
        data_item_id: &str,
        make: impl FnOnce(&DataItem) -> Observation,
    ) -> Option<u64> {
        let mut devices = self.probe.devices.iter();
        let (device, item) =
            devices.find_map(|device| Some((device, device.data_item(data_item_id)?)))?;
        let sequence = self.next_sequence;
        let observation = make(item).with_sequence(sequence);
        self.state.observe(
            device.uuid.as_deref().unwrap_or_default(),
            observation.clone(),
        );
        if self.buffer.len() == BUFFER_SIZE {
            self.buffer.pop_front();
        }
        self.buffer.push_back(observation);
        self.next_sequence += 1;
        Some(sequence)
    }

    /// Has the asset's device report an event of the type about it.
    pub fn announce(&mut self, r#type: DataItemType, asset: &Asset) {
        let device = asset.device_uuid().and_then(|uuid| self.probe.device(uuid));
        let Some(id) =
            device.and_then(|device| Some(device.data_items_of(r#type).next()?.id.clone()))
        else {
            return;
        };
        let asset_id = asset.asset_id().unwrap_or_default();
        self.observe(&id, |item| {
            item.observe(asset_id, 0, Timestamp::now())
                .with_asset_type(asset.asset_type())
        });
    }

    /// Skips a buffer's worth of sequences. The last observation is then repeated, since a buffer is never empty.
    pub fn overrun(&mut self) {
        let last = self.buffer.pop_back();
        self.buffer.clear();
        self.next_sequence += BUFFER_SIZE as u64;
        if let Some(last) = last {
            self.observe(&last.data_item_id.clone(), |_| last);
        }
    }
}
