//! The catalog's enumerations as shapes, which are then reconciled as any others are.

use std::collections::{BTreeMap, BTreeSet};

use super::Facts;
use crate::api::{Api, Source};
use crate::model::ReleaseSet;
use crate::model::design::{Class, History};
use crate::reconcile::shape::{Kind, Part, SHARED, Shape, Shapes};

/// What the overlay's `[names]` calls the list of the types.
const TYPES: &str = "*Types";

pub fn shared(name: &str) -> String {
    format!("{SHARED}{name}")
}

impl Facts<'_> {
    pub fn add_shapes(&self, shapes: &mut Shapes) {
        self.add_modelled(shapes);
        // By their name and their release.
        let mut lists: BTreeMap<(String, ReleaseSet), Vec<Part>> = BTreeMap::new();
        for (ty, elements) in &self.observed {
            for own in elements {
                let literal = Part {
                    prose_keys: vec![format!("<{}>", own.element)],
                    ..Part::literal(TYPES, ty, own.release)
                };
                lists
                    .entry((TYPES.to_owned(), own.release))
                    .or_default()
                    .push(literal);
                if let Some(name) = self.vocabulary(ty).filter(|_| !own.literals.is_empty()) {
                    let literals = own
                        .literals
                        .iter()
                        .map(|text| Part::literal(&name, text, own.release));
                    lists
                        .entry((shared(&name), own.release))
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
                .map(|(ty, own)| of_class(ty, own.class))
                .collect(),
        );
        for (enumeration, base) in &self.catalog.kinds {
            // The organizers are left to the XSDs, which have given them their places in the enum.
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

    /// The sources' names for those of the types and the subtypes.
    fn vocabularies(&self) -> BTreeSet<String> {
        let of_types = self
            .modelled
            .keys()
            .chain(self.observed.keys())
            .filter_map(|ty| self.vocabulary(ty));
        let of_sub_types = self
            .modelled
            .values()
            .flat_map(|own| own.sub_types.values().flatten());
        of_types
            .chain(of_sub_types.map(|name| (*name).to_owned()))
            .collect()
    }

    /// Marks the enums that have been made of the vocabularies, so that they are kept.
    pub fn keep_vocabularies(&self, api: &mut Api) {
        let wanted: BTreeSet<String> = self
            .vocabularies()
            .iter()
            .map(|name| shared(name))
            .collect();
        let made = api
            .enumerations
            .iter()
            .filter(|(_, own)| wanted.contains(&own.source_name));
        api.vocabularies = made.map(|(name, _)| name.clone()).collect();
    }
}
