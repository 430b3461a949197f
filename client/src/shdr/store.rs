//! The assets that an agent would hold after some commands.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;

use mtconnect_assets::{AssetQuery, AssetStore, Document, Header, LATEST_RELEASE, Timestamp};

use super::reader::{Command, Entry};

/// The assets that the reference agent would hold, if its store had room for all.
#[derive(Debug, Clone)]
pub struct Store {
    assets: AssetStore,
    /// The ids of the assets that are not removed, by the device that they were sent for and their type.
    present: HashMap<Option<String>, HashMap<String, HashSet<String>>>,
    /// Where each id is listed there.
    places: HashMap<String, (Option<String>, String)>,
    last_change: Option<Timestamp>,
}

impl Default for Store {
    fn default() -> Self {
        Self::new()
    }
}

impl Store {
    /// An empty one.
    pub fn new() -> Self {
        Self {
            assets: AssetStore::new(NonZeroUsize::MAX),
            present: HashMap::new(),
            places: HashMap::new(),
            last_change: None,
        }
    }

    /// Its assets, removed ones included.
    pub fn assets(&self) -> &AssetStore {
        &self.assets
    }

    /// Carries out the entry's command. Where the log has no time, that is now.
    pub fn apply(&mut self, entry: Entry) {
        let when = entry.timestamp.unwrap_or_else(Timestamp::now);
        self.last_change = Some(when);
        match entry.command {
            Some(Command::Store(mut asset)) => {
                asset.set_timestamp(when);
                if let Ok(stored) = self.assets.insert(*asset) {
                    self.list(stored.asset_id, entry.device, stored.asset_type);
                }
            }
            Some(Command::Remove(id)) => {
                self.assets.remove(&id, when);
            }
            Some(Command::RemoveAll(asset_type)) => {
                let by_type = self.present.entry(entry.device).or_default();
                let lists = by_type
                    .extract_if(|own, _| asset_type.as_ref().is_none_or(|wanted| wanted == own));
                for id in lists.flat_map(|(_, ids)| ids) {
                    self.assets.remove(&id, when);
                }
            }
            None => {}
        }
    }

    fn list(&mut self, id: String, device: Option<String>, asset_type: String) {
        if let Some((device, asset_type)) = self
            .places
            .insert(id.clone(), (device.clone(), asset_type.clone()))
        {
            self.present
                .entry(device)
                .or_default()
                .entry(asset_type)
                .or_default()
                .remove(&id);
        }
        self.present
            .entry(device)
            .or_default()
            .entry(asset_type)
            .or_default()
            .insert(id);
    }

    /// The assets that match, the newest first. The header has the time of the last command.
    pub fn document(&self, query: AssetQuery<'_>) -> Document {
        let when = self.last_change.unwrap_or_else(Timestamp::now);
        let header = Header::new(0, 0, when, 1, "adapter", LATEST_RELEASE.to_string());
        let mut document = self
            .assets
            .document(header.with_device_model_change_time(when), query);
        if let Some(header) = &mut document.header {
            header.asset_buffer_size = self.places.len().max(1) as u64;
        }
        document
    }
}
