//! An observation together with what the probe says about it.

use mtconnect_assets::devices::{Component, DataItem};
use mtconnect_assets::streams::Observation;

/// An observation with its data item and its place in the machine. It dereferences to the observation.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Reading<'a> {
    /// The observation.
    pub observation: &'a Observation,
    /// The observation's data item. It is `None` if the probe lacks it, as an outdated probe may.
    pub data_item: Option<&'a DataItem>,
    /// The components from the device down to the one that has the data item. The list is empty if the
    /// probe lacks the data item.
    pub components: &'a [&'a Component],
}

impl<'a> Reading<'a> {
    /// The units of the value. They are those that the data item states, or else those of its type.
    pub fn units(&self) -> Option<&'a str> {
        let stated = self.data_item.and_then(|item| match &item.units {
            Some(units) => Some(units.as_str()),
            // Units that the standard does not allow there, such as `INCH`, are kept raw. They still apply.
            None => item.extras.attribute("units").map(str::trim),
        });
        stated.or_else(|| self.observation.r#type.info()?.units)
    }

    /// The names of the components, as in `Mill/Axes/C`. A component without a name is called by its kind.
    pub fn component_path(&self) -> String {
        let name = |component: &&'a Component| {
            component.name.as_deref().unwrap_or(component.kind.as_str())
        };
        self.components
            .iter()
            .map(name)
            .collect::<Vec<&str>>()
            .join("/")
    }
}

impl std::ops::Deref for Reading<'_> {
    type Target = Observation;

    fn deref(&self) -> &Observation {
        self.observation
    }
}
