//! The paths of components, such as `Mill/Axes/C`.

use std::collections::HashMap;

use mtconnect::devices::{Component, ComponentKind, Document};
use mtconnect::streams::{ComponentStream, DeviceStream};

use super::formats::cell;

/// The place of a component in a probe.
struct Place {
    path: String,
    /// How many components come before it.
    position: usize,
}

/// The places of a probe's components, by the uuid of the device and the id of the component.
#[derive(Default)]
pub struct Paths<'a>(HashMap<(&'a str, &'a str), Place>);

impl<'a> Paths<'a> {
    pub fn new(probe: Option<&'a Document>) -> Self {
        let mut paths = Self::default();
        for device in probe.iter().flat_map(|probe| &probe.devices) {
            paths.add(device.uuid.as_deref().unwrap_or_default(), "", device);
        }
        paths
    }

    fn add(&mut self, uuid: &'a str, parents_path: &str, component: &'a Component) {
        let name = cell(component.name.as_deref().or(Some(component.kind.as_str())));
        let path = if parents_path.is_empty() {
            name
        } else {
            format!("{parents_path}/{name}")
        };
        let place = Place {
            path: path.clone(),
            position: self.0.len(),
        };
        self.0.entry((uuid, &component.id)).or_insert(place);
        for child in &component.components {
            self.add(uuid, &path, child);
        }
    }

    /// Returns a component's path. A Streams document does not say how components are nested, so without a probe
    /// the path has only the device and the component.
    pub fn of(&self, device: &DeviceStream, component: &ComponentStream) -> String {
        if let Some(place) = self.0.get(&(&device.uuid, &component.component_id)) {
            return place.path.clone();
        }
        let is_device = [ComponentKind::Device, ComponentKind::Agent]
            .iter()
            .any(|kind| kind.as_str() == component.component);
        let device = cell(Some(&device.name));
        if is_device {
            device
        } else {
            format!(
                "{device}/{}",
                cell(component.name.as_deref().or(Some(&component.component)))
            )
        }
    }

    /// Returns a number by which components sort as in the probe. Those that it lacks come last.
    pub fn position(&self, device: &DeviceStream, component: &ComponentStream) -> usize {
        self.0
            .get(&(&device.uuid, &component.component_id))
            .map_or(usize::MAX, |place| place.position)
    }
}
