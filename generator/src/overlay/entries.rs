//! The kinds of entry in an overlay file, as serde reads them. `docs/overlay.md` explains each key
//! to users, with examples.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::model::Release;

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Document {
    /// The name of the root element.
    pub root: String,
    /// The start of the official namespaces, up to the release number.
    pub namespace: String,
    /// The plural noun that messages use for the document's items. The default is the name in
    /// `stream`.
    pub noun: Option<String>,
    /// The list of the root whose items are read one at a time, such as `Assets`.
    #[serde(default, rename = "stream")]
    pub root_list: String,
    /// The attribute that identifies an item of that list, such as `assetId`.
    #[serde(default)]
    pub id: String,
    /// The fields that should have an accessor on the enum of items, since every item has them.
    #[serde(default)]
    pub common: Vec<String>,
    /// Lists deeper in the document whose items are read one at a time. This is used instead of
    /// `stream`.
    pub nested: Option<Nested>,
    /// The elements that may be a document by themselves, although they normally appear in a list
    /// of the root.
    pub bare: Option<Bare>,
    /// Whether the agent's JSON states the release only in the header. Otherwise it is also stated
    /// beside the header.
    #[serde(default)]
    pub json_release_in_header_alone: bool,
    /// Whether any text with a prefix counts as a vendor's value of an enum.
    #[serde(default)]
    pub any_prefix: bool,
    /// Whether equal types of an official XSD are merged into one while it is read.
    #[serde(default, rename = "fold")]
    pub deduplicates: bool,
    /// XSD types that are declared as mixed content, but that really hold no text.
    #[serde(default)]
    pub element_only: Vec<String>,
    /// Heads of substitution groups that should not become an enum. Each member of such a group
    /// becomes a separate field instead.
    #[serde(default)]
    pub spread: Vec<String>,
    /// The enums that are reused from the document that this one builds on.
    #[serde(default)]
    pub borrowed: Vec<String>,
    /// The header attributes that the agent's JSON writes as booleans.
    pub json_header_flags: Vec<String>,
    /// The elements that accept a vendor's elements as children. Each is mapped to the child before
    /// which those are written.
    #[serde(default)]
    pub extension_points: BTreeMap<String, String>,
    /// XSD types that are declared as mixed content, but that really hold either text or children
    /// and never both. `*` stands for all types.
    #[serde(default)]
    pub unmixed: Vec<String>,
    /// The releases whose XSDs the overlay was written for.
    pub written_for_xsd: Vec<String>,
    /// The release of the SysML model that the overlay was written for, if it uses one.
    pub written_for_sysml: Option<String>,
    /// The last release whose XSD may use one type for things that other releases give separate
    /// types.
    pub(super) merged_until: Option<String>,
}

impl Document {
    /// Returns the release in `merged-until`. The default is the last release in `written-for-xsd`,
    /// since the overlay has been fitted to all of those.
    pub fn merged_until(&self) -> Option<Release> {
        let last = self.merged_until.as_ref().or(self.written_for_xsd.last());
        last?.parse().ok()
    }

    /// Returns the newest release whose XSD the overlay was written for.
    pub fn last_written_for(&self) -> Option<Release> {
        self.written_for_xsd.last()?.parse().ok()
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Nested {
    /// The fields that lead from the root to the class that owns the lists.
    pub path: Vec<String>,
    pub lists: Vec<String>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bare {
    /// The name of the list's wrapper element.
    pub list: String,
    pub elements: Vec<String>,
}

/// Elements that share one struct, and whose element name says what kind of thing each is.
/// Components such as `Axes` and `Controller` are an example.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Kinds {
    pub name: String,
    /// The name of the enum that lists the element names. Without it, the name is stored as text.
    pub kind: Option<String>,
    /// Elements whose children are all of this struct.
    pub wrappers: Vec<String>,
    /// Elements that are of this struct wherever they appear, as are the members of their
    /// substitution groups.
    #[serde(default)]
    pub heads: Vec<String>,
    /// The helper template that maps the `folded` fields, which are those on the wire, to the
    /// `unfolded` fields of the struct. `unfolded` gives each field's name and Rust type.
    pub helper: Option<String>,
    #[serde(default)]
    pub folded: Vec<String>,
    #[serde(default)]
    pub unfolded: BTreeMap<String, String>,
}

/// Says where the SysML model and the Streams XSDs have the facts for the table of data item types.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Catalog {
    /// The name of the enum that has a literal for each type.
    pub types: String,
    /// The name of the enum of categories.
    pub category: String,
    /// The SysML classes whose descendants are the types: samples, events and conditions. The first
    /// two are also heads of substitution groups in the XSDs.
    pub categories: Vec<String>,
    /// For each enum of kinds, the SysML class whose descendants are the kinds.
    pub kinds: BTreeMap<String, String>,
    /// Other SysML enumerations from which the releases of literals are taken.
    pub enumerations: Vec<String>,
    /// The package that gets the enums for the values of observations.
    pub package: String,
    /// Elements of the Streams XSDs that look like types of data item, but are not.
    #[serde(rename = "helpers")]
    pub non_types: Vec<String>,
    /// The suffixes that make further elements for a type, such as `TimeSeries`.
    pub suffixes: Vec<String>,
    /// The value that any observation may have in place of a real one.
    pub unavailable: String,
    /// How a word of a type is written in an element's name, where that is not just the capitalised
    /// word.
    pub words: BTreeMap<String, String>,
    /// The right name of each element that an XSD misspells.
    pub misprints: BTreeMap<String, String>,
    /// The kind of value that each of the SysML model's data types stands for.
    pub values: BTreeMap<String, ValueKind>,
    /// The right result type for each SysML class that has a wrong one.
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

/// A family: the measurements of one scope, which share a struct and differ only in their kind.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Family {
    pub name: String,
    pub scope: Scope,
    pub owners: Vec<String>,
    pub wrapper: String,
    #[serde(default)]
    /// Other families whose measurements are often put here by mistake.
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
    pub iso13399: Option<Property>,
    pub units: Option<String>,
    pub misplaced: bool,
    pub category: Option<String>,
    pub unknown: Option<String>,
    pub extensible: Option<bool>,
    pub may_be_empty: bool,
    pub json_wrapper: Option<String>,
}

/// The property of ISO 13399 that a measurement is taken from.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Property {
    pub id: String,
    /// The id of the property that is taken if an item lacks the first.
    pub fallback: Option<String>,
    /// The fallback is taken only if the item's connection code starts with this.
    pub fallback_connection: Option<String>,
    /// Whether an assembly has the value of its cutter.
    #[serde(default)]
    pub of_cutter: bool,
}

impl Patch {
    /// Whether the patch changes a field's Rust type for the sake of releases after `release` alone.
    pub fn retypes_only_after(&self, release: Release) -> bool {
        let retypes =
            !self.add && (self.ty.is_some() || self.max.is_some() || self.presence.is_some());
        let starts_later = |run: &str| {
            let first = run.split('-').next().unwrap_or_default();
            first.parse().is_ok_and(|first: Release| first > release)
        };
        retypes
            && self
                .legal
                .as_ref()
                .is_some_and(|legal| legal.split_whitespace().all(starts_later))
    }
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
    /// The field is an `Option` in Rust, but its absence is still an error.
    Lenient,
    /// Like `Lenient`, except that a bare asset may omit the field, since the agent supplies it.
    Supplied,
    /// Like `Supplied`, except that its absence is only a warning where the XSD requires the field.
    Expected,
    /// The field is not an `Option` in Rust, even if some release allows it to be absent.
    Essential,
}

/// Several elements that are one field. The value of one of the element's own fields decides which
/// name is written.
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
    /// What `mtconnect fix` does about the rule's findings, if it can mend any.
    pub fix: Option<String>,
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
    HasPart,
    IsPart21,
    IsXml,
    NominalSizes,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct When {
    pub present: Vec<String>,
    pub absent: Vec<String>,
    pub one_of: BTreeMap<String, Vec<String>>,
    pub zero: Vec<String>,
    pub non_zero: Vec<String>,
    /// Holds if the element is a measurement whose standard unit is one of these.
    pub measured_in: Vec<String>,
    /// Holds if the element is one of these measurements.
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
    /// For a unit whose zero is not that of the base unit, the distance between the two zeros in
    /// hundredths of the unit. For Celsius against kelvin it is 27315.
    #[serde(default)]
    pub zeros: BTreeMap<String, u32>,
}

/// The Rust name of one type.
#[derive(Debug, Clone)]
pub struct Naming {
    pub name: String,
    /// The names that the sources use for the type.
    pub sources: Vec<String>,
}

/// The doc sentences of some types.
#[derive(Debug, Clone)]
pub struct Docs {
    /// The names of the types, separated by spaces.
    pub owners: String,
    /// The sentences by member name. The key `_` is for the type itself.
    pub sentences: BTreeMap<String, String>,
}
