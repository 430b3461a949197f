//! The data items of a document that could not be typed, or that are in no typed component.

#![cfg_attr(false, needs("look_up", "Component.compositions: Vec<Composition>",))]

use super::{Component, Document, Element, Extras};

fn looks_like_a_data_item(element: &Element) -> bool {
    element.local_name().eq_ignore_ascii_case("DataItem")
        || (element.attribute("category").is_some() && !element.is_extension())
}

/// Finds the data items among raw elements, at any depth, in document order.
fn raw_data_items(extras: &Extras) -> Vec<&Element> {
    let mut found: Vec<&Element> = Vec::new();
    let mut pending: Vec<&Element> = extras.elements().collect();
    while let Some(element) = pending.pop() {
        if looks_like_a_data_item(element) {
            found.push(element);
        }
        pending.extend(element.elements());
    }
    found.reverse();
    found
}

impl Component {
    /// Returns, as raw XML, the data items in and below this component that
    /// [`all_data_items`](Self::all_data_items) lacks. Such a data item has a faulty `id`, `type`
    /// or `category`, or is in the wrong place. The findings from reading say what is wrong.
    pub fn unreadable_data_items(&self) -> Vec<&Element> {
        let mut found: Vec<&Element> = Vec::new();
        for component in self.all_components() {
            found.append(&mut raw_data_items(&component.extras));
            for item in &component.data_items {
                found.append(&mut raw_data_items(&item.extras));
            }
            for composition in &component.compositions {
                found.append(&mut raw_data_items(&composition.extras));
            }
        }
        found
    }
}

impl Document {
    /// Returns the [unreadable data items](Component::unreadable_data_items) of all devices, and
    /// any that are outside a device.
    pub fn unreadable_data_items(&self) -> Vec<&Element> {
        let mut found = raw_data_items(&self.extras);
        found.extend(
            self.devices
                .iter()
                .flat_map(Component::unreadable_data_items),
        );
        found
    }
}
