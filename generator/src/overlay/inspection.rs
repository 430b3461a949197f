//! The entries with the facts that the rules between the parts of a document need.

use std::collections::BTreeMap;

use serde::Deserialize;

/// For each role in the rules of the runtime, the name of the standard that plays it.
pub type Roles = BTreeMap<String, String>;

/// Attributes whose value is the id of another element.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Reference {
    pub attributes: Vec<String>,
    /// The elements on which they have this meaning. With none, they have on any.
    #[serde(default)]
    pub on: Vec<String>,
    /// The elements that they may name. With none, they name something outside the document.
    pub to: Vec<String>,
    /// The target is a composition, which should be of the same component.
    #[serde(default)]
    pub same_component: bool,
}

/// Components of some kinds need a data item of one of some types.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct RequiredDataItem {
    pub rule: String,
    pub kinds: Vec<String>,
    pub types: Vec<String>,
    /// The agent adds the data item, so only a probe needs it.
    #[serde(default)]
    pub in_probe: bool,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Representation {
    pub name: String,
    #[serde(default)]
    pub content: Content,
    /// The categories that can have it. With none, all can.
    #[serde(default)]
    pub categories: Vec<String>,
    /// A data item that states no representation has this one.
    #[serde(default)]
    pub plain: bool,
}

/// What an observation holds in a representation.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Content {
    #[default]
    Single,
    Series,
    Keyed,
}

/// Attributes that only some observations may have.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct OnlyOn {
    pub attributes: Vec<String>,
    #[serde(default)]
    pub conditions: bool,
    #[serde(default)]
    pub types: Vec<String>,
    /// As `types`, but not for a condition of such a type.
    #[serde(default)]
    pub value_types: Vec<String>,
    #[serde(default)]
    pub representations: Vec<String>,
}
