//! Takes the messages of assets, and joins the shelves of all devices into the mirror.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use mtconnect_assets::AssetStore;

use super::SAMPLE_DELAY;
use super::device::{Device, Run};
use super::shelf::{Place, Published, counts_in};
use super::subscriber::{Message, Subscriber};
use crate::error::Cause;
use crate::follow::{MirrorStatus, Observed};

/// An asset on a shelf.
struct Shelved<'a> {
    device_uuid: &'a str,
    id: &'a str,
    published: &'a Published,
}

/// Iterates over the assets of a device that are of its present run.
fn of_present_run<'a>(
    device_uuid: &'a str,
    device: &'a Device,
) -> impl Iterator<Item = Shelved<'a>> {
    let instance_id = device.run.as_ref().map(Run::instance_id);
    let all = device.shelf.assets.iter();
    all.filter(move |(_, published)| Some(published.instance_id.as_str()) == instance_id)
        .map(move |(id, published)| Shelved {
            device_uuid,
            id,
            published,
        })
}

impl Subscriber {
    pub(super) fn take_asset(&mut self, id: &str, message: &Message) -> Result<(), Cause> {
        if !self.follower.options.assets {
            return Ok(());
        }
        let document = self.follower.reader.assets(&message.payload)?;
        let unexpected = |reason: &str| Cause::Unexpected(reason.to_owned());
        let header = document
            .header
            .ok_or_else(|| unexpected("it has no readable header"))?;
        let asset = document
            .assets
            .into_iter()
            .find(|asset| asset.asset_id() == Some(id));
        let asset = asset.ok_or_else(|| unexpected("it has no asset with that id"))?;

        self.asset_messages += 1;
        let (number, settles_at) = (self.asset_messages, self.clock + SAMPLE_DELAY);
        let is_live = !message.is_retained;
        let device = self.device(&message.topic);
        let is_just_stored = is_live && device.run.as_ref().is_some_and(|run| run.outage.is_none());
        let published = Published {
            asset,
            instance_id: header.instance_id.to_string(),
            published_at: header.creation_time,
            place: Place {
                stored_at: header.creation_time,
                arrival: is_just_stored.then_some(number),
            },
            buffer_size: header.asset_buffer_size,
            removed_at: None,
            is_confirmed: is_live,
            doubt: None,
        };
        if device.shelf.store(id, published, message.is_retained) && is_live {
            device.shelf.settles_at = Some(settles_at);
        }
        self.is_mirror_outdated = true;
        Ok(())
    }

    pub(super) fn notice_asset_event(&mut self, observed: &Observed) {
        if let Some(device) = self.devices.get_mut(&observed.device_uuid) {
            self.is_mirror_outdated |= device.shelf.notice(observed);
        }
    }

    /// Ends the wait of each shelf whose count has had time to catch up.
    pub(super) fn settle_shelves(&mut self) {
        for device in self.devices.values_mut() {
            self.is_mirror_outdated |= device
                .shelf
                .settles_at
                .take_if(|time| *time <= self.clock)
                .is_some();
        }
    }

    pub(super) fn update_mirror(&mut self) {
        let follows_a_device = self
            .devices
            .values()
            .any(|device| device.wanted_run().is_some());
        let is_first = *self.mirror_status() == MirrorStatus::NotFetched;
        if !self.follower.options.assets || (is_first && !follows_a_device) {
            return;
        }
        self.drop_displaced_assets();
        self.check_counts();
        let (store, repeated_id) = self.joined_shelves();
        let status = match (self.outage(), repeated_id.or_else(|| self.shortfall())) {
            (Some(outage), _) => MirrorStatus::Unavailable(outage),
            (None, Some(reason)) => MirrorStatus::Incomplete(reason),
            (None, None) => MirrorStatus::Complete,
        };
        for event in self.follower.mirror.adopt(store, status) {
            self.queue(event);
        }
    }

    /// Drops the assets that an agent has evicted, and the old copies of those that have moved to another device.
    fn drop_displaced_assets(&mut self) {
        let mut by_agent: BTreeMap<(&str, &[String]), Vec<Shelved<'_>>> = BTreeMap::new();
        for (uuid, device) in &self.devices {
            if let Some(run) = &device.run {
                by_agent
                    .entry((run.instance_id(), &run.agents))
                    .or_default()
                    .extend(of_present_run(uuid, device));
            }
        }
        let fates: Vec<(String, String, Fate)> = by_agent
            .into_values()
            .flat_map(displaced)
            .map(|(shelved, fate)| (shelved.device_uuid.to_owned(), shelved.id.to_owned(), fate))
            .collect();
        for (uuid, id, fate) in fates {
            let Some(device) = self.devices.get_mut(&uuid) else {
                continue;
            };
            if fate == Fate::Gone {
                device.shelf.assets.remove(&id);
            } else if let Some(published) = device.shelf.assets.get_mut(&id) {
                published.is_confirmed = false;
            }
        }
    }

    fn check_counts(&mut self) {
        let state = &self.follower.tracker.state;
        let counts: BTreeMap<&str, BTreeMap<&str, usize>> = state
            .iter()
            .filter_map(|(uuid, observation)| Some((uuid, counts_in(observation)?)))
            .collect();
        for (uuid, device) in &mut self.devices {
            // While the count may lag, the earlier verdict stands. The first verdict cannot wait.
            let is_lagging = device.shelf.settles_at.is_some() && device.shelf.has_been_checked;
            if let Some(run) = device
                .run
                .as_ref()
                .filter(|run| run.is_wanted && !is_lagging)
            {
                device
                    .shelf
                    .check_against_counts(run, counts.get(uuid.as_str()));
            }
        }
    }

    /// Returns the assets of the followed devices as one store. If two agents have an asset with the same id, the store
    /// can hold only one, and the text says so.
    fn joined_shelves(&self) -> (AssetStore, Option<String>) {
        let followed = self
            .devices
            .iter()
            .filter(|(_, device)| device.wanted_run().is_some());
        let mut all: Vec<Shelved<'_>> = followed
            .flat_map(|(uuid, device)| of_present_run(uuid, device))
            .collect();
        // A removed asset must not take the place of another agent's present one.
        all.sort_by_key(|shelved| (shelved.published.is_present(), shelved.published.place));
        let mut store = AssetStore::new(NonZeroUsize::MAX);
        let mut repeated_id: Option<String> = None;
        for Shelved {
            device_uuid,
            id,
            published,
        } in all
        {
            let device = &self.devices[device_uuid];
            let clash = store
                .get(id)
                .map(|_| format!("several agents have an asset {id}; follow one device at a time"));
            let unreadable = device
                .shelf
                .unreadable
                .contains(id)
                .then(|| "its last message cannot be read".to_owned());
            let outage = device.run.as_ref().and_then(|run| run.outage.clone());
            let mut asset = published.asset.clone();
            if published.is_present()
                && let Some(tool) = asset.as_cutting_tool_mut()
            {
                tool.set_may_be_gone(
                    outage
                        .or(clash.clone())
                        .or(unreadable)
                        .or(published.doubt.clone()),
                );
            }
            repeated_id = repeated_id.or(clash);
            if store.insert(asset).is_ok()
                && let Some(time) = published.removed_at
            {
                store.remove(id, time);
            }
        }
        (store, repeated_id)
    }

    fn outage(&self) -> Option<String> {
        self.devices
            .values()
            .find_map(|device| device.wanted_run()?.outage.clone())
    }

    /// Returns the first reason why the mirror may differ from what the agents have.
    fn shortfall(&self) -> Option<String> {
        self.devices.iter().find_map(|(uuid, device)| {
            let reason = if !self.is_wanted(uuid) {
                return None;
            } else if let Some(id) = device.shelf.unreadable.first() {
                format!("the message of the asset {id} cannot be read")
            } else if of_present_run(uuid, device).count() < device.shelf.assets.len() {
                "assets have been published, but no current of the same run".to_owned()
            } else {
                device.shelf.mismatch.clone()?
            };
            Some(format!("{uuid}: {reason}"))
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Fate {
    Gone,
    /// The asset is one of several of which some are gone.
    Unknown,
}

/// Finds the assets that one agent cannot have any longer. It has one asset for each id, and when its buffer is full it
/// evicts the one that was stored longest ago.
fn displaced(mut of_agent: Vec<Shelved<'_>>) -> Vec<(Shelved<'_>, Fate)> {
    of_agent.sort_by_key(|shelved| (shelved.published.published_at, shelved.published.place));
    let mut fates: Vec<(Shelved<'_>, Fate)> = Vec::new();
    let mut by_id: BTreeMap<&str, Shelved<'_>> = BTreeMap::new();
    for shelved in of_agent {
        fates.extend(
            by_id
                .insert(shelved.id, shelved)
                .map(|older| (older, Fate::Gone)),
        );
    }

    let mut oldest_first: Vec<Shelved<'_>> = by_id.into_values().collect();
    oldest_first.sort_by_key(|shelved| shelved.published.place);
    let buffer_size = oldest_first
        .last()
        .map_or(0, |newest| newest.published.buffer_size);
    let surplus = oldest_first
        .len()
        .saturating_sub(usize::try_from(buffer_size).unwrap_or(usize::MAX));
    if surplus == 0 || buffer_size == 0 {
        return fates;
    }
    let (last_evicted, first_kept) = (
        oldest_first[surplus - 1].published.place,
        oldest_first[surplus].published.place,
    );
    for (index, shelved) in oldest_first.into_iter().enumerate() {
        let place = shelved.published.place;
        if index < surplus && place.is_surely_before(first_kept) {
            fates.push((shelved, Fate::Gone));
        } else if index < surplus || !last_evicted.is_surely_before(place) {
            fates.push((shelved, Fate::Unknown));
        }
    }
    fates
}
