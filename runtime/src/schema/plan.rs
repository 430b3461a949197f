//! Look-up tables derived from a class on its first use.

use std::collections::HashSet;

use super::arrangement::Arrangement;
use super::check::{Check, Syntax, Test};
use super::class::{Class, Field, Layout, Type};
use super::field_index::{Container, FieldIndex};
use super::meaning::{Meaning, meanings};
use super::route::Position;
use crate::value::name_index::NameIndex;
use crate::value::release_set::ReleaseSet;

/// A *plan* holds the look-up tables of a class: what each name means, and what each release
/// writes.
pub struct Plan {
    pub meanings: Vec<Meaning>,
    by_name: NameIndex,
    /// The indices in `meanings` of the element's own attributes that have no namespace and need only parsing.
    plain_attributes: NameIndex,
    /// The index in `meanings` of the element's text.
    text: Option<usize>,
    /// The index in `meanings` of the element's own name.
    name: Option<usize>,
    /// The index in `meanings` of each field whose elements name their own kind.
    named_by_kind: Vec<usize>,
    /// The fields for which there may be something to do or to report if they are absent.
    pub wanted: Vec<(FieldIndex, &'static Field)>,
    pub checks: Vec<&'static Check>,
    /// The checks that can fail outside the profile `agent`, if all numbers are finite and not negative, and all times
    /// are in UTC.
    pub usual_checks: Vec<&'static Check>,
    /// The usual checks that can fail on an element without children.
    pub usual_checks_of_leaf: Vec<&'static Check>,
    /// The arrangement of each layout. The last one applies wherever no other does.
    arrangements: Vec<Arrangement>,
}

impl Class {
    #[inline]
    pub(crate) fn plan(&'static self) -> &'static Plan {
        let derived = self.derived.get_or_init(|| Box::new(Plan::new(self)));
        derived
            .downcast_ref()
            .expect("nothing else is derived from a class")
    }
}

fn arrangements(class: &'static Class) -> Vec<Arrangement> {
    let newest = class.layouts.last().map(|layout| layout.placements);
    let fallback = Layout::new(
        class.releases.with_set(ReleaseSet::ALL),
        newest.unwrap_or_default(),
    );
    let layouts = class.layouts.iter().chain([&fallback]);
    layouts
        .map(|layout| Arrangement::new(class, layout))
        .collect()
}

/// Whether the field's elements are named after their kind, as a component is called `Linear` or
/// `Rotary`.
fn is_named_by_kind(meaning: &Meaning) -> bool {
    meaning.local.is_empty() && matches!(meaning.ty, Type::Class(_))
}

/// Whether `local` is one of the kinds that the standard lists for a field.
fn lists_kind(meaning: &Meaning, local: &[u8]) -> bool {
    match meaning.ty {
        Type::Class(class) => class.plan().name().is_some_and(|name| match name.ty {
            Type::Literal(kinds) => kinds.find(local).is_some(),
            _ => false,
        }),
        _ => false,
    }
}

fn plain_attributes(meanings: &[Meaning]) -> NameIndex {
    let mut seen: HashSet<&str> = HashSet::new();
    let mut names: Vec<(&str, usize)> = Vec::new();
    for (index, meaning) in meanings.iter().enumerate() {
        let is_on_element = meaning.is_attribute && meaning.container == Container::Class;
        // If a name has several meanings, the first one decides.
        if is_on_element
            && seen.insert(meaning.local)
            && meaning.is_plain
            && meaning.namespace.is_none()
        {
            names.push((meaning.local, index));
        }
    }
    NameIndex::new(&names)
}

fn is_usual(class: &Class, check: &Check) -> bool {
    let needs_unusual_value = match check.test {
        Test::Finite(_) | Test::NotNegative(_) => true,
        Test::Syntax(field, Syntax::Utc) => {
            check.path.is_empty() && matches!(class.fields[field].ty, Type::Timestamp)
        }
        _ => false,
    };
    !check.is_agents && !needs_unusual_value
}

fn needs_children(check: &Check) -> bool {
    !check.path.is_empty() || matches!(check.test, Test::UniqueBy(..) | Test::Disjoint(..))
}

fn may_be_missed(field: &Field) -> bool {
    field.is_essential
        || field.count_of.is_some()
        || !field.required.is_empty()
        || !field.expected.is_empty()
}

impl Plan {
    fn new(class: &'static Class) -> Self {
        let mut meanings: Vec<Meaning> = class
            .indexed_fields()
            .flat_map(|(index, _)| meanings(class, index))
            .collect();
        for (id, meaning) in (0..=u8::MAX).zip(&mut meanings) {
            meaning.id = Some(id);
        }
        for meaning in &mut meanings {
            meaning.is_plain = meaning.needs_only_parsing();
        }
        let names: Vec<(&str, usize)> = meanings
            .iter()
            .map(|meaning| meaning.local)
            .zip(0..)
            .collect();
        let wanted = class
            .indexed_fields()
            .filter(|(_, field)| may_be_missed(field));
        let usual_checks = class.checks.iter().filter(|check| is_usual(class, check));
        Self {
            text: meanings
                .iter()
                .position(|meaning| meaning.route.position == Position::Text),
            name: meanings
                .iter()
                .position(|meaning| meaning.route.position == Position::Name),
            named_by_kind: (0..meanings.len())
                .filter(|index| is_named_by_kind(&meanings[*index]))
                .collect(),
            wanted: wanted.collect(),
            checks: class.checks.iter().collect(),
            usual_checks: usual_checks.clone().collect(),
            usual_checks_of_leaf: usual_checks
                .filter(|check| !needs_children(check))
                .collect(),
            arrangements: arrangements(class),
            by_name: NameIndex::new(&names),
            plain_attributes: plain_attributes(&meanings),
            meanings,
        }
    }

    /// Returns the meaning of an attribute of the element itself, if it has no namespace and needs only parsing.
    #[inline(always)]
    pub fn plain_attribute(&self, name: &[u8]) -> Option<&Meaning> {
        self.meanings.get(self.plain_attributes.get(name)?)
    }

    /// The first meaning of the name `local` for which `accepts` is true.
    #[inline(always)]
    pub fn find(&self, local: &[u8], accepts: impl Fn(&Meaning) -> bool) -> Option<&Meaning> {
        self.by_name.find(local, |index| {
            self.meanings.get(index).filter(|meaning| accepts(meaning))
        })
    }

    /// Returns the meaning of the element's own name, if a field holds that name.
    pub fn name(&self) -> Option<&Meaning> {
        self.name.map(|index| &self.meanings[index])
    }

    /// The wrapper in which an element called `local` would be of a listed kind.
    pub fn wrapper_of_kind(&self, local: &[u8]) -> Option<&'static str> {
        let mut all = self
            .named_by_kind
            .iter()
            .map(|index| &self.meanings[*index]);
        all.find(|meaning| lists_kind(meaning, local))?
            .route
            .wrapper
    }

    /// Returns the field in `container` whose elements are named after their kind, if it takes one
    /// called `local`. Inside a wrapper it takes any name, and outside only a kind that is listed.
    #[inline]
    pub fn named_by_kind(&self, container: Container, local: &[u8]) -> Option<&Meaning> {
        let mut all = self
            .named_by_kind
            .iter()
            .map(|index| &self.meanings[*index]);
        let meaning = all.find(|meaning| meaning.container == container)?;
        (container != Container::Class || lists_kind(meaning, local)).then_some(meaning)
    }

    /// Returns the meaning of the element's text, if the class has a text.
    pub fn text(&self) -> Option<&Meaning> {
        self.text.map(|index| &self.meanings[index])
    }

    /// Returns the order and the forms in which `release` writes the fields, inside `parent`.
    #[inline]
    pub fn arrangement(&self, release: ReleaseSet, parent: Option<&Class>) -> &Arrangement {
        let holds = |arrangement: &&Arrangement| {
            arrangement.releases.meets(release)
                && arrangement
                    .parent
                    .is_none_or(|only| parent.is_some_and(|parent| std::ptr::eq(parent, only)))
        };
        self.arrangements
            .iter()
            .find(holds)
            .unwrap_or(&self.arrangements[0])
    }
}
