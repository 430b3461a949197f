//! What the rules need of a probe, indexed by id. Real probes repeat ids and uuids, so each id
//! leads to a list.

use foldhash::{HashMap, HashSet};

use crate::value::observed::parse_number;
use crate::value::type_info::CategoryKind;

pub struct KnownItem {
    pub id: String,
    pub component_id: String,
    /// The element name of the data item's observations, unless it is a condition.
    pub element: String,
    pub category: CategoryKind,
    pub type_name: String,
    pub representation: String,
    pub name: Option<String>,
    pub sub_type: Option<String>,
    pub composition_id: Option<String>,
    pub statistic: Option<String>,
    pub constraints: Option<Box<KnownConstraints>>,
}

/// The constraints of a data item, with their values in a form that is quick to search.
pub struct KnownConstraints {
    pub(super) minimum: Option<f64>,
    pub(super) maximum: Option<f64>,
    /// The value, if just one is listed.
    pub(super) constant: Option<String>,
    /// The values in capitals, as the reference agent writes the text of an event.
    texts: HashSet<String>,
    /// The bits of those values that are numbers, so that `1.0` matches `1`.
    numbers: HashSet<u64>,
}

/// The bits of a number, for use as a key. Adding zero turns a negative zero into a positive one.
fn bits_of(number: f64) -> u64 {
    (number + 0.0).to_bits()
}

impl KnownConstraints {
    pub fn new(values: &[String], minimum: Option<f64>, maximum: Option<f64>) -> Box<Self> {
        Box::new(Self {
            minimum,
            maximum,
            constant: if let [only] = values {
                Some(only.clone())
            } else {
                None
            },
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
    }

    pub(super) fn lists_values(&self) -> bool {
        !self.texts.is_empty()
    }

    /// Whether `text`, or the `number` that it stands for, is among the listed values.
    pub(super) fn lists(&self, text: &str, number: Option<f64>) -> bool {
        self.lists_values()
            && (self.texts.contains(text)
                || self.texts.contains(&text.to_ascii_uppercase())
                || number.is_some_and(|number| self.numbers.contains(&bits_of(number))))
    }
}

pub struct KnownComponent {
    pub kind: String,
    pub name: Option<String>,
}

#[derive(Default)]
pub struct KnownDevice {
    pub(super) name: Option<String>,
    pub(super) components: HashMap<String, Vec<KnownComponent>>,
    /// The data items in the order of the probe.
    pub(super) items: Vec<KnownItem>,
    /// The names of the types that the device's data items have.
    pub(super) types: HashSet<String>,
    /// The ids of the data items that the probe has, and that could not be typed.
    pub(super) unreadable_ids: HashSet<String>,
    indices: HashMap<String, Vec<usize>>,
}

impl KnownDevice {
    pub fn new(name: Option<String>, unreadable_ids: impl Iterator<Item = String>) -> Self {
        Self {
            name,
            unreadable_ids: unreadable_ids.collect(),
            ..Self::default()
        }
    }

    pub fn add_component(&mut self, id: String, component: KnownComponent) {
        self.components.entry(id).or_default().push(component);
    }

    pub fn add_item(&mut self, item: KnownItem) {
        self.indices
            .entry(item.id.clone())
            .or_default()
            .push(self.items.len());
        self.types.insert(item.type_name.clone());
        self.items.push(item);
    }

    /// The indices of the data items with that id.
    pub(super) fn indices_of(&self, id: &str) -> &[usize] {
        self.indices.get(id).map_or(&[], Vec::as_slice)
    }
}

#[derive(Default)]
pub struct Probe {
    pub(super) instance_id: Option<u64>,
    /// A document without an agent may be a device file, which lacks what the agent adds.
    pub(super) may_be_device_file: bool,
    pub(super) devices: Vec<KnownDevice>,
    indices: HashMap<String, Vec<usize>>,
}

impl Probe {
    pub fn new(instance_id: Option<u64>, has_agent: bool) -> Self {
        Self {
            instance_id,
            may_be_device_file: !has_agent,
            ..Self::default()
        }
    }

    pub fn add_device(&mut self, uuid: String, device: KnownDevice) {
        self.indices
            .entry(uuid)
            .or_default()
            .push(self.devices.len());
        self.devices.push(device);
    }

    /// The index of the device with that uuid. If several have it, the one with that name is
    /// preferred.
    pub(super) fn index_of(&self, uuid: &str, name: Option<&str>) -> Option<usize> {
        let indices = self.indices.get(uuid)?;
        let named = indices
            .iter()
            .find(|index| self.devices[**index].name.as_deref() == name);
        named.or(indices.first()).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_listed_value_matches_in_any_case_and_as_a_number() {
        let constraints = KnownConstraints::new(&["Auto".to_owned(), "-0".to_owned()], None, None);
        let lists = |text: &str| constraints.lists(text, parse_number(text));
        assert_eq!(
            ["AUTO", "auto", "0.0", "1", "MANUAL"].map(lists),
            [true, true, true, false, false]
        );
    }

    #[test]
    fn of_devices_that_share_a_uuid_the_name_decides() {
        let mut probe = Probe::new(None, true);
        for name in ["left", "right"] {
            probe.add_device(
                "u".to_owned(),
                KnownDevice::new(Some(name.to_owned()), std::iter::empty()),
            );
        }
        assert_eq!(
            [Some("right"), Some("other"), None].map(|name| probe.index_of("u", name)),
            [Some(1), Some(0), Some(0)]
        );
        assert_eq!(probe.index_of("v", Some("left")), None);
    }
}
