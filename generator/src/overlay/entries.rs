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
    /// What messages call the things that the document carries. By default, the stream's name.
    pub noun: Option<String>,
    /// The root's list that is streamed, and the attribute that identifies its members.
    #[serde(default)]
    pub stream: String,
    #[serde(default)]
    pub id: String,
    /// The fields that every member of the stream is asked for.
    #[serde(default)]
    pub common: Vec<String>,
    /// In the place of `stream`, the lists below the root that are.
    pub nested: Option<Nested>,
    /// The members of a list of the root that may also stand alone, with no document around them.
    pub bare: Option<Bare>,
    /// The agent's JSON has the release in the header, and not beside it too.
    #[serde(default)]
    pub json_release_in_header_alone: bool,
    /// Any text with a prefix is a vendor's value.
    #[serde(default)]
    pub any_prefix: bool,
    /// The types of an official XSD that say the same are read as one.
    #[serde(default)]
    pub fold: bool,
    /// XSD types that are declared mixed, and hold no text.
    #[serde(default)]
    pub element_only: Vec<String>,
    /// Heads of substitution groups whose members are each a field of their own.
    #[serde(default)]
    pub spread: Vec<String>,
    /// Enums that are those of the document that this one builds on.
    #[serde(default)]
    pub borrowed: Vec<String>,
    pub json_header_flags: Vec<String>,
    /// The elements that take a vendor's elements, and the child that those come before.
    #[serde(default)]
    pub extension_points: BTreeMap<String, String>,
    /// XSD types that are declared mixed, and hold either text or children. `*` is all.
    #[serde(default)]
    pub unmixed: Vec<String>,
    pub written_for_xsd: Vec<String>,
    pub written_for_sysml: Option<String>,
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
pub struct Nested {
    /// The fields that lead from the root to the owner of the lists.
    pub path: Vec<String>,
    pub lists: Vec<String>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bare {
    /// The wrapper of the list.
    pub list: String,
    pub elements: Vec<String>,
}

/// Elements that share a struct, and whose name says of what kind they are.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Kinds {
    pub name: String,
    /// The enum of the names. Without one, the name is a text.
    pub kind: Option<String>,
    /// Every child of these elements is one.
    pub wrappers: Vec<String>,
    /// So is each of these elsewhere, with its substitutes.
    #[serde(default)]
    pub heads: Vec<String>,
    /// The helper that has the `unfolded` fields, by name and type, stand for the `folded` ones.
    pub helper: Option<String>,
    #[serde(default)]
    pub folded: Vec<String>,
    #[serde(default)]
    pub unfolded: BTreeMap<String, String>,
}

/// Where the SysML model and the XSDs of observations have the facts of the type table.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Catalog {
    /// The enum with a literal for each row, and that of the categories.
    pub types: String,
    pub category: String,
    /// The classes whose descendants are types. The first two are heads in the XSDs too.
    pub categories: Vec<String>,
    /// For each enum of kinds, the class whose descendants they are.
    pub kinds: BTreeMap<String, String>,
    /// Further enumerations whose history is wanted.
    pub enumerations: Vec<String>,
    /// The package of the vocabularies.
    pub package: String,
    /// Elements of the XSDs that are no type, and the suffixes that make other elements of one.
    pub helpers: Vec<String>,
    pub suffixes: Vec<String>,
    /// The value that any element may have.
    pub unavailable: String,
    /// The words of a type that its element does not merely capitalise.
    pub words: BTreeMap<String, String>,
    /// The right name of each misprinted element.
    pub misprints: BTreeMap<String, String>,
    /// What each of the model's data types is.
    pub values: BTreeMap<String, ValueKind>,
    /// The right result of each class that has a wrong one.
    pub results: BTreeMap<String, String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ValueKind {
    Text,
    Number,
    Integer,
    Vector,
    Time,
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
    pub category: Option<String>,
    pub unknown: Option<String>,
    pub may_be_empty: bool,
    pub json_wrapper: Option<String>,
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
    Text,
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
    /// How many hundredths of itself the zero of a unit is above the dimension's.
    #[serde(default)]
    pub zeros: BTreeMap<String, u32>,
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
