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

/// Finding the parts and the data items of a machine:
///
/// ```
/// use mtconnect_assets::devices::{Component, ComponentKind, DataItemType, Document};
///
/// let probe: Document = r#"<Device id="d" name="Mill" uuid="m-1"><Components>
///   <Rotary id="c" name="C"><DataItems><DataItem id="load" type="LOAD" category="SAMPLE"/></DataItems></Rotary>
/// </Components></Device>"#.parse()?;
///
/// let mill: &Component = &probe.devices[0];
/// let spindle = mill.components_of(ComponentKind::Rotary).next().unwrap();
/// assert_eq!(spindle.data_items_of(DataItemType::Load).next().unwrap().id, "load");
/// assert_eq!(mill.owner_of("load").unwrap().name.as_deref(), Some("C"));
/// # Ok::<(), mtconnect_assets::Error>(())
/// ```
impl Component {
    /// Iterates over this component and all components below it, each parent before its children.
    pub fn all_components(&self) -> impl Iterator<Item = &Self> {
        let mut unvisited: Vec<&Self> = vec![self];
        std::iter::from_fn(move || {
            let next = unvisited.pop()?;
            unvisited.extend(next.components.iter().rev());
            Some(next)
        })
    }

    /// Iterates over the data items of this component and of all components below it.
    pub fn all_data_items(&self) -> impl Iterator<Item = &DataItem> {
        self.all_components()
            .flat_map(|component| &component.data_items)
    }

    /// Finds the component with the id, at any depth.
    pub fn component(&self, id: &str) -> Option<&Self> {
        self.all_components().find(|component| component.id == id)
    }

    /// Finds the first component with the name, at any depth.
    pub fn component_named(&self, name: &str) -> Option<&Self> {
        self.all_components()
            .find(|component| component.name.as_deref() == Some(name))
    }

    /// Iterates over the components of a kind, at any depth.
    pub fn components_of(&self, kind: ComponentKind) -> impl Iterator<Item = &Self> {
        self.all_components()
            .filter(move |component| component.kind == kind)
    }

    /// Finds the data item with the id, at any depth.
    pub fn data_item(&self, id: &str) -> Option<&DataItem> {
        self.all_data_items().find(|item| item.id == id)
    }

    /// Finds the first data item with the name, at any depth.
    pub fn data_item_named(&self, name: &str) -> Option<&DataItem> {
        self.all_data_items()
            .find(|item| item.name.as_deref() == Some(name))
    }

    /// Iterates over the data items of a type, at any depth and in any category.
    pub fn data_items_of(&self, r#type: DataItemType) -> impl Iterator<Item = &DataItem> {
        self.all_data_items()
            .filter(move |item| item.r#type == r#type)
    }

    /// Finds the component, at any depth, that has the data item with the id.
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
    /// Finds the device with the uuid or, failing that, with the name.
    pub fn device(&self, uuid_or_name: &str) -> Option<&Component> {
        let by = |key: fn(&Component) -> &Option<String>| {
            self.devices
                .iter()
                .find(|device| key(device).as_deref() == Some(uuid_or_name))
        };
        by(|device| &device.uuid).or_else(|| by(|device| &device.name))
    }

    /// Finds the device by which the agent describes itself.
    pub fn agent(&self) -> Option<&Component> {
        self.devices
            .iter()
            .find(|device| device.kind == ComponentKind::Agent)
    }

    /// Iterates over the devices, except the one that describes the agent.
    pub fn machines(&self) -> impl Iterator<Item = &Component> {
        self.devices
            .iter()
            .filter(|device| device.kind != ComponentKind::Agent)
    }

    /// Finds the component with the id, in any device.
    pub fn component(&self, id: &str) -> Option<&Component> {
        self.devices.iter().find_map(|device| device.component(id))
    }

    /// Finds the data item with the id, in any device.
    pub fn data_item(&self, id: &str) -> Option<&DataItem> {
        self.devices.iter().find_map(|device| device.data_item(id))
    }

    /// Iterates over the data items of a type, in all devices.
    pub fn data_items_of(&self, r#type: DataItemType) -> impl Iterator<Item = &DataItem> {
        self.devices
            .iter()
            .flat_map(move |device| device.data_items_of(r#type.clone()))
    }
}
