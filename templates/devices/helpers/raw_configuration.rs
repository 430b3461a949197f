//! Converts between the raw XML in which an asset keeps its `Configuration`, and the typed
//! [`Configuration`] of this module.

#![cfg_attr(
    false,
    needs(
        "Document.devices: Vec<Component>",
        "Component.configuration: Option<Configuration>",
        "ComponentKind::Device",
    )
)]

use super::{Component, ComponentKind, Configuration, Document, Element, Error, rt};

const ELEMENT: &str = "Configuration";

/// Creates a document with one device, which `fill` sets up. Only a whole document can be written
/// and read, so a configuration is converted inside one.
fn carried_by(fill: impl FnOnce(&mut Component)) -> Document {
    let mut device = Component::new("device", ComponentKind::Device);
    fill(&mut device);
    Document::new().with_devices([device])
}

fn is_no_configuration(name: &str) -> Error {
    Error::Unwritable(format!("{} is not a `{ELEMENT}`", rt::quote(name)))
}

/// Converts the `configuration` of an asset to the typed form. Content without a type stays in the
/// `extras`.
impl TryFrom<&Element> for Configuration {
    type Error = Error;

    fn try_from(element: &Element) -> Result<Self, Error> {
        let text = carried_by(|device| device.extras.push_element(element.clone())).to_xml()?;
        let device = text.parse::<Document>()?.devices.pop();
        device
            .and_then(|device| device.configuration)
            .ok_or_else(|| is_no_configuration(&element.name))
    }
}

/// Converts a configuration to the raw form that the `configuration` of an asset takes.
impl TryFrom<&Configuration> for Element {
    type Error = Error;

    fn try_from(configuration: &Configuration) -> Result<Self, Error> {
        let document = carried_by(|device| device.configuration = Some(configuration.clone()));
        let root = rt::document_to_element(&document)?;
        let mut firsts = std::iter::successors(Some(&root), |element| element.elements().next());
        firsts
            .find(|element| element.name == ELEMENT)
            .cloned()
            .ok_or_else(|| is_no_configuration(&root.name))
    }
}
