//! Finds the files that are meant for a device.

#![cfg_attr(
    false,
    needs(
        "Document.assets: Vec<Asset>",
        "Asset::File",
        "Asset.removed",
        "File.destinations: Vec<Destination>",
        "Destination.device_uuid: String",
    )
)]

use super::{Asset, Document, File};

impl File {
    /// Whether the device is among the file's destinations.
    pub fn is_for(&self, device_uuid: &str) -> bool {
        self.destinations
            .iter()
            .any(|destination| destination.device_uuid == device_uuid)
    }
}

impl Document {
    /// Iterates over the assets that are files.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.assets.iter().filter_map(Asset::as_file)
    }

    /// Iterates over the files that have the device as a destination, except removed ones.
    pub fn files_for<'a>(&'a self, device_uuid: &'a str) -> impl Iterator<Item = &'a File> {
        self.files()
            .filter(move |file| file.removed != Some(true) && file.is_for(device_uuid))
    }
}
