//! The *mirror*: a store of assets that is kept equal to the agent's.
//!
//! Asset events are only hints. Agents drop repeated events, and send none for an eviction or for
//! an asset of an unknown device. So an event makes the mirror fetch that one asset. All assets are
//! fetched at an interval, and whenever a count or an event disagrees with the mirror.

use std::collections::BTreeSet;
use std::fmt;
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use mtconnect_assets::devices::{Category, DataItemType};
use mtconnect_assets::streams::Observation;
use mtconnect_assets::{Asset, AssetQuery, AssetStore, Document};

use super::event::{AssetChange, Event};
use super::options::FollowOptions;
use crate::error::Cause;
use crate::listing::{Attempts, Tally, is_refusal};
use crate::request::{DEFAULT_COUNT, Request, WITH_REMOVED};

/// The greatest number of assets that are fetched by id. If more have changed, all are fetched.
const MOST_BY_ID: usize = 16;

/// The delay before a failed fetch is tried again. It doubles with each failure, up to the refresh
/// interval.
const FIRST_RETRY_DELAY: Duration = Duration::from_millis(250);

/// The factor by which the refresh interval grows after a request for assets has stalled, because
/// observations have to wait during such a request.
const SLOWDOWN_AFTER_SILENCE: u32 = 4;

/// How far the follower's copy of the assets, its *mirror*, can be trusted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum MirrorStatus {
    /// No assets have been fetched yet, or the options ask for none.
    NotFetched,
    /// The mirror has all that the agent had at the last fetch.
    Complete,
    /// The agent has assets that the mirror lacks or has in an older state. The text says why.
    Incomplete(String),
    /// The last fetch has failed, so the mirror is as it was before. The text says why.
    Unavailable(String),
}

impl fmt::Display for MirrorStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFetched => f.write_str("the assets have not been fetched"),
            Self::Complete => f.write_str("the list of assets is complete"),
            Self::Incomplete(reason) => write!(f, "the list of assets is incomplete: {reason}"),
            Self::Unavailable(reason) => write!(f, "the assets cannot be fetched: {reason}"),
        }
    }
}

/// The assets that are out of date, and must be fetched.
#[derive(Debug)]
enum Stale {
    Nothing,
    /// The assets that events have named. An empty set means that an event reported a change
    /// without naming the asset.
    Hinted(BTreeSet<String>),
    /// All assets. This holds the attempts so far, and the longest of their incomplete replies.
    All(Attempts, Option<Box<Document>>),
}

#[derive(Debug)]
pub struct Mirror {
    pub store: AssetStore,
    pub status: MirrorStatus,
    is_enabled: bool,
    is_filtered: bool,
    refresh: Duration,
    stale: Stale,
    /// The time of the next fetch of all assets, or `None` if it is too far off for the clock.
    refresh_at: Option<Instant>,
    /// How many fetches in a row have failed.
    failures: u32,
}

fn everything() -> AssetQuery<'static> {
    AssetQuery::new().include_removed()
}

fn held<'a>(store: &'a AssetStore, id: &'a str) -> Option<&'a Asset> {
    store.find(everything().asset_id(id)).next()
}

fn why_it_may_be_gone(asset: &Asset) -> Option<&str> {
    asset.as_cutting_tool()?.may_be_gone()
}

fn change(asset: &Asset, removed: bool) -> AssetChange {
    AssetChange {
        asset_id: asset.asset_id().unwrap_or_default().to_owned(),
        asset_type: asset.asset_type().to_owned(),
        removed,
    }
}

impl Mirror {
    pub fn new(options: &FollowOptions) -> Self {
        Self {
            store: AssetStore::new(NonZeroUsize::MIN),
            status: MirrorStatus::NotFetched,
            is_enabled: options.assets,
            is_filtered: options.filtered,
            refresh: options.refresh,
            stale: Stale::Nothing,
            refresh_at: None,
            failures: 0,
        }
    }

    pub fn is_stale(&self) -> bool {
        !matches!(self.stale, Stale::Nothing)
    }

    pub fn mark_all_stale(&mut self) {
        if self.is_enabled && !matches!(self.stale, Stale::All(..)) {
            self.stale = Stale::All(Attempts::default(), None);
        }
    }

    /// Treats a hint about one asset as a hint about all, because some events may have been missed.
    pub fn widen_hints(&mut self) {
        if self.is_stale() {
            self.mark_all_stale();
        }
    }

    /// Marks all assets as stale if the refresh falls due before the `next_chance` to do it.
    pub fn refresh_if_due(&mut self, next_chance: Instant) {
        if self.refresh_at.is_some_and(|due| due <= next_chance) {
            self.mark_all_stale();
        }
    }

    pub fn notice(&mut self, observation: &Observation) {
        // After a failure the time of the next fetch is fixed, so that a flood of events cannot
        // bring it forward.
        if !self.is_enabled || self.failures > 0 || observation.category != Category::Event {
            return;
        }
        let id = match observation.r#type {
            DataItemType::AssetAdded | DataItemType::AssetChanged | DataItemType::AssetRemoved => {
                observation.value.as_text()
            }
            DataItemType::AssetCount => None,
            _ => return,
        };
        if !self.is_stale() {
            self.stale = Stale::Hinted(BTreeSet::new());
        }
        if let Stale::Hinted(ids) = &mut self.stale {
            ids.extend(id.map(str::to_owned));
            if ids.len() > MOST_BY_ID {
                self.mark_all_stale();
            }
        }
    }

    /// Returns the request for the stale assets, if there are any.
    pub fn request(&mut self) -> Option<Request> {
        if let Stale::Hinted(ids) = &self.stale {
            let new = ids
                .iter()
                .filter(|id| held(&self.store, id).is_none())
                .count();
            let may_have_evicted =
                self.store.find(everything()).count() + new > self.store.capacity();
            // An agent has no request by id below a device's URL.
            if !may_have_evicted
                && !self.is_filtered
                && let Some(request) = Request::assets_by_id(ids.iter().map(String::as_str))
            {
                return Some(request);
            }
            self.mark_all_stale();
        }
        match &self.stale {
            Stale::All(attempts, _) => Some(attempts.request(&[WITH_REMOVED])),
            Stale::Nothing | Stale::Hinted(_) => None,
        }
    }

    /// Handles the reply to the last request, and returns the resulting events.
    pub fn take(&mut self, reply: Document, now: Instant) -> Vec<Event> {
        let tally = Tally::of(&reply);
        match std::mem::replace(&mut self.stale, Stale::Nothing) {
            Stale::Nothing => Vec::new(),
            Stale::Hinted(ids) => assets_event(self.update(&ids, reply, &tally)),
            Stale::All(..) if self.is_whole(&tally) => self.replace(reply, now),
            Stale::All(mut attempts, longest) => {
                let longest = match longest {
                    Some(earlier) if earlier.assets.len() >= reply.assets.len() => earlier,
                    _ => Box::new(reply),
                };
                if !attempts.advance(Some(&tally)) {
                    return self.replace(*longest, now);
                }
                self.stale = Stale::All(attempts, Some(longest));
                Vec::new()
            }
        }
    }

    /// Handles the failure of the last request, and returns the resulting events.
    pub fn failed(&mut self, cause: &Cause, now: Instant) -> Vec<Event> {
        match std::mem::replace(&mut self.stale, Stale::Nothing) {
            Stale::Hinted(_) if is_refusal(cause) => {
                self.mark_all_stale();
                return Vec::new();
            }
            Stale::All(mut attempts, longest) if is_refusal(cause) => {
                if attempts.advance(None) {
                    self.stale = Stale::All(attempts, longest);
                    return Vec::new();
                } else if let Some(longest) = longest {
                    return self.replace(*longest, now);
                }
            }
            _ => {}
        }
        let delay = match cause {
            Cause::Silence(_) => self.refresh.saturating_mul(SLOWDOWN_AFTER_SILENCE),
            _ if is_refusal(cause) => self.refresh,
            _ => FIRST_RETRY_DELAY
                .saturating_mul(2_u32.saturating_pow(self.failures))
                .min(self.refresh),
        };
        self.refresh_at = now.checked_add(delay);
        self.failures = self.failures.saturating_add(1);
        if matches!(self.status, MirrorStatus::Unavailable(_)) {
            return Vec::new();
        }
        self.status = MirrorStatus::Unavailable(cause.to_string());
        vec![Event::Mirror(self.status.clone())]
    }

    /// Whether a list of assets is complete. The header counts the assets of all devices, so the
    /// list of one device is doubted only if its length is a usual limit.
    fn is_whole(&self, tally: &Tally) -> bool {
        let is_at_a_limit = tally.total() > 0 && tally.total().is_multiple_of(DEFAULT_COUNT);
        tally.is_complete() || (self.is_filtered && !is_at_a_limit)
    }

    /// Returns the change that `asset` makes to the mirror, if it makes any.
    fn change_for(&self, asset: &Asset) -> Option<AssetChange> {
        let differs = |old: &Asset| {
            old != asset || why_it_may_be_gone(old).is_some() != why_it_may_be_gone(asset).is_some()
        };
        let is_change = held(&self.store, asset.asset_id()?).map_or(!asset.is_removed(), differs);
        is_change.then(|| change(asset, asset.is_removed()))
    }

    /// Stores the assets that were requested by their `ids`, and returns the changes.
    fn update(
        &mut self,
        ids: &BTreeSet<String>,
        reply: Document,
        tally: &Tally,
    ) -> Vec<AssetChange> {
        let answered: BTreeSet<&str> = reply
            .assets
            .iter()
            .map(|asset| asset.asset_id().unwrap_or_default())
            .collect();
        if !answered.into_iter().eq(ids.iter().map(String::as_str)) {
            self.mark_all_stale();
            return Vec::new();
        }
        let mut changes: Vec<AssetChange> = Vec::new();
        for asset in reply.assets {
            changes.extend(self.change_for(&asset));
            if self.store.insert(asset).is_err() {
                self.mark_all_stale();
            }
        }
        // Some agents count removed assets and some do not. Any other count means that we missed a
        // change.
        let counts = [self.store.count(), self.store.find(everything()).count()];
        if tally
            .counted
            .is_some_and(|counted| counts.iter().all(|count| *count as u64 != counted))
        {
            self.mark_all_stale();
        }
        changes
    }

    /// Replaces the mirror with a list of all assets. If the list is incomplete, an asset that it
    /// lacks may still exist, and is kept.
    fn replace(&mut self, list: Document, now: Instant) -> Vec<Event> {
        let tally = Tally::of(&list);
        let is_whole = self.is_whole(&tally);
        let mut assets: Vec<Asset> = list.assets;
        if !is_whole {
            let listed: BTreeSet<&str> = assets.iter().filter_map(Asset::asset_id).collect();
            let is_unlisted = |old: &&Asset| old.asset_id().is_some_and(|id| !listed.contains(id));
            let room = usize::try_from(tally.buffer_size.unwrap_or(u64::MAX))
                .unwrap_or(usize::MAX)
                .saturating_sub(assets.len());
            let kept: Vec<Asset> = self
                .store
                .find(everything())
                .filter(is_unlisted)
                .take(room)
                .cloned()
                .collect();
            assets.extend(kept);
        }
        let capacity = usize::try_from(tally.buffer_size.unwrap_or(0))
            .unwrap_or(usize::MAX)
            .max(assets.len());
        let mut store = AssetStore::new(NonZeroUsize::new(capacity).unwrap_or(NonZeroUsize::MIN));
        let mut without_id: u64 = 0;
        // The agent lists the newest asset first, so the list is stored in reverse.
        for asset in assets.into_iter().rev() {
            without_id += u64::from(store.insert(asset).is_err());
        }
        self.failures = 0;
        self.refresh_at = now.checked_add(self.refresh);

        let status = if !is_whole {
            MirrorStatus::Incomplete(tally.shortfall())
        } else if without_id > 0 {
            MirrorStatus::Incomplete(format!(
                "{without_id} of the agent's assets have no id, and cannot be mirrored"
            ))
        } else {
            MirrorStatus::Complete
        };
        self.adopt(store, status)
    }

    /// Takes a whole new store and its status, and returns the events that tell how they differ from the old.
    pub fn adopt(&mut self, store: AssetStore, status: MirrorStatus) -> Vec<Event> {
        let mut changes: Vec<AssetChange> = store
            .find(everything())
            .filter_map(|asset| self.change_for(asset))
            .collect();
        // The store lists the newest asset first, and the changes are told in the order in which they happened.
        changes.reverse();
        let has_gone = |old: &&Asset| old.asset_id().is_some_and(|id| held(&store, id).is_none());
        changes.extend(
            self.store
                .find(AssetQuery::new())
                .filter(has_gone)
                .map(|old| change(old, true)),
        );
        self.store = store;

        // The event with the first assets already shows that the mirror has been filled.
        let goes_without_saying = self.status == MirrorStatus::NotFetched
            && status == MirrorStatus::Complete
            && !changes.is_empty();
        let mut events = assets_event(changes);
        if status != self.status && !goes_without_saying {
            events.push(Event::Mirror(status.clone()));
        }
        self.status = status;
        events
    }
}

fn assets_event(changes: Vec<AssetChange>) -> Vec<Event> {
    if changes.is_empty() {
        Vec::new()
    } else {
        vec![Event::Assets(changes)]
    }
}
