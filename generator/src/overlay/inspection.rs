//! The overlay entries with facts for the rules that relate one part of a document to another.

use std::collections::BTreeMap;

use serde::Deserialize;

/// For each role in the runtime's rules, the element or attribute of the standard that plays it.
pub type Roles = BTreeMap<String, String>;

/// Attributes whose value is the id of another element.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Reference {
    pub attributes: Vec<String>,
    /// The elements on which the attributes have this meaning. An empty list stands for all
    /// elements.
    #[serde(default)]
    pub on: Vec<String>,
    /// The elements that the attributes may refer to. An empty list means that they refer to
    /// something outside the document.
    pub to: Vec<String>,
    /// Whether the target is a composition that should belong to the same component.
    #[serde(default)]
    pub same_component: bool,
}

/// States that a component of one of the `kinds` needs a data item of one of the `types`.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct RequiredDataItem {
    pub rule: String,
    pub kinds: Vec<String>,
    pub types: Vec<String>,
    /// Whether the agent adds the data item itself. Then a probe needs it, but a device file does
    /// not.
    #[serde(default)]
    pub in_probe: bool,
}

/// For each spelling that people use, the unit of the standard that it means.
pub type UnitSpellings = BTreeMap<String, String>;

/// Names the type that a data item should have in the place of its own.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Replacement {
    #[serde(rename = "type")]
    pub ty: String,
    /// Limits the entry to data items of this subtype.
    pub sub_type: Option<String>,
    /// Limits the entry to data items in units of the same quantity as these.
    pub units: Option<String>,
    /// The better type. If there are several, only a person can choose.
    pub by: Vec<String>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Representation {
    pub name: String,
    #[serde(default)]
    pub content: Content,
    /// The categories that may have the representation. An empty list stands for all categories.
    #[serde(default)]
    pub categories: Vec<String>,
    /// Whether this is the representation of a data item that states none.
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
    /// Like `types`, except that a condition of such a type may not have the attributes.
    #[serde(default)]
    pub value_types: Vec<String>,
    #[serde(default)]
    pub representations: Vec<String>,
}
