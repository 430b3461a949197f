//! What the rules need of a probe, by id. Real probes repeat ids and uuids, so each has a list.
// needs: value; devices::unreadable; devices::spelling; devices::DataItem.constraints: Option<Constraints>

use std::borrow::Cow;

use rt::{HashMap, HashSet};

use super::value::parse_number;
use super::*;

pub(super) struct KnownItem {
    pub item: devices::DataItem,
    pub component_id: String,
    pub element: Cow<'static, str>,
    /// `None` unless its constraints list values.
    pub allowed: Option<Box<AllowedValues>>,
}

/// The values that a data item's constraints list, in a form that is quick to search.
pub(super) struct AllowedValues {
    /// In capitals, as the reference agent writes the text of an event.
    texts: HashSet<String>,
    /// The bits of those values that are numbers, so that `1.0` matches `1`.
    numbers: HashSet<u64>,
}

/// Adding zero turns a negative zero into a positive one.
fn bits_of(number: f64) -> u64 {
    (number + 0.0).to_bits()
}

impl AllowedValues {
    fn of(item: &devices::DataItem) -> Option<Box<Self>> {
        let values = &item.constraints.as_ref()?.values;
        (!values.is_empty()).then(|| {
            Box::new(Self {
                texts: values
                    .iter()
                    .map(|text| text.to_ascii_uppercase())
                    .collect(),
                numbers: values
                    .iter()
                    .filter_map(|text| parse_number(text))
                    .map(bits_of)
                    .collect(),
            })
        })
    }

    pub fn contains(&self, text: &str, number: Option<f64>) -> bool {
        self.texts.contains(text)
            || self.texts.contains(&text.to_ascii_uppercase())
            || number.is_some_and(|number| self.numbers.contains(&bits_of(number)))
    }
}

pub(super) struct KnownComponent {
    pub kind: String,
    pub name: Option<String>,
}

pub(super) struct KnownDevice {
    pub name: Option<String>,
    pub components: HashMap<String, Vec<KnownComponent>>,
    /// In the order of the probe.
    pub items: Vec<KnownItem>,
    /// The names of the types that its data items have.
    pub types: HashSet<String>,
    /// The ids of the data items that the probe has, and that could not be typed.
    pub unreadable_ids: HashSet<String>,
    places: HashMap<String, Vec<usize>>,
}

impl KnownDevice {
    fn new(device: &devices::Component) -> Self {
        let mut known = Self {
            name: device.name.clone(),
            components: HashMap::default(),
            items: Vec::new(),
            types: device
                .all_data_items()
                .map(|item| item.r#type.to_string())
                .collect(),
            unreadable_ids: device
                .unreadable_data_items()
                .into_iter()
                .filter_map(|item| item.attribute("id"))
                .map(str::to_owned)
                .collect(),
            places: HashMap::default(),
        };
        for component in device.all_components() {
            known
                .components
                .entry(component.id.clone())
                .or_default()
                .push(KnownComponent {
                    kind: component.kind.to_string(),
                    name: component.name.clone(),
                });
            for item in &component.data_items {
                known
                    .places
                    .entry(item.id.clone())
                    .or_default()
                    .push(known.items.len());
                known.items.push(KnownItem {
                    item: item.clone(),
                    component_id: component.id.clone(),
                    element: item.element(),
                    allowed: AllowedValues::of(item),
                });
            }
        }
        known
    }

    /// The places of the data items with that id.
    pub fn places_of(&self, id: &str) -> &[usize] {
        self.places.get(id).map_or(&[], Vec::as_slice)
    }
}

pub(super) struct ProbeIndex {
    pub instance_id: Option<u64>,
    /// A document without an agent may be a device file, which lacks what the agent adds.
    pub may_be_device_file: bool,
    pub devices: Vec<KnownDevice>,
    places: HashMap<String, Vec<usize>>,
}

impl ProbeIndex {
    pub fn new(probe: &devices::Document) -> Self {
        let mut places: HashMap<String, Vec<usize>> = HashMap::default();
        for (place, device) in probe.devices.iter().enumerate() {
            if let Some(uuid) = &device.uuid {
                places.entry(uuid.clone()).or_default().push(place);
            }
        }
        Self {
            instance_id: probe.header.as_ref().and_then(|header| header.instance_id),
            may_be_device_file: probe.agent().is_none(),
            devices: probe.devices.iter().map(KnownDevice::new).collect(),
            places,
        }
    }

    /// The place of the device that a `DeviceStream` is of.
    pub fn device_of(&self, stream: rt::Seen<'_>) -> Option<usize> {
        let places = self.places.get(&*stream.get("uuid")?)?;
        let name = stream.get("name");
        let named = places
            .iter()
            .find(|place| self.devices[**place].name.as_deref() == name.as_deref());
        named.or(places.first()).copied()
    }
}
