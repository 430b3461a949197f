//! Keeps track of which device the lines of a log are about.

use std::collections::HashMap;

use mtconnect_assets::devices;

#[derive(Debug, Default)]
pub struct Devices {
    /// The uuid of each device, by its name.
    uuids: HashMap<String, String>,
    /// The device that the following lines are about: its uuid if that is known, and otherwise its
    /// name in the log. `None` stands for the adapter's own device.
    pub current: Option<String>,
    /// Whether an asset has gone to the adapter's own device while its name was not known.
    pub has_unnamed: bool,
}

impl Devices {
    /// Takes the names and uuids from a probe. Its first machine becomes the current device.
    pub fn learn(&mut self, probe: &devices::Document) {
        let named = probe
            .machines()
            .filter_map(|device| device.name.clone().zip(device.uuid.clone()));
        self.uuids = named.collect();
        self.current = probe
            .machines()
            .next()
            .and_then(|device| device.uuid.clone());
    }

    /// Handles a line that starts with `*`. The `line` is given without that character.
    pub fn command(&mut self, line: &str) {
        if let Some((key, name)) = line.split_once(':')
            && key.trim().eq_ignore_ascii_case("device")
        {
            let name = name.trim();
            self.current = Some(self.uuids.get(name).map_or(name, String::as_str).to_owned());
        }
    }
}
