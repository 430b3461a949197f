//! The kinds of entry in an overlay file.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::model::Release;

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Document {
    pub root: String,
    /// What the official namespaces have before their release.
    pub namespace: String,
    /// The root's list that is streamed, and the attribute that identifies its members.
    pub stream: String,
    pub id: String,
    /// The fields that every member of the stream is asked for.
    pub common: Vec<String>,
    pub json_header_flags: Vec<String>,
    /// The elements that take a vendor's elements, and the child that those come before.
    pub extension_points: BTreeMap<String, String>,
    /// XSD types that are declared mixed, and hold either text or children.
    pub unmixed: Vec<String>,
    pub written_for_xsd: Vec<String>,
    pub written_for_sysml: String,
    /// The last release whose XSD may make one type of what others keep apart.
    pub(super) merged_until: Option<String>,
}

impl Document {
    /// An overlay that does not say has been fitted to all the XSDs that it was written for.
    pub fn merged_until(&self) -> Option<Release> {
        let last = self.merged_until.as_ref().or(self.written_for_xsd.last());
        last?.parse().ok()
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Package {
    pub name: String,
    pub doc: String,
    pub types: Vec<String>,
}

/// The measurements of one scope, which share a struct and differ by kind.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Family {
    pub name: String,
    pub scope: Scope,
    pub owners: Vec<String>,
    pub wrapper: String,
    #[serde(default)]
    pub mistaken_for: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    Tool,
    Item,
    Physical,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spelling {
    pub name: String,
    pub other: Vec<String>,
    pub reason: String,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct Patch {
    pub at: Vec<String>,
    pub reason: Option<String>,
    pub add: bool,
    pub drop: bool,
    pub rust: Option<String>,
    pub legal: Option<String>,
    pub deprecated: Option<String>,
    #[serde(rename = "type")]
    pub ty: Option<String>,
    pub list: Option<char>,
    pub list_max: Option<u32>,
    pub max: Option<Max>,
    pub presence: Option<Presence>,
    pub forms: Vec<String>,
    pub agent_form: Option<String>,
    pub merge: Option<String>,
    pub named_by: Option<NamedBy>,
    pub fixed: Option<String>,
    pub utc: bool,
    pub blank_if_absent: bool,
    pub count_of: Option<String>,
    pub json: Option<Json>,
    pub code: Option<String>,
    pub units: Option<String>,
    pub misplaced: bool,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Max {
    Many,
    #[serde(untagged)]
    Count(std::num::NonZeroU32),
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Presence {
    Required,
    Optional,
    /// An `Option` in Rust, whose absence is still an error.
    Lenient,
    /// As `Lenient`, and no finding in a bare asset.
    Supplied,
    /// As `Supplied`, and a warning where the XSD requires it.
    Expected,
    /// No `Option` in Rust, even where a release lets it be absent.
    Essential,
}

/// Elements that are one thing, whose name follows from a field's value.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NamedBy {
    pub field: String,
    pub names: BTreeMap<String, String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Json {
    List,
    Table,
    Number,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub id: String,
    pub severity: Severity,
    pub summary: String,
    #[serde(default)]
    pub explanation: String,
    #[serde(default)]
    pub agent: bool,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Check {
    pub rule: String,
    pub at: Vec<String>,
    pub kind: Kind,
    #[serde(default)]
    pub fields: Vec<String>,
    #[serde(default)]
    pub pairs: Vec<(String, String)>,
    #[serde(default)]
    pub values: Vec<String>,
    #[serde(default)]
    pub when: When,
    #[serde(default)]
    pub unless: When,
    pub severity: Option<Severity>,
    pub releases: Option<String>,
    pub soften: Option<Soften>,
    pub hint: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    ForbiddenTogether,
    UniqueBy,
    AtLeastOne,
    AtMostOne,
    Ordered,
    Within,
    Integer,
    AbsoluteUrl,
    NameToken,
    Utc,
    Required,
    Forbidden,
    ForbiddenValues,
    Single,
    Unwanted,
    Disjoint,
    Counts,
    MeasurementUnits,
    MeasurementCode,
    Closed,
    UnknownItemAttributes,
    NotEmpty,
    NotBlank,
    Finite,
    NotNegative,
    FromOne,
    Distinct,
    Uri,
    MediaType,
    StandardUnit,
    AgentForm,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct When {
    pub present: Vec<String>,
    pub absent: Vec<String>,
    pub one_of: BTreeMap<String, Vec<String>>,
    pub zero: Vec<String>,
    pub non_zero: Vec<String>,
    /// The element is a measurement whose standard unit is one of these.
    pub measured_in: Vec<String>,
    /// The element is one of these measurements.
    pub named: Vec<String>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Soften {
    pub releases: String,
    #[serde(default)]
    pub when: When,
}

/// The units of one dimension, each with its exact size, such as `127/5` or `180/pi`.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Units {
    pub dimension: String,
    pub of: String,
    pub sizes: BTreeMap<String, String>,
}

/// The Rust name of one type.
#[derive(Debug, Clone)]
pub struct Naming {
    pub name: String,
    /// What the sources call it.
    pub sources: Vec<String>,
}

/// The doc sentences of some types.
#[derive(Debug, Clone)]
pub struct Docs {
    /// The names of the types, with spaces between.
    pub owners: String,
    /// By member, where `_` is the type itself.
    pub sentences: BTreeMap<String, String>,
}
