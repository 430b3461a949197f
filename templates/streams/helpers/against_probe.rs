//! Validates observations against a *probe*, which is the Devices document that their agent serves.

#![cfg_attr(
    false,
    needs(
        "io",
        "devices::unreadable",
        "devices::spelling",
        "devices::DataItem.constraints: Option<Constraints>",
        "devices::DataItem.category: Category",
        "devices::DataItem.sub_type: Option<DataItemSubType>",
        "devices::DataItem.composition_id: Option<String>",
        "devices::DataItem.statistic: Option<Statistic>",
        "devices::Constraints.values: Vec<String>",
        "devices::Constraints.minimum: Option<f64>",
        "devices::Constraints.maximum: Option<f64>",
        "devices::Header.instance_id: Option<u64>",
        "devices::Document.header: Option<Header>",
        "devices::Component.kind: ComponentKind",
    )
)]

use std::io::Read;

use super::{Document, Finding, Findings, ReadOptions, Representation, SCHEMA, devices, rt};

fn known_item(component: &devices::Component, item: &devices::DataItem) -> rt::KnownItem {
    rt::KnownItem {
        id: item.id.clone(),
        component_id: component.id.clone(),
        element: item.element().into_owned(),
        category: item.category.into(),
        type_name: item.r#type.to_string(),
        representation: item
            .representation
            .unwrap_or(Representation::Value)
            .to_string(),
        name: item.name.clone(),
        sub_type: item.sub_type.as_ref().map(ToString::to_string),
        composition_id: item.composition_id.clone(),
        statistic: item.statistic.as_ref().map(ToString::to_string),
        constraints: item.constraints.as_ref().map(|constraints| {
            rt::KnownConstraints::new(
                &constraints.values,
                constraints.minimum,
                constraints.maximum,
            )
        }),
    }
}

/// Extracts from a probe the facts that the runtime's rules need.
fn known_probe(document: &devices::Document) -> rt::Probe {
    let instance_id = document
        .header
        .as_ref()
        .and_then(|header| header.instance_id);
    let mut probe = rt::Probe::new(instance_id, document.agent().is_some());
    for device in &document.devices {
        let Some(uuid) = device.uuid.clone() else {
            continue;
        };
        let unreadable = device.unreadable_data_items().into_iter();
        let unreadable_ids = unreadable.filter_map(|item| item.attribute("id").map(str::to_owned));
        let mut known = rt::KnownDevice::new(device.name.clone(), unreadable_ids);
        for component in device.all_components() {
            let (kind, name) = (component.kind.to_string(), component.name.clone());
            known.add_component(component.id.clone(), rt::KnownComponent { kind, name });
            for item in &component.data_items {
                known.add_item(known_item(component, item));
            }
        }
        probe.add_device(uuid, known);
    }
    probe
}

/// Validates an input as [`validate`](super::validate) does, and also checks each observation
/// against its data item in the `probe`, which is the agent's Devices document.
pub fn validate_against<R: Read>(
    input: R,
    probe: &devices::Document,
    options: &ReadOptions,
) -> Findings<R> {
    rt::validate(&SCHEMA, Some(known_probe(probe)), input, options)
}

impl Document {
    /// Validates the document as [`validate`](Self::validate) does, and also checks each
    /// observation against its data item in the `probe`, which is the agent's Devices document.
    pub fn validate_against(
        &self,
        probe: &devices::Document,
        options: &ReadOptions,
    ) -> Vec<Finding> {
        rt::check_document(self, Some(known_probe(probe)), options)
    }
}
