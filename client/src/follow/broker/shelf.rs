//! The assets that have been published for one device, and the evidence that each is still there.
//!
//! An agent publishes no asset when it removes all of them, evicts one or restarts. So the assets are checked against
//! the device's asset events, its asset count and the `instanceId` of its current.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use mtconnect_assets::devices::DataItemType;
use mtconnect_assets::streams::{Observation, Value};
use mtconnect_assets::{Asset, Timestamp};

use super::device::Run;

/// An asset as it was last published.
#[derive(Debug)]
pub struct Published {
    pub asset: Asset,
    pub instance_id: String,
    /// The time of the message by the agent's clock, in whole seconds.
    pub published_at: Timestamp,
    pub place: Place,
    /// The number of assets that the agent can hold.
    pub buffer_size: u64,
    /// The time at which the asset was found to be removed, if its message does not say that it is.
    pub removed_at: Option<Timestamp>,
    /// Whether a live message or an event has shown the asset to be there, with nothing missed since.
    pub is_confirmed: bool,
    /// The reason why the asset may be gone, as of the last look at the count.
    pub doubt: Option<String>,
}

/// An asset's place in the order in which its agent evicts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub stored_at: Timestamp,
    /// The number of the message among those of assets, if it came as the asset was stored.
    /// An agent that connects sends its assets in another order.
    pub arrival: Option<u64>,
}

impl Place {
    pub fn is_surely_before(self, other: Self) -> bool {
        match (self.arrival, other.arrival) {
            (Some(arrival), Some(others)) => arrival < others,
            // The assets that an agent sends on connecting may have times one second apart.
            _ => self.stored_at.unix_seconds() + 1 < other.stored_at.unix_seconds(),
        }
    }
}

impl Published {
    pub fn is_present(&self) -> bool {
        self.removed_at.is_none() && !self.asset.is_removed()
    }
}

#[derive(Debug, Default)]
pub struct Shelf {
    /// The assets by their id.
    pub assets: BTreeMap<String, Published>,
    /// The ids of the assets whose last message could not be read.
    pub unreadable: BTreeSet<String>,
    /// How the assets disagree with the count, as of the last look at it.
    pub mismatch: Option<String>,
    /// Whether there has been a look at the count since anything was missed.
    pub has_been_checked: bool,
    /// The time until which the count may lag behind an asset that has come or gone.
    pub settles_at: Option<Duration>,
    /// From the probe that an agent sends on connecting until its current, the ids of the assets that it has sent.
    pub sent_on_connecting: Option<BTreeSet<String>>,
}

/// Returns the number of assets of each type, from an observation of the asset count that has a value.
pub fn counts_in(observation: &Observation) -> Option<BTreeMap<&str, usize>> {
    match &observation.value {
        Value::DataSet(entries) if observation.r#type == DataItemType::AssetCount => entries
            .iter()
            .map(|entry| {
                Some((
                    entry.key.as_str(),
                    entry.value.as_deref()?.trim().parse().ok()?,
                ))
            })
            .collect(),
        _ => None,
    }
}

impl Shelf {
    /// Stores an asset. Returns whether that changes which assets are present.
    pub fn store(&mut self, id: &str, mut new: Published, is_retained: bool) -> bool {
        self.unreadable.remove(id);
        if !is_retained && let Some(sent) = &mut self.sent_on_connecting {
            sent.insert(id.to_owned());
        }
        let old = self
            .assets
            .get(id)
            .filter(|old| old.instance_id == new.instance_id);
        if let Some(old) = old {
            if is_retained && old.published_at == new.published_at && old.asset == new.asset {
                // This message has come before, and what has been learned since then still holds.
                return false;
            } else if new.asset.is_removed()
                || (!is_retained && new.place.arrival.is_none() && old.asset == new.asset)
            {
                // Neither removing an asset nor sending it again makes it newer.
                new.place = old.place;
            }
        }
        let is_change = old.is_some_and(Published::is_present) != new.is_present();
        self.assets.insert(id.to_owned(), new);
        is_change
    }

    pub fn note_unreadable(&mut self, id: &str) {
        self.unreadable.insert(id.to_owned());
    }

    /// Whether the shelf has been compared with the count, and agreed with it.
    pub fn is_in_order(&self) -> bool {
        self.has_been_checked && self.mismatch.is_none()
    }

    /// Records that events may have been missed, so that any asset may be gone.
    pub fn forget_confirmations(&mut self) {
        for published in self.assets.values_mut() {
            published.is_confirmed = false;
        }
        self.has_been_checked = false;
    }

    /// Drops the assets of a run that has ended. If the next run began in the same second, it has the same
    /// `instanceId`, and only the order of the messages tells which assets are already its own.
    pub fn end_run(&mut self, instance_id: &str) {
        let sent = self.sent_on_connecting.take().unwrap_or_default();
        self.assets
            .retain(|id, published| published.instance_id != instance_id || sent.contains(id));
        self.mismatch = None;
    }

    /// Applies an observation, and returns whether it is about assets.
    pub fn notice(&mut self, observation: &Observation) -> bool {
        use DataItemType::{AssetAdded, AssetChanged, AssetCount, AssetRemoved};

        let named = observation
            .value
            .as_text()
            .and_then(|id| self.assets.get_mut(id));
        match (&observation.r#type, named) {
            // An asset that was published after its removal has been stored again.
            (AssetRemoved, Some(named)) if named.published_at <= observation.timestamp => {
                named.removed_at = Some(observation.timestamp);
            }
            (AssetAdded | AssetChanged, Some(named)) => {
                named.removed_at = None;
                named.is_confirmed = true;
            }
            (AssetCount, _) => {}
            _ => return false,
        }
        true
    }

    /// Finds the assets that a current proves to be gone, and returns whether there are any. It can prove nothing about
    /// an asset that was published after it.
    pub fn check_against_current(&mut self, run: &Run) -> bool {
        let Some(time) = run.current_time() else {
            return false;
        };
        let before = self.assets.len();
        self.assets.retain(|_, published| {
            published.instance_id == run.instance_id() || published.published_at > time
        });
        let mut has_changed = self.assets.len() < before;
        let Some(counts) = run
            .current
            .document
            .observations()
            .find_map(|located| counts_in(located.observation))
        else {
            return has_changed;
        };
        for (asset_type, mut of_type) in self.present_by_type(run) {
            of_type.retain(|published| published.published_at < time);
            let count = counts.get(asset_type.as_str()).copied().unwrap_or(0);
            let confirmed = of_type
                .iter()
                .filter(|published| published.is_confirmed)
                .count();
            for published in of_type {
                if confirmed == count && !published.is_confirmed {
                    published.removed_at = Some(time);
                    has_changed = true;
                }
            }
        }
        has_changed
    }

    /// Compares the assets with the device's present `counts`, and records the doubts.
    pub fn check_against_counts(&mut self, run: &Run, counts: Option<&BTreeMap<&str, usize>>) {
        let mut by_type = self.present_by_type(run);
        for asset_type in counts.iter().flat_map(|counts| counts.keys()) {
            by_type.entry((*asset_type).to_owned()).or_default();
        }
        let mut mismatch: Option<String> = None;
        for (asset_type, of_type) in by_type {
            let held = of_type.len();
            let confirmed = of_type
                .iter()
                .filter(|published| published.is_confirmed)
                .count();
            let count = counts.map(|counts| counts.get(asset_type.as_str()).copied().unwrap_or(0));
            let reason: Option<String> = match count {
                Some(count) if count != held => Some(format!(
                    "the agent counts {count} of the type {asset_type}, and the broker has {held}"
                )),
                None if confirmed < held => Some(
                    "the agent publishes no asset count to check the broker's assets against"
                        .to_owned(),
                ),
                _ => None,
            };
            let has_surplus = count.is_none_or(|count| count < held);
            let is_confirmation_wrong = count.is_some_and(|count| count < confirmed);
            for published in of_type {
                let is_doubtful = has_surplus && (is_confirmation_wrong || !published.is_confirmed);
                published.doubt = if is_doubtful { reason.clone() } else { None };
            }
            mismatch = mismatch.or(reason);
        }
        self.mismatch = mismatch;
        self.has_been_checked = true;
    }

    fn present_by_type(&mut self, run: &Run) -> BTreeMap<String, Vec<&mut Published>> {
        let mut by_type: BTreeMap<String, Vec<&mut Published>> = BTreeMap::new();
        for published in self.assets.values_mut() {
            if published.is_present() && published.instance_id == run.instance_id() {
                by_type
                    .entry(published.asset.asset_type().to_owned())
                    .or_default()
                    .push(published);
            }
        }
        by_type
    }
}
