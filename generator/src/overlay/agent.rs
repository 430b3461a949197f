//! The overlay entries that say what the reference agent accepts in a device file.

use std::collections::BTreeMap;

use serde::Deserialize;

/// The facts about the agent that are not about one element.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Agent {
    /// The attributes that the agent accepts on any element, although the model lacks them.
    pub ignored_attributes: Vec<String>,
    /// The prefix that the root must not bind to a namespace with another start than this one.
    pub instance_prefix: String,
    pub instance_namespace_start: String,
    pub statistic_attribute: String,
    /// The ending of the units by which the agent knows a sample of three numbers.
    pub vector_units_ending: String,
    /// The member of a data set, and the attribute that must come first on it.
    pub entry: String,
    pub entry_key: String,
    pub own_device: OwnDevice,
    pub added_items: Vec<AddedItem>,
}

/// The device by which the agent describes itself.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OwnDevice {
    pub releases: String,
    pub name: String,
    /// The ids of the device's data items.
    pub ids: Vec<String>,
}

/// A data item that the agent adds to each device that has none of its type.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct AddedItem {
    #[serde(rename = "type")]
    pub ty: String,
    /// What follows the device's id in the data item's id.
    pub id_ending: String,
    pub releases: String,
}

/// What the agent accepts in the elements of some names.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct AgentElement {
    pub names: Vec<String>,
    /// The parent in which this entry applies, if it does not apply everywhere.
    pub within: Option<String>,
    pub required: Vec<String>,
    pub optional: Vec<String>,
    /// The attributes whose value must begin with a number.
    pub numbers: Vec<String>,
    /// The values that each of some attributes may have.
    pub values: BTreeMap<String, Vec<String>>,
    /// For each of some attributes, another one that must be there with it.
    pub needs: BTreeMap<String, String>,
    /// The children that may appear once.
    pub children: Vec<String>,
    pub required_children: Vec<String>,
    /// The children that may appear any number of times. They make the element a list.
    pub members: Vec<String>,
    /// Whether a repeat of one of the `children` makes the agent drop all that the element holds.
    pub emptied_by_repeat: bool,
    pub text: AgentText,
}

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AgentText {
    #[default]
    None,
    Optional,
    Required,
    Number,
    Vector,
    Entries,
}
