//! The assets that an agent would hold after some commands.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;

use mtconnect_assets::{AssetQuery, AssetStore, Document, Header, LATEST_RELEASE, Timestamp};

use super::asset_commands::{Command, Entry};

/// The assets that the reference agent would hold after some commands, if its store had room for
/// all.
#[derive(Debug, Clone)]
pub struct Store {
    assets: AssetStore,
    /// The ids of the assets that are not removed, by the device that they were sent for and by
    /// their type.
    present: HashMap<Option<String>, HashMap<String, HashSet<String>>>,
    /// The device and the type under which each id is listed in `present`.
    listed_under: HashMap<String, (Option<String>, String)>,
    last_change: Option<Timestamp>,
}

impl Default for Store {
    fn default() -> Self {
        Self::new()
    }
}

impl Store {
    /// Creates an empty store.
    pub fn new() -> Self {
        Self {
            assets: AssetStore::new(NonZeroUsize::MAX),
            present: HashMap::new(),
            listed_under: HashMap::new(),
            last_change: None,
        }
    }

    /// The assets in the store, including removed ones.
    pub fn assets(&self) -> &AssetStore {
        &self.assets
    }

    /// Carries out the entry's command. If the log has no time, the present time is used.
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
                let lists = by_type.extract_if(|listed_type, _| {
                    asset_type
                        .as_ref()
                        .is_none_or(|wanted| wanted == listed_type)
                });
                for id in lists.flat_map(|(_, ids)| ids) {
                    self.assets.remove(&id, when);
                }
            }
            None => {}
        }
    }

    /// Lists an id in `present` under its device and type, and removes it from where it was listed
    /// before.
    fn list(&mut self, id: String, device: Option<String>, asset_type: String) {
        if let Some((device, asset_type)) = self
            .listed_under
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

    /// Creates a document with the assets that match, newest first. Its header has the time of the
    /// last command.
    pub fn document(&self, query: AssetQuery<'_>) -> Document {
        let when = self.last_change.unwrap_or_else(Timestamp::now);
        let header = Header::new(0, 0, when, 1, "adapter", LATEST_RELEASE.to_string());
        let mut document = self
            .assets
            .document(header.with_device_model_change_time(when), query);
        if let Some(header) = &mut document.header {
            header.asset_buffer_size = self.listed_under.len().max(1) as u64;
        }
        document
    }
}
