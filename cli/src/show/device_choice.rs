//! Finds the devices that `--device` names.

use std::collections::BTreeSet;

use mtconnect::{devices, streams};

/// The greatest number of devices that a message lists.
const MOST_LISTED: usize = 20;

/// The devices of the inputs and of the probe, each as its uuid and its name. Either may be empty.
#[derive(Default)]
pub struct KnownDevices(BTreeSet<(String, String)>);

impl KnownDevices {
    pub fn add_probe(&mut self, probe: &devices::Document) {
        for device in &probe.devices {
            self.0.insert((
                device.uuid.clone().unwrap_or_default(),
                device.name.clone().unwrap_or_default(),
            ));
        }
    }

    pub fn add_streams(&mut self, document: &streams::Document) {
        for device in &document.devices {
            self.0.insert((device.uuid.clone(), device.name.clone()));
        }
    }

    pub fn add(&mut self, uuid: &str, name: &str) {
        self.0.insert((uuid.to_owned(), name.to_owned()));
    }

    /// Adds a device that is known only by its uuid, as the device of an asset is.
    pub fn add_uuid(&mut self, uuid: &str) {
        let mut from_there = self.0.range((uuid.to_owned(), String::new())..);
        if from_there.next().is_none_or(|(known, _)| known != uuid) {
            self.0.insert((uuid.to_owned(), String::new()));
        }
    }

    pub fn has(&self, uuid_or_name: &str) -> bool {
        self.0
            .iter()
            .any(|(uuid, name)| uuid == uuid_or_name || name == uuid_or_name)
    }

    pub fn uuids_named(&self, wanted: &str) -> impl Iterator<Item = &str> {
        let named = self
            .0
            .iter()
            .filter(move |(uuid, name)| name == wanted && !uuid.is_empty());
        named.map(|(uuid, _)| uuid.as_str())
    }

    /// Returns a message that says that `wanted` is not among the devices, and lists those.
    pub fn describe_absence(&self, wanted: &str) -> String {
        let describe = |(uuid, name): &(String, String)| match (uuid.as_str(), name.as_str()) {
            (only, "") | ("", only) => format!("`{only}`"),
            _ => format!("`{name}` (uuid `{uuid}`)"),
        };
        let mut listed: Vec<String> = self.0.iter().take(MOST_LISTED).map(describe).collect();
        if self.0.len() > MOST_LISTED {
            listed.push(format!("and {} more", self.0.len() - MOST_LISTED));
        }
        if listed.is_empty() {
            return format!("the input has no device `{wanted}`, nor any other");
        }
        format!(
            "the input has no device `{wanted}`; its devices are {}",
            listed.join(", ")
        )
    }
}
