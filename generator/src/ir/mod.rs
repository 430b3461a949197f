//! The intermediate representation (IR): the sources and the overlay, reconciled into one set of
//! types for all releases. The emitters, `diff` and `audit` read it. Types have their final names.

mod check;
mod claims;
mod class;
mod form;
mod inspection;
mod members;
mod type_table;
mod types;

use std::collections::BTreeMap;

use crate::model::{Release, ReleaseSet, Timeline};
use crate::overlay;

pub use check::{Check, Condition, FieldRef};
pub use claims::{Choice, Claim, Source, SourceView, Subtype};
pub use class::{Class, Field, Layout, Narrowing, Route, Step};
pub use form::{Form, Position};
pub use inspection::{
    AgentFacts, Inspection, ObservationFacts, RepresentationRow, Roles, TreeFacts,
};
pub use members::{Enumeration, Group, Member};
pub use type_table::{SubTypeRow, TypeRow, TypeTable};
pub use types::{Label, Scalar, Type};

#[derive(Default)]
pub struct Ir {
    pub timeline: Timeline,
    /// The releases whose XSD has not come.
    pub provisional: Vec<Release>,
    /// The document's XML namespace in each release.
    pub namespaces: Vec<String>,
    /// The text before the release number in `namespaces`, if they all end in a release number.
    pub stem: Option<String>,
    /// The other namespaces that the document uses, by prefix.
    pub prefixes: BTreeMap<String, String>,
    pub root_element: String,
    pub root: String,
    pub root_list: Option<RootList>,
    pub nested: Option<Nested>,
    pub bare: Option<Bare>,
    pub json_header_flags: Vec<String>,
    pub json_repeats_release: bool,
    pub takes_any_prefix: bool,
    pub type_table: Option<TypeTable>,
    pub inspection: Option<Inspection>,
    /// The names of the enums for the values of observations. No field of the document has them as
    /// its type, so they are listed to keep them in the output.
    pub vocabularies: Vec<String>,
    /// The types and fields of the base document that this document's helper templates may use.
    pub imports: Vec<String>,
    /// The plural noun that messages use for the document's items, such as "assets".
    pub items_noun: String,
    pub classes: BTreeMap<String, Class>,
    pub groups: BTreeMap<String, Group>,
    pub enumerations: BTreeMap<String, Enumeration>,
    /// The doc sentence of each package, by the package's name.
    pub packages: BTreeMap<String, String>,
    pub rules: Vec<overlay::Rule>,
    pub units: Vec<UnitSize>,
    pub errata: Vec<Erratum>,
    /// Notes for the maintainer: whatever lacks a doc sentence or a code, and the patches that were
    /// skipped.
    pub gaps: Vec<String>,
}

pub struct RootList {
    pub field: usize,
    pub group: String,
    pub id: String,
    /// The keys of the fields that are the same in every member of the group.
    pub common: Vec<String>,
}

/// Lists deeper in the document whose items are read one at a time, such as the observations.
pub struct Nested {
    /// The fields that lead from the root to the class that owns the lists.
    pub path: Vec<FieldRef>,
    pub lists: Vec<FieldRef>,
}

/// The elements that may be a document's root by themselves, although they normally appear in a
/// list of the root.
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
    /// The subjects of the erratum, as the overlay writes them.
    pub at: Vec<String>,
    /// The resolved subjects. Each is `Type.key`, or the bare name of a spelling.
    pub subjects: Vec<String>,
    pub reason: String,
}

/// The types of one package.
pub struct Package<'a> {
    pub classes: Vec<&'a Class>,
    pub groups: Vec<&'a Group>,
    pub enumerations: Vec<&'a Enumeration>,
}

impl Ir {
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
                .filter(|enumeration| enumeration.package == name)
                .collect(),
        }
    }
    /// The class of a value of the type, if the type allows exactly one class.
    pub fn class_of(&self, ty: &Type) -> Option<&Class> {
        self.classes.get(ty.name()?)
    }

    pub fn field(&self, field: &FieldRef) -> &Field {
        &self.classes[&field.class].fields[field.index]
    }

    /// The names of the generated types that the type `name` contains.
    pub fn parts(&self, name: &str) -> Vec<&String> {
        self.parts_with_releases(name)
            .map(|(part, _)| part)
            .collect()
    }

    /// The names of the generated types that the type `name` contains, each with the releases in
    /// which it does.
    pub fn parts_with_releases(
        &self,
        name: &str,
    ) -> impl Iterator<Item = (&String, ReleaseSet)> + use<'_> {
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
                .filter_map(|narrowing| Some((narrowing.ty.as_ref()?, narrowing.releases)));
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
