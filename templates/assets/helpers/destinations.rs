//! Which files are meant for which machine.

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
    /// Whether the machine is among the file's destinations.
    pub fn is_for(&self, device_uuid: &str) -> bool {
        self.destinations
            .iter()
            .any(|destination| destination.device_uuid == device_uuid)
    }
}

impl Document {
    /// The assets that are files.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.assets.iter().filter_map(Asset::as_file)
    }

    /// The files that have the machine as a destination, and are not removed.
    pub fn files_for<'a>(&'a self, device_uuid: &'a str) -> impl Iterator<Item = &'a File> {
        self.files()
            .filter(move |file| file.removed != Some(true) && file.is_for(device_uuid))
    }
}
