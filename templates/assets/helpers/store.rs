//! A store of assets in memory, which behaves like an agent's.

#![cfg_attr(
    false,
    needs(
        "asset_access",
        "Asset.removed",
        "Document.header: Option<Header>",
        "Header.asset_count: u64",
        "Header.asset_buffer_size: u64",
    )
)]

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::num::NonZeroUsize;

use super::{Asset, Document, Header, Timestamp, printable};

/// The kind of event that the standard has an agent report for a change of an asset.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum AssetEventKind {
    /// An asset was added or updated.
    AssetChanged,
    /// An asset was marked as removed.
    AssetRemoved,
}

/// The effect of one change to an [`AssetStore`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct AssetEvent {
    /// Whether the asset was changed or removed.
    pub kind: AssetEventKind,
    /// The asset's id.
    pub asset_id: String,
    /// The name of the asset's element.
    pub asset_type: String,
    /// The uuid of the asset's device.
    pub device_uuid: Option<String>,
    /// The asset that was evicted to make room, if there was one. The standard has no event for
    /// that.
    pub evicted: Option<Box<Asset>>,
}

/// The error for an asset without an id, which cannot be stored.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MissingAssetId {
    /// The asset that was refused.
    pub asset: Box<Asset>,
}

impl fmt::Display for MissingAssetId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "a {} without an assetId cannot be stored",
            printable(self.asset.asset_type())
        )
    }
}

impl std::error::Error for MissingAssetId {}

/// A query for [`AssetStore::find`]. The default matches all assets that are not removed.
#[derive(Debug, Clone, Copy, Default)]
pub struct AssetQuery<'a> {
    asset_id: Option<&'a str>,
    asset_type: Option<&'a str>,
    device_uuid: Option<&'a str>,
    includes_removed: bool,
}

impl<'a> AssetQuery<'a> {
    /// Creates a query for all assets that are not removed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Matches only the asset with this id.
    #[must_use]
    pub fn asset_id(self, id: &'a str) -> Self {
        Self {
            asset_id: Some(id),
            ..self
        }
    }

    /// Matches only assets of this type, such as `CuttingTool`.
    #[must_use]
    pub fn asset_type(self, name: &'a str) -> Self {
        Self {
            asset_type: Some(name),
            ..self
        }
    }

    /// Matches only the assets of the device with this uuid.
    #[must_use]
    pub fn device(self, uuid: &'a str) -> Self {
        Self {
            device_uuid: Some(uuid),
            ..self
        }
    }

    /// Matches removed assets too.
    #[must_use]
    pub fn include_removed(self) -> Self {
        Self {
            includes_removed: true,
            ..self
        }
    }

    fn admits(&self, asset: &Asset) -> bool {
        (self.includes_removed || !asset.is_removed())
            && self
                .asset_type
                .is_none_or(|name| asset.asset_type() == name)
            && self
                .device_uuid
                .is_none_or(|uuid| asset.device_uuid() == Some(uuid))
    }
}

impl Asset {
    /// Whether the asset is marked as having left its machine.
    pub fn is_removed(&self) -> bool {
        self.typed_removed() == Some(&true)
            || matches!(self.raw_attribute("removed"), Some("true" | "1"))
    }

    fn mark_removed(&mut self) {
        if let Self::Unknown(element) = self {
            element.set_attribute("removed", "true");
        }
        if let Some(removed) = self.typed_removed_mut() {
            *removed = Some(true);
        }
    }
}

/// An index: for each key, the numbers of the changes that stored the assets with that key.
type ChangesByKey = HashMap<String, BTreeSet<u64>>;

/// Stores a fixed number of assets by id. When it is full, the asset that was stored longest ago is
/// evicted.
///
/// As in the reference agent, a removed asset is hidden but keeps its place, until it is evicted or
/// stored again. Each change takes logarithmic time.
///
/// ```
/// use mtconnect_assets::{AssetEventKind, AssetQuery, AssetStore, Pallet, Timestamp};
///
/// let pallet = |id: &str| {
///     let mut pallet = Pallet::new();
///     pallet.asset_id = Some(id.into());
///     pallet
/// };
/// let mut store = AssetStore::new(2.try_into()?);
/// store.insert(pallet("P1"))?;
/// store.insert(pallet("P2"))?;
/// assert_eq!(store.insert(pallet("P3"))?.evicted.unwrap().asset_id(), Some("P1"));
///
/// assert_eq!(store.remove("P2", Timestamp::now()).unwrap().kind, AssetEventKind::AssetRemoved);
/// assert!(store.get("P2").is_none());
/// assert_eq!(store.find(AssetQuery::new().asset_type("Pallet").include_removed()).count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct AssetStore {
    capacity: NonZeroUsize,
    last_change: u64,
    /// The assets, by the number of the change that stored each.
    assets: BTreeMap<u64, Asset>,
    by_id: HashMap<String, u64>,
    by_type: ChangesByKey,
    by_device: ChangesByKey,
    removed: usize,
}

// The methods are `#[inline]`, so that only a program that uses a store has to compile its maps.
// They would be a fifth of this crate's machine code.
impl AssetStore {
    /// Creates an empty store.
    #[inline]
    pub fn new(capacity: NonZeroUsize) -> Self {
        Self {
            capacity,
            last_change: 0,
            assets: BTreeMap::new(),
            by_id: HashMap::new(),
            by_type: HashMap::new(),
            by_device: HashMap::new(),
            removed: 0,
        }
    }

    /// The number of assets that the store can hold, including removed ones.
    pub fn capacity(&self) -> usize {
        self.capacity.get()
    }

    /// The number of assets in the store that are not removed.
    pub fn count(&self) -> usize {
        self.assets.len() - self.removed
    }

    /// Adds an asset, or replaces the asset with the same id. If the new asset is marked as
    /// removed, the event is `AssetRemoved`.
    ///
    /// # Errors
    ///
    /// Returns [`MissingAssetId`], which contains the asset, if its id is missing or empty.
    pub fn insert(&mut self, asset: impl Into<Asset>) -> Result<AssetEvent, MissingAssetId> {
        let asset: Asset = asset.into();
        let Some(id) = asset.asset_id().filter(|id| !id.is_empty()) else {
            return Err(MissingAssetId {
                asset: Box::new(asset),
            });
        };
        if let Some(&earlier) = self.by_id.get(id) {
            self.take(earlier);
        }
        let is_full = self.assets.len() == self.capacity.get();
        let oldest = if is_full {
            self.assets.keys().next().copied()
        } else {
            None
        };
        let evicted = oldest.and_then(|change| self.take(change)).map(Box::new);
        self.last_change += 1;
        Ok(AssetEvent {
            evicted,
            ..self.put(self.last_change, asset)
        })
    }

    /// Changes an asset and sets its timestamp to `when`, which makes it the newest asset. It keeps
    /// its id. Returns `None` if there is no such asset, or if it is removed.
    ///
    /// ```
    /// # use mtconnect_assets::*;
    /// let mut store = AssetStore::new(8.try_into()?);
    /// store.insert(Pallet::new().with_asset_id("P1"))?;
    /// let event = store.update("P1", Timestamp::now(), |asset| {
    ///     if let Some(pallet) = asset.as_pallet_mut() {
    ///         pallet.pallet_number = Some(4);
    ///     }
    /// });
    /// assert_eq!(event.unwrap().kind, AssetEventKind::AssetChanged);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn update(
        &mut self,
        asset_id: &str,
        when: Timestamp,
        change: impl FnOnce(&mut Asset),
    ) -> Option<AssetEvent> {
        // The change is made on a copy, so that a panic in `change` leaves the store intact.
        let mut asset = self.get(asset_id)?.clone();
        change(&mut asset);
        asset.set_asset_id(asset_id);
        asset.set_timestamp(when);
        self.insert(asset).ok()
    }

    /// Marks an asset as removed at the time `when`. Its place in the order of eviction stays the
    /// same. Returns `None` if there is no such asset, or if it is removed already.
    #[inline]
    pub fn remove(&mut self, asset_id: &str, when: Timestamp) -> Option<AssetEvent> {
        self.get(asset_id)?;
        let change = *self.by_id.get(asset_id)?;
        let mut asset = self.take(change)?;
        asset.mark_removed();
        asset.set_timestamp(when);
        Some(self.put(change, asset))
    }

    /// Returns the asset with the id, unless it is removed.
    #[inline]
    pub fn get(&self, asset_id: &str) -> Option<&Asset> {
        self.assets
            .get(self.by_id.get(asset_id)?)
            .filter(|asset| !asset.is_removed())
    }

    /// Iterates over the assets that match the query, starting with the most recently stored.
    pub fn find<'a>(&'a self, query: AssetQuery<'a>) -> impl Iterator<Item = &'a Asset> {
        let keyed = |index: &'a ChangesByKey, key: &str| index.get(key).into_iter().flatten().rev();
        let changes: Box<dyn Iterator<Item = &u64>> = match query {
            AssetQuery {
                asset_id: Some(id), ..
            } => Box::new(self.by_id.get(id).into_iter()),
            AssetQuery {
                device_uuid: Some(uuid),
                ..
            } => Box::new(keyed(&self.by_device, uuid)),
            AssetQuery {
                asset_type: Some(name),
                ..
            } => Box::new(keyed(&self.by_type, name)),
            _ => Box::new(self.assets.keys().rev()),
        };
        changes
            .filter_map(|change| self.assets.get(change))
            .filter(move |asset| query.admits(asset))
    }

    /// Creates a document with the assets that match the query. The counts in the `header` are set
    /// to those of the whole store.
    ///
    /// ```
    /// # use mtconnect_assets::{AssetQuery, AssetStore, Header, ReadOptions, Timestamp};
    /// let mut header = Header::new(0, 0, Timestamp::now(), 1, "cell-3", "2.7");
    /// header.device_model_change_time = Some(header.creation_time);
    /// let document = AssetStore::new(64.try_into()?).document(header, AssetQuery::new());
    /// assert_eq!(document.validate(&ReadOptions::new()), []);
    /// assert_eq!(document.header.unwrap().asset_buffer_size, 64);
    /// # Ok::<(), std::num::TryFromIntError>(())
    /// ```
    #[inline]
    pub fn document(&self, header: Header, query: AssetQuery<'_>) -> Document {
        let header = Header {
            asset_buffer_size: self.capacity() as u64,
            asset_count: self.count() as u64,
            ..header
        };
        Document {
            header: Some(header),
            assets: self.find(query).cloned().collect(),
            ..Document::new()
        }
    }

    #[inline]
    fn put(&mut self, change: u64, asset: Asset) -> AssetEvent {
        let event = AssetEvent {
            kind: if asset.is_removed() {
                AssetEventKind::AssetRemoved
            } else {
                AssetEventKind::AssetChanged
            },
            asset_id: asset.asset_id().unwrap_or_default().to_owned(),
            asset_type: asset.asset_type().to_owned(),
            device_uuid: asset.device_uuid().map(str::to_owned),
            evicted: None,
        };

        self.removed += usize::from(asset.is_removed());
        self.by_id.insert(event.asset_id.clone(), change);
        self.by_type
            .entry(event.asset_type.clone())
            .or_default()
            .insert(change);
        if let Some(uuid) = event.device_uuid.clone() {
            self.by_device.entry(uuid).or_default().insert(change);
        }
        self.assets.insert(change, asset);
        event
    }

    #[inline]
    fn take(&mut self, change: u64) -> Option<Asset> {
        let asset = self.assets.remove(&change)?;
        self.removed -= usize::from(asset.is_removed());
        self.by_id.remove(asset.asset_id().unwrap_or_default());
        for (index, key) in [
            (&mut self.by_type, Some(asset.asset_type())),
            (&mut self.by_device, asset.device_uuid()),
        ] {
            if let Some(key) = key
                && index
                    .get_mut(key)
                    .is_some_and(|changes| changes.remove(&change) && changes.is_empty())
            {
                index.remove(key);
            }
        }
        Some(asset)
    }
}
