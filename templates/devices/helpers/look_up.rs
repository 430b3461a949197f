//! Finding components and data items by id, name and type.

#![cfg_attr(
    false,
    needs(
        "Document.devices: Vec<Component>",
        "Component.components: Vec<Component>",
        "Component.id: String",
        "Component.data_items: Vec<DataItem>",
        "Component.name: Option<String>",
        "Component.uuid: Option<String>",
        "DataItem.id: String",
        "DataItem.name: Option<String>",
        "DataItem.type: DataItemType",
        "ComponentKind::Agent",
    )
)]

use super::{Component, ComponentKind, DataItem, DataItemType, Document};

impl Component {
    /// Itself and all below it, each parent before its children.
    pub fn all_components(&self) -> impl Iterator<Item = &Self> {
        let mut open: Vec<&Self> = vec![self];
        std::iter::from_fn(move || {
            let next = open.pop()?;
            open.extend(next.components.iter().rev());
            Some(next)
        })
    }

    /// Its own data items, and those of all below it.
    pub fn all_data_items(&self) -> impl Iterator<Item = &DataItem> {
        self.all_components()
            .flat_map(|component| &component.data_items)
    }

    /// The component with that id, at any depth.
    pub fn component(&self, id: &str) -> Option<&Self> {
        self.all_components().find(|component| component.id == id)
    }

    /// The first component with that name, at any depth.
    pub fn component_named(&self, name: &str) -> Option<&Self> {
        self.all_components()
            .find(|component| component.name.as_deref() == Some(name))
    }

    /// The components of a kind, at any depth.
    pub fn components_of(&self, kind: ComponentKind) -> impl Iterator<Item = &Self> {
        self.all_components()
            .filter(move |component| component.kind == kind)
    }

    /// The data item with that id, at any depth.
    pub fn data_item(&self, id: &str) -> Option<&DataItem> {
        self.all_data_items().find(|item| item.id == id)
    }

    /// The first data item with that name, at any depth.
    pub fn data_item_named(&self, name: &str) -> Option<&DataItem> {
        self.all_data_items()
            .find(|item| item.name.as_deref() == Some(name))
    }

    /// The data items of a type, at any depth and in any category.
    pub fn data_items_of(&self, r#type: DataItemType) -> impl Iterator<Item = &DataItem> {
        self.all_data_items()
            .filter(move |item| item.r#type == r#type)
    }

    /// The component, at any depth, that has the data item with that id.
    pub fn owner_of(&self, data_item_id: &str) -> Option<&Self> {
        let has_it = |component: &&Self| {
            component
                .data_items
                .iter()
                .any(|item| item.id == data_item_id)
        };
        self.all_components().find(has_it)
    }
}

impl Document {
    /// The device with that uuid or, failing that, with that name.
    pub fn device(&self, uuid_or_name: &str) -> Option<&Component> {
        let by = |key: fn(&Component) -> &Option<String>| {
            self.devices
                .iter()
                .find(|device| key(device).as_deref() == Some(uuid_or_name))
        };
        by(|device| &device.uuid).or_else(|| by(|device| &device.name))
    }

    /// The agent's description of itself.
    pub fn agent(&self) -> Option<&Component> {
        self.devices
            .iter()
            .find(|device| device.kind == ComponentKind::Agent)
    }

    /// The devices, without the agent.
    pub fn machines(&self) -> impl Iterator<Item = &Component> {
        self.devices
            .iter()
            .filter(|device| device.kind != ComponentKind::Agent)
    }

    /// The component with that id, in any device.
    pub fn component(&self, id: &str) -> Option<&Component> {
        self.devices.iter().find_map(|device| device.component(id))
    }

    /// The data item with that id, in any device.
    pub fn data_item(&self, id: &str) -> Option<&DataItem> {
        self.devices.iter().find_map(|device| device.data_item(id))
    }

    /// The data items of a type, in all devices.
    pub fn data_items_of(&self, r#type: DataItemType) -> impl Iterator<Item = &DataItem> {
        self.devices
            .iter()
            .flat_map(move |device| device.data_items_of(r#type.clone()))
    }
}
