//! Keeps a store equal to the agent's. An event says only which asset has changed, and none says
//! that one was evicted, so the assets are fetched: by id while nothing can have been evicted, and
//! otherwise all of them.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use mtconnect_assets::devices::{Category, DataItemType};
use mtconnect_assets::streams::Observation;
use mtconnect_assets::{Asset, AssetQuery, AssetStore, Document};

use super::event::AssetChange;
use crate::listing::Attempts;
use crate::request::{Request, WITH_REMOVED};

/// More changed assets than this are fetched with all the others.
const MOST_BY_ID: usize = 16;

/// What has to be fetched.
#[derive(Debug, PartialEq)]
enum Stale {
    Assets(BTreeSet<String>),
    /// With the place of the request among the ways to ask.
    All(usize),
}

#[derive(Debug)]
pub struct Mirror {
    pub store: AssetStore,
    stale: Option<Stale>,
    /// It is empty because the agent has refused to list any assets.
    pub is_lacking: bool,
}

fn everything() -> AssetQuery<'static> {
    AssetQuery::new().include_removed()
}

fn held<'a>(store: &'a AssetStore, id: &'a str) -> Option<&'a Asset> {
    store.find(everything().asset_id(id)).next()
}

fn change(asset: &Asset, removed: bool) -> AssetChange {
    AssetChange {
        asset_id: asset.asset_id().unwrap_or_default().to_owned(),
        asset_type: asset.asset_type().to_owned(),
        removed,
    }
}

impl Mirror {
    pub fn new() -> Self {
        Self {
            store: AssetStore::new(NonZeroUsize::MIN),
            stale: None,
            is_lacking: false,
        }
    }

    pub fn distrust_all(&mut self) {
        self.stale = Some(Stale::All(0));
    }

    /// After a failure, that refusal may have been the start of it, as from a proxy whose agent is down.
    pub fn doubt_lack(&mut self) {
        if std::mem::take(&mut self.is_lacking) {
            self.distrust_all();
        }
    }

    pub fn notice(&mut self, observation: &Observation) {
        let is_about_asset = observation.category == Category::Event
            && matches!(
                observation.r#type,
                DataItemType::AssetAdded | DataItemType::AssetChanged | DataItemType::AssetRemoved
            );
        let Some(id) = observation.value.as_text().filter(|_| is_about_asset) else {
            return;
        };
        if let Stale::Assets(ids) = self.stale.get_or_insert(Stale::Assets(BTreeSet::new())) {
            ids.insert(id.to_owned());
            if ids.len() > MOST_BY_ID {
                self.distrust_all();
            }
        }
    }

    pub fn is_stale(&self) -> bool {
        self.stale.is_some()
    }

    pub fn request(&mut self) -> Option<Request> {
        let ids = match self.stale.as_ref()? {
            Stale::All(way) => {
                let mut attempts = Attempts::default();
                if *way > 0 {
                    attempts.advance(None);
                }
                return Some(attempts.request(&[WITH_REMOVED]));
            }
            Stale::Assets(ids) => ids,
        };
        let new = ids
            .iter()
            .filter(|id| held(&self.store, id).is_none())
            .count();
        let has_room = self.store.find(everything()).count() + new <= self.store.capacity();
        let by_id = Request::assets_by_id(ids.iter().map(String::as_str)).filter(|_| has_room);
        by_id.or_else(|| {
            self.distrust_all();
            self.request()
        })
    }

    /// Turns to the next way to ask. False if there is none, and it then starts over.
    pub fn ask_otherwise(&mut self) -> bool {
        let was_last = self.stale == Some(Stale::All(1));
        self.stale = Some(Stale::All(usize::from(self.stale == Some(Stale::All(0)))));
        !was_last
    }

    /// Takes the reply to the last request.
    pub fn take(&mut self, reply: Document) -> Vec<AssetChange> {
        match self.stale.take() {
            Some(Stale::Assets(ids)) => self.update(&ids, reply),
            _ => self.replace(reply),
        }
    }

    fn news_of(&self, asset: &Asset) -> Option<AssetChange> {
        let is_news =
            held(&self.store, asset.asset_id()?).map_or(!asset.is_removed(), |old| old != asset);
        is_news.then(|| change(asset, asset.is_removed()))
    }

    fn update(&mut self, ids: &BTreeSet<String>, reply: Document) -> Vec<AssetChange> {
        let answered: BTreeSet<&str> = reply.assets.iter().filter_map(Asset::asset_id).collect();
        if !answered.into_iter().eq(ids.iter().map(String::as_str)) {
            self.distrust_all();
            return Vec::new();
        }
        let changes = reply
            .assets
            .iter()
            .filter_map(|asset| self.news_of(asset))
            .collect();
        for asset in reply.assets {
            self.store.insert(asset).ok();
        }
        // Agents count with or without the removed ones. Any other count shows a change that we missed.
        let counts = [self.store.count(), self.store.find(everything()).count()];
        if reply
            .header
            .is_some_and(|header| counts.iter().all(|own| *own as u64 != header.asset_count))
        {
            self.distrust_all();
        }
        changes
    }

    fn replace(&mut self, reply: Document) -> Vec<AssetChange> {
        let stated = reply.header.map_or(0, |header| header.asset_buffer_size);
        let capacity = usize::try_from(stated)
            .unwrap_or(usize::MAX)
            .max(reply.assets.len());
        let mut store = AssetStore::new(NonZeroUsize::new(capacity).unwrap_or(NonZeroUsize::MIN));
        let mut changes: Vec<AssetChange> = Vec::new();
        // The agent lists the newest first.
        for asset in reply.assets.into_iter().rev() {
            changes.extend(self.news_of(&asset));
            // One without an id can be neither stored nor changed.
            store.insert(asset).ok();
        }
        let has_gone = |old: &&Asset| old.asset_id().is_some_and(|id| held(&store, id).is_none());
        changes.extend(
            self.store
                .find(AssetQuery::new())
                .filter(has_gone)
                .map(|old| change(old, true)),
        );
        self.store = store;
        changes
    }
}
