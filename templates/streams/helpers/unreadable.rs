//! The observations of a document that could not be typed.

#![cfg_attr(false, needs("walk",))]

use std::borrow::Cow;

use super::{
    Category, ComponentStream, ConditionState, DataItemType, DeviceStream, Document, Element,
    Extras, Observation,
};

/// An observation that could not be typed, for example because its timestamp is not a time.
///
/// The observation may be a fault, so a document that has one cannot show that all is well.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Unreadable<'a> {
    /// The device stream that contains the observation, if there is one.
    pub device: Option<&'a DeviceStream>,
    /// The component stream that contains the observation, if there is one.
    pub component: Option<&'a ComponentStream>,
    /// The observation as XML.
    pub element: Cow<'a, Element>,
    /// Whether the observation was typed, and is only in the wrong list. It is then also among the
    /// document's observations.
    pub is_misplaced: bool,
}

impl Unreadable<'_> {
    /// The sequence of the observation, if that much can be read.
    pub fn sequence(&self) -> Option<u64> {
        sequence_of(&self.element)
    }

    /// Returns the type of the observation's data item. A condition states it in an attribute, and
    /// any other observation is named after it.
    pub fn type_name(&self) -> String {
        match self.element.attribute("type") {
            Some(stated) => stated.to_owned(),
            None => DataItemType::parse_element(
                &self.element.name,
                self.element
                    .namespace
                    .as_deref()
                    .filter(|uri| !uri.is_empty()),
            )
            .data_item_type()
            .to_string(),
        }
    }
}

pub(super) fn sequence_of(element: &Element) -> Option<u64> {
    element.attribute("sequence")?.trim().parse().ok()
}

fn looks_like_an_observation(element: &Element) -> bool {
    let has = |name: &str| element.attribute(name).is_some();
    has("dataItemId")
        || has("sequence")
        || (has("timestamp") && !element.is_extension())
        || ConditionState::of_element(element.local_name()).is_some()
}

/// Finds the observations among raw elements, at any depth.
fn raw_observations(extras: &Extras) -> Vec<&Element> {
    let mut found: Vec<&Element> = Vec::new();
    let mut pending: Vec<&Element> = extras.elements().collect();
    while let Some(element) = pending.pop() {
        if looks_like_an_observation(element) {
            found.push(element);
        } else {
            pending.extend(element.elements());
        }
    }
    found.reverse();
    found
}

impl Observation {
    /// Whether this is some other element among the conditions, or a condition in another list. Nothing
    /// then tells whether it is an active condition.
    pub fn is_misplaced(&self) -> bool {
        if self.category == Category::Condition {
            return !self.is_condition();
        }
        self.r#type.info().is_none() && ConditionState::of_element(&self.element()).is_some()
    }

    pub(super) fn to_raw(&self) -> Element {
        let mut element = Element::new(self.element()).with_text(self.value.to_string());
        element.set_attribute("dataItemId", &self.data_item_id);
        element.set_attribute("sequence", self.sequence.to_string());
        element.set_attribute("timestamp", self.timestamp.to_string());
        for (name, value) in [
            ("conditionId", &self.condition_id),
            ("nativeCode", &self.native_code),
        ] {
            if let Some(value) = value {
                element.set_attribute(name, value);
            }
        }
        element
    }
}

impl DeviceStream {
    /// Returns the observations of this device that could not be typed. See
    /// [`Document::unreadable`].
    pub fn unreadable(&self) -> Vec<Unreadable<'_>> {
        let mut found: Vec<(Option<&ComponentStream>, Cow<'_, Element>)> = Vec::new();
        for element in raw_observations(&self.extras) {
            found.push((None, Cow::Borrowed(element)));
        }
        for component in &self.components {
            let mut raw = raw_observations(&component.extras);
            for observation in component.observations() {
                raw.append(&mut raw_observations(&observation.extras));
                if observation.is_misplaced() {
                    found.push((Some(component), Cow::Owned(observation.to_raw())));
                }
            }
            found.extend(
                raw.into_iter()
                    .map(|element| (Some(component), Cow::Borrowed(element))),
            );
        }
        found
            .into_iter()
            .map(|(component, element)| Unreadable {
                device: Some(self),
                component,
                is_misplaced: matches!(element, Cow::Owned(_)),
                element,
            })
            .collect()
    }
}

impl Document {
    /// Returns the observations that could not be typed, and that
    /// [`observations`](Self::observations) therefore lacks. They are still written, and the
    /// findings from reading say what is wrong.
    ///
    /// The result also has each observation that is typed but in the wrong list, such as a `Fault`
    /// among the events, since nothing tells whether it is an active condition.
    pub fn unreadable(&self) -> Vec<Unreadable<'_>> {
        let in_devices = self.devices.iter().flat_map(DeviceStream::unreadable);
        self.unreadable_outside_devices()
            .chain(in_devices)
            .collect()
    }

    pub(super) fn unreadable_outside_devices(&self) -> impl Iterator<Item = Unreadable<'_>> {
        raw_observations(&self.extras)
            .into_iter()
            .map(|element| Unreadable {
                device: None,
                component: None,
                element: Cow::Borrowed(element),
                is_misplaced: false,
            })
    }
}
