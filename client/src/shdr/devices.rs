//! Which device the lines of a log are about.

use std::collections::HashMap;

use mtconnect_assets::devices;

#[derive(Debug, Default)]
pub struct Devices {
    /// By name.
    uuids: HashMap<String, String>,
    /// Its uuid where that is known, else as the log names it. `None` is the adapter's own.
    pub current: Option<String>,
    /// An asset has gone to the adapter's own device, while that had no name.
    pub has_unnamed: bool,
}

impl Devices {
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

    /// Takes a line that starts with `*`, without that.
    pub fn command(&mut self, line: &str) {
        if let Some((key, name)) = line.split_once(':')
            && key.trim().eq_ignore_ascii_case("device")
        {
            let name = name.trim();
            self.current = Some(self.uuids.get(name).map_or(name, String::as_str).to_owned());
        }
    }
}
