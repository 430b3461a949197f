//! Walks the devices for the rules that the tables cannot state.
// needs: component_rules; data_item_rules; reference_rules

use rt::{Seen, Verdict};

use super::component_rules::{check_component, check_devices, check_probe, components_in};
use super::data_item_rules::check_data_items;
use super::reference_rules::check_references;
use super::*;

struct Inspector {
    is_probe: bool,
}

impl rt::Inspector for Inspector {
    fn end(&mut self, root: Seen<'_>, verdict: &mut Verdict<'_>) {
        let devices: Vec<Seen<'_>> = if tables::SCHEMA.is_bare_member(root.name()) {
            vec![root]
        } else {
            components_in(root, "Devices").collect()
        };
        check_devices(&devices, verdict);
        if self.is_probe {
            check_probe(root, &devices, verdict);
        }
        let mut all: Vec<Seen<'_>> = Vec::new();
        for device in devices {
            let components = with_descendants(device);
            for component in &components {
                check_component(*component, verdict);
            }
            check_data_items(&components, verdict);
            all.extend(components);
        }
        check_references(&all, verdict);
    }
}

/// In the order of the document.
fn with_descendants(device: Seen<'_>) -> Vec<Seen<'_>> {
    let mut open = vec![device];
    let mut all: Vec<Seen<'_>> = Vec::new();
    while let Some(next) = open.pop() {
        let first_child = open.len();
        open.extend(components_in(next, "Components"));
        open[first_child..].reverse();
        all.push(next);
    }
    all
}

impl Document {
    pub(super) fn own_inspector(options: &ReadOptions) -> Option<Box<dyn rt::Inspector>> {
        Some(Box::new(Inspector {
            is_probe: options.role == Some(Role::Probe),
        }))
    }
}
