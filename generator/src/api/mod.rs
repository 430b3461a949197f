//! The sources and the overlay, reconciled into one set of types for all releases. This is what
//! the emitters, `diff` and `audit` read. Types are known by their final names.

mod check;
mod claims;
mod class;
mod form;
mod inspection;
mod members;
mod type_table;
mod types;

use std::collections::BTreeMap;

use crate::model::{ReleaseSet, Timeline};
use crate::overlay;

pub use check::{Check, Condition, FieldRef};
pub use claims::{Choice, Claim, Source, Subtype, View};
pub use class::{Class, Field, Layout, Narrowing, Route, Step};
pub use form::{Form, Position};
pub use inspection::{Inspection, ObservationFacts, RepresentationRow, Roles, TreeFacts};
pub use members::{Enumeration, Group, Member};
pub use type_table::{SubTypeRow, TypeRow, TypeTable};
pub use types::{Label, Scalar, Type};

#[derive(Default)]
pub struct Api {
    pub timeline: Timeline,
    /// One for each release.
    pub namespaces: Vec<String>,
    /// What those have before their release number, if they all end in one.
    pub stem: Option<String>,
    /// The other namespaces, by prefix.
    pub prefixes: BTreeMap<String, String>,
    pub root_element: String,
    pub root: String,
    pub stream: Option<Stream>,
    pub nested: Option<Nested>,
    pub bare: Option<Bare>,
    pub json_header_flags: Vec<String>,
    pub json_repeats_release: bool,
    pub takes_any_prefix: bool,
    pub type_table: Option<TypeTable>,
    pub inspection: Option<Inspection>,
    /// The enums of observations' values, which the document itself does not reach.
    pub vocabularies: Vec<String>,
    /// What the helpers can need of the document that this one builds on.
    pub lent: Vec<String>,
    /// What messages call the streamed items, in the plural.
    pub items_noun: String,
    pub classes: BTreeMap<String, Class>,
    pub groups: BTreeMap<String, Group>,
    pub enumerations: BTreeMap<String, Enumeration>,
    /// Each package's doc sentence.
    pub packages: BTreeMap<String, String>,
    pub rules: Vec<overlay::Rule>,
    pub units: Vec<UnitSize>,
    pub errata: Vec<Erratum>,
    /// What has no doc sentence or no code, and the patches that were passed over.
    pub gaps: Vec<String>,
}

pub struct Stream {
    pub field: usize,
    pub group: String,
    pub id: String,
    /// The keys of fields that every member has alike.
    pub common: Vec<String>,
}

/// Lists below the root that are streamed.
pub struct Nested {
    /// The fields that lead from the root to their owner.
    pub path: Vec<FieldRef>,
    pub lists: Vec<FieldRef>,
}

/// The members of a list of the root that may also stand alone.
pub struct Bare {
    pub list: FieldRef,
    pub elements: Vec<String>,
}

pub struct UnitSize {
    pub name: String,
    pub dimension: String,
    pub numerator: u64,
    pub denominator: u64,
    pub pi_power: i32,
    pub zero_hundredths: Option<u32>,
}

pub struct Erratum {
    /// As the overlay has them.
    pub at: Vec<String>,
    /// Each as `Type.key`, or as the bare name of a spelling.
    pub subjects: Vec<String>,
    pub reason: String,
}

/// The types of one package.
pub struct Package<'a> {
    pub classes: Vec<&'a Class>,
    pub groups: Vec<&'a Group>,
    pub enumerations: Vec<&'a Enumeration>,
}

impl Api {
    pub fn package(&self, name: &str) -> Package<'_> {
        Package {
            classes: self
                .classes
                .values()
                .filter(|class| class.package == name)
                .collect(),
            groups: self
                .groups
                .values()
                .filter(|group| group.package == name)
                .collect(),
            enumerations: self
                .enumerations
                .values()
                .filter(|own| own.package == name)
                .collect(),
        }
    }
    /// The class that a value of the type has, if there is just one.
    pub fn class_of(&self, ty: &Type) -> Option<&Class> {
        self.classes.get(ty.name()?)
    }

    pub fn field(&self, field: &FieldRef) -> &Field {
        &self.classes[&field.class].fields[field.index]
    }

    /// The types that a generated type holds.
    pub fn parts(&self, name: &str) -> Vec<&String> {
        self.dated_parts(name).map(|(part, _)| part).collect()
    }

    /// The same, each with the releases in which it is held.
    pub fn dated_parts(&self, name: &str) -> impl Iterator<Item = (&String, ReleaseSet)> + use<'_> {
        let fields = self
            .classes
            .get(name)
            .into_iter()
            .flat_map(|class| &class.fields);
        let members = self
            .groups
            .get(name)
            .into_iter()
            .flat_map(|group| &group.members);
        let fields = fields.flat_map(|field| {
            let narrower = field
                .narrowings
                .iter()
                .filter_map(|own| Some((own.ty.as_ref()?, own.releases)));
            [(&field.ty, field.releases())].into_iter().chain(narrower)
        });
        let members = members.map(|member| (&member.ty, member.releases));
        fields
            .chain(members)
            .filter_map(|(ty, releases)| Some((ty.name()?, releases)))
    }

    /// The groups of measurements, in the order of the measurement table.
    pub fn families(&self) -> Vec<&Group> {
        let mut families: Vec<&Group> = self
            .groups
            .values()
            .filter(|group| group.scope.is_some())
            .collect();
        families.sort_by_key(|group| group.scope);
        families
    }
}
