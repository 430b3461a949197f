//! Classes and their fields.

use std::collections::BTreeMap;

use super::check::{Check, FieldRef};
use super::claims::{Claim, View};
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
    pub views: Vec<View>,
    pub fields: Vec<Field>,
    pub layouts: Vec<Layout>,
    pub checks: Vec<Check>,
    pub json: Option<overlay::Json>,
    /// The releases in which a wildcard admits any attribute.
    pub any_attribute: ReleaseSet,
    /// The releases in which a wildcard admits any child.
    pub any_element: ReleaseSet,
    /// Foreign elements may stand in several places, so each keeps its own.
    pub scatters_extensions: bool,
    /// The helper that has the `unfolded` fields stand for the folded ones.
    pub helper: Option<String>,
    /// Each with its Rust type.
    pub unfolded: Vec<(Label, String)>,
}

#[derive(Debug, Clone)]
pub struct Field {
    pub label: Label,
    /// Its name in snake case, which is the same in every source.
    pub key: String,
    pub ty: Type,
    pub claims: Vec<Claim>,
    pub routes: Vec<Route>,
    pub presence: Option<overlay::Presence>,
    pub required: ReleaseSet,
    pub expected: ReleaseSet,
    pub filled: ReleaseSet,
    pub deprecated: ReleaseSet,
    /// Each lower bound above 1, with the releases that have it.
    pub minima: BTreeMap<u32, ReleaseSet>,
    /// Every value of its class has it.
    pub is_essential: bool,
    pub is_boxed: bool,
    /// For a list in one text: the separator, and the most members.
    pub list: Option<(char, u32)>,
    pub fixed: Option<String>,

    /// The XSD type whose facets apply.
    pub restriction: Option<String>,
    pub narrowings: Vec<Narrowing>,
    pub json: Option<overlay::Json>,
    /// What JSON version 1 has around its values, where XML has nothing.
    pub json_wrapper: Option<String>,
    /// Its wrapper may be empty, whatever the sources say.
    pub may_be_empty: bool,
    /// It is in the tables, and not in the struct. Such fields come last.
    pub is_folded: bool,
    pub is_written_in_utc: bool,
    /// Its owner is typed without it, with an empty text.
    pub is_blank_if_absent: bool,
    /// The key of the list whose length is written where it is absent.
    pub count_of: Option<String>,
}

/// What some releases ask of a value beyond the field's own type and facets.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Narrowing {
    pub releases: ReleaseSet,
    pub ty: Option<Type>,
    pub restriction: Option<String>,
    pub fixed: Option<String>,
    /// The most members, where the field is a longer list.
    pub most: Option<u32>,
    /// It has no child elements, where the field is markup.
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

    /// Whether it is `xsi:type`.
    pub fn names_type(&self) -> bool {
        self.routes
            .iter()
            .any(|route| route.form.name == TYPE_ATTRIBUTE)
    }

    pub fn is_collection(&self) -> bool {
        self.max() > 1 || self.list.is_some()
    }

    /// The name by which the overlay and the reports call it.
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
pub struct Route {
    pub form: Form,
    pub releases: ReleaseSet,
    /// The releases whose XSD has it.
    pub official: ReleaseSet,
    pub max: u32,
    /// Each bound below `max`, with the releases that have it.
    pub lower_maxima: BTreeMap<u32, ReleaseSet>,
    pub is_spelling: bool,
    pub is_agents: bool,
    /// A field of the value, and the text that it has when this route is written.
    pub when: Option<(String, String)>,
}

impl Route {
    /// Sets the bound of the `releases`. The others keep theirs, unless that is higher.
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

/// One place in a layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    /// `None` for the foreign elements.
    pub field: Option<usize>,
    /// Which of the field's routes is written.
    pub route: usize,
    /// Its place in the order of an XSD's sequence; 0 where it may come anywhere.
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
pub struct Layout {
    pub releases: ReleaseSet,
    pub parent: Option<String>,
    pub steps: Vec<Step>,
}

impl Class {
    /// Whether the name of its element is one of its fields.
    pub fn names_its_kind(&self) -> bool {
        self.fields
            .iter()
            .any(|field| field.routes[0].form.position == Position::Name)
    }

    /// The fields that its struct has.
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
