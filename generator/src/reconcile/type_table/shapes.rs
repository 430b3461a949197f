//! Turns the enumerations of the type catalog into shapes, so that they are reconciled like any
//! other.

use std::collections::{BTreeMap, BTreeSet};

use super::Facts;
use crate::ir::{Ir, Source};
use crate::model::ReleaseSet;
use crate::model::design::{Class, History};
use crate::reconcile::lower::shape::{Kind, Part, SHARED, Shape, Shapes};

/// The source name by which the overlay's `[names]` refers to the list of all types.
const TYPES: &str = "*Types";

pub fn shared(name: &str) -> String {
    format!("{SHARED}{name}")
}

impl Facts<'_> {
    pub fn add_shapes(&self, shapes: &mut Shapes) {
        self.add_modelled(shapes);
        // The literals of each enumeration, keyed by its name and its release.
        let mut lists: BTreeMap<(String, ReleaseSet), Vec<Part>> = BTreeMap::new();
        for (ty, elements) in &self.observed {
            for observed in elements {
                let literal = Part {
                    prose_keys: vec![format!("<{}>", observed.declared_as)],
                    namespace: observed
                        .vendors
                        .as_ref()
                        .map(|facts| facts.namespace.clone()),
                    ..Part::literal(TYPES, ty, observed.release)
                };
                lists
                    .entry((TYPES.to_owned(), observed.release))
                    .or_default()
                    .push(literal);
                // The standard's enum of subtypes gets the vendor's own ones.
                if let Some(sub_types) = observed
                    .vendors
                    .as_ref()
                    .and_then(|facts| facts.sub_types.as_ref())
                {
                    let of_vendor = sub_types
                        .values
                        .iter()
                        .filter(|(_, namespace)| namespace.is_some());
                    let literals = of_vendor.map(|(text, namespace)| Part {
                        namespace: namespace.clone(),
                        ..Part::literal(&sub_types.base, text, observed.release)
                    });
                    let key = (sub_types.base.clone(), observed.release);
                    lists.entry(key).or_default().extend(literals);
                }
                if !observed.literals.is_empty()
                    && let Some(name) = self.vocabulary(ty)
                {
                    let literals = observed
                        .literals
                        .iter()
                        .map(|text| Part::literal(&name, text, observed.release));
                    lists
                        .entry((shared(&name), observed.release))
                        .or_default()
                        .extend(literals);
                }
            }
        }
        for ((name, release), parts) in lists {
            shapes.add(Shape {
                parts,
                ..Shape::new(Kind::Enumeration, Source::Xsd, &name, release)
            });
        }
    }

    fn add_modelled(&self, shapes: &mut Shapes) {
        let Some(design) = self.design else { return };
        let mut add = |name: &str, parts: Vec<Part>| {
            shapes.add(Shape {
                parts,
                ..Shape::new(Kind::Enumeration, Source::Sysml, name, self.timeline.all())
            });
        };
        let of_class = |text: &str, class: &Class| Part {
            prose_keys: vec![class.name.clone()],
            ..self.literal("", text, class.history)
        };
        add(
            TYPES,
            self.modelled
                .iter()
                .map(|(ty, modelled)| of_class(ty, modelled.class))
                .collect(),
        );
        for (enumeration, base) in &self.catalog.kinds {
            // Organizers are skipped here. The XSDs list them, and decide their positions in the
            // enum.
            let is_kind = |class: &&Class| {
                class.package.last() == Some(base)
                    && class.parent.is_some()
                    && !class.is_abstract
                    && !class.is_organizer
            };
            let kinds = design.classes.values().filter(is_kind);
            add(
                &shared(enumeration),
                kinds.map(|class| of_class(&class.name, class)).collect(),
            );
        }
        let vocabularies = self.vocabularies();
        for (name, enumeration) in &design.enumerations {
            let literals = enumeration
                .literals
                .iter()
                .map(|(text, history)| self.literal(name, text, *history));
            add(
                &if vocabularies.contains(name) {
                    shared(name)
                } else {
                    name.clone()
                },
                literals.collect(),
            );
        }
    }

    fn literal(&self, owner: &str, text: &str, history: History) -> Part {
        Part {
            deprecated: history
                .deprecated
                .map_or(ReleaseSet::NONE, |first| self.timeline.since(Some(first))),
            ..Part::literal(owner, text, self.timeline.since(history.introduced))
        }
    }

    /// Returns the sources' names for the vocabularies of all types and subtypes.
    fn vocabularies(&self) -> BTreeSet<String> {
        let of_types = self
            .modelled
            .keys()
            .chain(self.observed.keys())
            .filter_map(|ty| self.vocabulary(ty));
        let of_sub_types = self
            .modelled
            .values()
            .flat_map(|modelled| modelled.sub_types.values().flatten());
        of_types
            .chain(of_sub_types.map(|name| (*name).to_owned()))
            .collect()
    }

    /// Records the enums that were made from vocabularies, so that they are kept although no field
    /// uses them.
    pub fn keep_vocabularies(&self, ir: &mut Ir) {
        let wanted: BTreeSet<String> = self
            .vocabularies()
            .iter()
            .map(|name| shared(name))
            .collect();
        let made = ir
            .enumerations
            .iter()
            .filter(|(_, enumeration)| wanted.contains(&enumeration.source_name));
        ir.vocabularies = made.map(|(name, _)| name.clone()).collect();
    }
}
