//! The agent's devices and data items, found by the keys of a line.

use std::collections::{HashMap, HashSet};

use mtconnect_assets::devices::rules::AGENT_LOSES;
use mtconnect_assets::devices::{self, Category, Component, DataItem, FilterType};
use mtconnect_assets::{Profile, ReadOptions, Release};

use super::checks::{Checks, empty_probe};
use super::filters::{MinimumDelta, Period};
use super::item::{Conversion, Layout, filter_of, is_constant, is_discrete};
use super::memory::Memory;

/// A data item with all that the agent keeps for it.
pub struct Slot {
    pub item: DataItem,
    /// The index of the data item's device.
    pub device: usize,
    pub component_id: String,
    pub layout: Layout,
    pub is_constant: bool,
    pub is_discrete: bool,
    pub conversion: Option<Conversion>,
    pub minimum_delta: Option<MinimumDelta>,
    pub period: Option<Period>,
    pub memory: Memory,
    pub checks: Checks,
    /// Whether any line has had a key for it.
    pub is_fed: bool,
}

impl Slot {
    fn new(item: &DataItem, device: usize, component: &Component, release: Release) -> Self {
        let layout = Layout::of(item);
        let is_sample = item.category == Category::Sample;
        Self {
            item: item.clone(),
            device,
            component_id: component.id.clone(),
            layout,
            is_constant: is_constant(item),
            is_discrete: is_discrete(item),
            conversion: if is_sample {
                Conversion::of(item)
            } else {
                None
            },
            minimum_delta: if layout == Layout::Sample {
                filter_of(item, FilterType::MinimumDelta).map(MinimumDelta::new)
            } else {
                None
            },
            period: if layout == Layout::Condition {
                None
            } else {
                filter_of(item, FilterType::Period).and_then(Period::new)
            },
            memory: Memory::default(),
            checks: Checks::new(item, release),
            is_fed: false,
        }
    }
}

/// The texts by which a line can name a data item, in the order in which the agent tries them.
fn keys_of(item: &DataItem) -> [Option<&str>; 3] {
    let source = item
        .source
        .as_ref()
        .and_then(|source| source.value.as_deref());
    [
        Some(&item.id),
        item.name.as_deref(),
        source.map(str::trim).filter(|text| !text.is_empty()),
    ]
}

pub struct Device {
    pub uuid: String,
    pub name: String,
    /// The index of each data item among the model's slots, by its id, its name and its source.
    pub keys: HashMap<String, usize>,
    /// The keys of the data items that the device file has, and that the agent would lose.
    pub lost_keys: HashSet<String>,
}

pub struct Model {
    pub release: Release,
    pub devices: Vec<Device>,
    pub slots: Vec<Slot>,
}

impl Model {
    /// Takes the machines of a probe or a device file, without the data items that the agent would lose.
    pub fn new<'a>(
        machines: impl Iterator<Item = &'a Component>,
        release: Release,
        may_lose: bool,
    ) -> Self {
        let mut model = Self {
            release,
            devices: Vec::new(),
            slots: Vec::new(),
        };
        for machine in machines {
            let mut device = Device {
                uuid: machine.uuid.clone().unwrap_or_default(),
                name: machine.name.clone().unwrap_or_default(),
                keys: HashMap::new(),
                lost_keys: HashSet::new(),
            };
            let first = model.slots.len();
            model.add_items(
                machine,
                &mut device,
                if may_lose { Loss::Possible } else { Loss::None },
            );
            for rank in 0..3 {
                for (index, slot) in model.slots.iter().enumerate().skip(first) {
                    if let Some(key) = keys_of(&slot.item)[rank] {
                        device.keys.entry(key.to_owned()).or_insert(index);
                    }
                }
            }
            model.devices.push(device);
        }
        model
    }

    pub fn of_probe(probe: &devices::Document) -> Self {
        Self::new(probe.machines(), probe.release, loses_something(probe))
    }

    fn add_items(&mut self, component: &Component, device: &mut Device, loss: Loss) {
        for item in &component.data_items {
            if loss == Loss::Certain
                || (loss == Loss::Possible
                    && self.is_lost(|device| device.data_items.push(item.clone())))
            {
                device
                    .lost_keys
                    .extend(keys_of(item).into_iter().flatten().map(str::to_owned));
            } else {
                self.slots
                    .push(Slot::new(item, self.devices.len(), component, self.release));
            }
        }
        for child in &component.components {
            let is_lost = loss == Loss::Possible
                && self.is_lost(|device| {
                    let mut empty = child.clone();
                    (empty.data_items, empty.components) = (Vec::new(), Vec::new());
                    device.components.push(empty);
                });
            self.add_items(child, device, if is_lost { Loss::Certain } else { loss });
        }
    }

    /// Whether the agent would lose the one part that `add_part` adds to an empty device.
    fn is_lost(&self, add_part: impl FnOnce(&mut Component)) -> bool {
        let mut probe = empty_probe(self.release);
        add_part(&mut probe.devices[0]);
        loses_something(&probe)
    }

    /// Finds a device by its name or its uuid.
    pub fn device(&self, name: &str) -> Option<usize> {
        self.devices
            .iter()
            .position(|device| device.name == name || device.uuid == name)
    }

    /// Splits a key into the index of its device, if that is known, and the rest.
    pub fn split_key<'a>(
        &self,
        key: &'a str,
        default_device: Option<usize>,
    ) -> (Option<usize>, &'a str) {
        match key.bytes().position(|byte| byte == b':') {
            Some(colon) => (self.device(&key[..colon]), &key[colon + 1..]),
            None => (default_device, key),
        }
    }

    /// Returns the index of the slot that a key names.
    pub fn find(&self, key: &str, default_device: Option<usize>) -> Option<usize> {
        let (device, key) = self.split_key(key, default_device);
        self.devices[device?].keys.get(key).copied()
    }
}

/// Whether the agent loses the data items of a component.
#[derive(Clone, Copy, PartialEq)]
enum Loss {
    None,
    Possible,
    Certain,
}

fn loses_something(probe: &devices::Document) -> bool {
    probe
        .validate(&ReadOptions::new().profile(Profile::Agent))
        .iter()
        .any(|finding| finding.is_of(&AGENT_LOSES))
}
