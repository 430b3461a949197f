//! The classes of the IR, and their fields.

use std::collections::{BTreeMap, BTreeSet};

use super::check::{Check, FieldRef};
use super::claims::{Claim, SourceView};
use super::form::{Form, Position};
use super::types::{Label, Type};
use crate::model::ReleaseSet;
use crate::model::schema::TYPE_ATTRIBUTE;
use crate::overlay;

#[derive(Debug, Clone, Default)]
pub struct Class {
    pub label: Label,
    pub package: String,
    pub releases: ReleaseSet,
    pub views: Vec<SourceView>,
    pub fields: Vec<Field>,
    pub layouts: Vec<Layout>,
    pub checks: Vec<Check>,
    pub json: Option<overlay::Json>,
    /// The releases in which an XSD wildcard admits any attribute.
    pub any_attribute: ReleaseSet,
    /// The releases in which an XSD wildcard admits any child element.
    pub any_element: ReleaseSet,
    /// Whether foreign elements may appear at several positions among the children. If so, each
    /// foreign element remembers where it was read.
    pub scatters_extensions: bool,
    /// The name of the helper template that maps between the folded fields, which are those on the
    /// wire, and the `unfolded` fields of the Rust struct.
    pub helper: Option<String>,
    /// The struct fields that replace the folded fields, each with its Rust type.
    pub unfolded: Vec<(Label, String)>,
}

#[derive(Debug, Clone)]
pub struct Field {
    pub label: Label,
    /// The field's name in snake case. It identifies the field across all sources.
    pub key: String,
    pub ty: Type,
    pub claims: Vec<Claim>,
    pub routes: Vec<Route>,
    pub presence: Option<overlay::Presence>,
    pub required: ReleaseSet,
    pub expected: ReleaseSet,
    pub filled: ReleaseSet,
    pub deprecated: ReleaseSet,
    /// Each minimum count above 1, with the releases that require it.
    pub minima: BTreeMap<u32, ReleaseSet>,
    /// Whether a value of the class cannot exist without this field. Its Rust type is then no
    /// `Option`.
    pub is_essential: bool,
    pub is_boxed: bool,
    /// The separator and the greatest number of values, if the field is a list written as one text.
    pub list: Option<(char, u32)>,
    pub fixed: Option<String>,

    /// The name of the XSD simple type whose facets apply to the value.
    pub restriction: Option<String>,
    pub narrowings: Vec<Narrowing>,
    pub json: Option<overlay::Json>,
    /// The key that JSON version 1 wraps around the values, although XML has no wrapper there.
    pub json_wrapper: Option<String>,
    /// Whether the wrapper element may be empty even though a source forbids that.
    pub may_be_empty: bool,
    /// Whether the field is *folded*: it is in the tables but not in the struct, and a helper
    /// template maps it to other struct fields. Folded fields come last in their class.
    pub is_folded: bool,
    pub is_written_in_utc: bool,
    /// Whether a missing value is read as an empty text, so that the owning element can still
    /// become a typed value.
    pub is_blank_if_absent: bool,
    /// The key of a list field. If this field has no value, the length of that list is written.
    pub count_of: Option<String>,
    /// For a field that only vendors' kinds of element have, the names of those elements.
    pub only_in: BTreeSet<String>,
}

/// Extra limits that some releases put on a value, beyond the field's type and facets.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Narrowing {
    pub releases: ReleaseSet,
    pub ty: Option<Type>,
    pub restriction: Option<String>,
    pub fixed: Option<String>,
    /// The greatest number of values, if the field is a list that other releases allow to be
    /// longer.
    pub most: Option<u32>,
    /// Whether child elements are forbidden, if the field holds markup.
    pub is_plain_text: bool,
}

impl Field {
    pub fn new(key: &str, ty: Type) -> Self {
        Self {
            label: Label {
                name: key.to_owned(),
                ..Label::default()
            },
            key: key.to_owned(),
            ty,
            claims: Vec::new(),
            routes: Vec::new(),
            presence: None,
            required: ReleaseSet::NONE,
            expected: ReleaseSet::NONE,
            filled: ReleaseSet::NONE,
            deprecated: ReleaseSet::NONE,
            minima: BTreeMap::new(),
            is_essential: false,
            is_boxed: false,
            list: None,
            fixed: None,

            restriction: None,
            narrowings: Vec::new(),
            json: None,
            json_wrapper: None,
            may_be_empty: false,
            is_folded: false,
            is_written_in_utc: false,
            is_blank_if_absent: false,
            count_of: None,
            only_in: BTreeSet::new(),
        }
    }

    pub fn releases(&self) -> ReleaseSet {
        self.routes
            .iter()
            .map(|route| route.releases)
            .collect::<ReleaseSet>()
    }

    pub fn max(&self) -> u32 {
        self.routes.iter().map(|route| route.max).max().unwrap_or(1)
    }

    /// Whether the field is the attribute `xsi:type`.
    pub fn names_type(&self) -> bool {
        self.routes
            .iter()
            .any(|route| route.form.name == TYPE_ATTRIBUTE)
    }

    pub fn is_collection(&self) -> bool {
        self.max() > 1 || self.list.is_some()
    }

    /// The name that the overlay and the reports use for the field.
    pub fn wire_name(&self) -> String {
        let form = &self.routes[0].form;
        match (form.position, &form.wrapper) {
            (Position::Attribute, Some(_)) => self.key.clone(),
            _ if form.outer_name().is_empty() => self.key.clone(),
            _ => form.outer_name().trim_start_matches(':').to_owned(),
        }
    }
}

#[derive(Debug, Clone)]
/// One way in which a field can be written, with the releases that allow it.
pub struct Route {
    pub form: Form,
    pub releases: ReleaseSet,
    /// The releases whose XSD has this route.
    pub official: ReleaseSet,
    pub max: u32,
    /// Each maximum count below `max`, with the releases that have it.
    pub lower_maxima: BTreeMap<u32, ReleaseSet>,
    pub is_spelling: bool,
    pub is_agents: bool,
    /// A field of the child and a text. The route is chosen for writing when that field has that
    /// text.
    pub when: Option<(String, String)>,
}

impl Route {
    /// Sets the maximum count in the `releases`. Every other release keeps its maximum, unless that
    /// is higher than `max`.
    pub fn set_max(&mut self, max: u32, releases: ReleaseSet) {
        let mut lower: BTreeMap<u32, ReleaseSet> = BTreeMap::new();
        for other in (self.releases - releases)
            .each()
            .filter(|other| self.max_in(*other) < max)
        {
            *lower.entry(self.max_in(other)).or_default() |= other;
        }
        self.max = max;
        self.lower_maxima = lower;
    }

    pub fn max_in(&self, release: ReleaseSet) -> u32 {
        let lower = self
            .lower_maxima
            .iter()
            .find(|(_, releases)| releases.meets(release));
        lower.map_or(self.max, |(max, _)| *max)
    }
    pub fn new(form: Form, releases: ReleaseSet, max: u32) -> Self {
        Self {
            form,
            releases,
            official: ReleaseSet::NONE,
            max,
            lower_maxima: BTreeMap::new(),
            is_spelling: false,
            is_agents: false,
            when: None,
        }
    }
}

/// One entry of a [`Layout`], which lists a class's fields in the order of writing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    /// The index of the field, or `None` for the position of the foreign elements.
    pub field: Option<usize>,
    /// The index of the route by which the field is written.
    pub route: usize,
    /// The position in the XSD's sequence, counted from 1. It is 0 if the order is free.
    pub rank: u16,
}

impl Step {
    pub const EXTENSIONS: Self = Self {
        field: None,
        route: 0,
        rank: 0,
    };

    pub fn is_ordered(&self) -> bool {
        self.rank > 0
    }
}

#[derive(Debug, Clone)]
/// The order in which a class's fields are written in some releases.
pub struct Layout {
    pub releases: ReleaseSet,
    pub parent: Option<String>,
    pub steps: Vec<Step>,
}

impl Class {
    /// Whether one of the class's fields holds the name of the class's element.
    pub fn names_its_kind(&self) -> bool {
        self.fields
            .iter()
            .any(|field| field.routes[0].form.position == Position::Name)
    }

    /// The fields that are stored in the Rust struct, which are all but the folded ones.
    pub fn stored_fields(&self) -> &[Field] {
        &self.fields[..self.fields.partition_point(|field| !field.is_folded)]
    }
}

impl FieldRef {
    pub fn new(class: &Class, index: usize) -> Self {
        Self {
            class: class.label.name.clone(),
            index,
        }
    }
}
