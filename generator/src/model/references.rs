//! The references between the declarations of a schema.

use super::schema::{ANY_TYPE, PRIMITIVES, Particle, Schema, Simple, Term};

/// A reference to a global element or to a type, by name.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reference {
    Element(String),
    Type(String),
}

impl Reference {
    /// The name, without the `@` that marks a global attribute.
    pub fn name(&self) -> &str {
        let (Self::Element(name) | Self::Type(name)) = self;
        name.trim_start_matches('@')
    }
}

impl std::fmt::Display for Reference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Element(name) => write!(f, "the element `{name}`"),
            Self::Type(name) => match name.strip_prefix('@') {
                Some(attribute) => write!(f, "the attribute `{attribute}`"),
                None => write!(f, "the type `{name}`"),
            },
        }
    }
}

impl Schema {
    pub fn declares(&self, reference: &Reference) -> bool {
        match reference {
            Reference::Element(name) => self.elements.contains_key(name),
            Reference::Type(name) => {
                self.simple.contains_key(name)
                    || self.complex.contains_key(name)
                    || name == ANY_TYPE
                    || PRIMITIVES.contains(&name.as_str())
            }
        }
    }

    pub fn declarations(&self) -> impl Iterator<Item = Reference> {
        self.elements.keys().cloned().map(Reference::Element).chain(
            self.complex
                .keys()
                .chain(self.simple.keys())
                .cloned()
                .map(Reference::Type),
        )
    }

    /// Returns the declarations that a declaration is derived from.
    fn bases_of(&self, declaration: &Reference) -> Vec<Reference> {
        match declaration {
            Reference::Element(name) => self
                .elements
                .get(name)
                .and_then(|global| global.head.clone())
                .map(Reference::Element)
                .into_iter()
                .collect(),
            Reference::Type(name) => match (self.simple.get(name), self.complex.get(name)) {
                (Some(Simple::Restriction { base, .. } | Simple::List(base)), _) => {
                    vec![Reference::Type(base.clone())]
                }
                (Some(Simple::Union(members)), _) => {
                    members.iter().cloned().map(Reference::Type).collect()
                }
                (_, Some(complex)) => complex
                    .base
                    .iter()
                    .chain(&complex.text)
                    .cloned()
                    .map(Reference::Type)
                    .collect(),
                _ => Vec::new(),
            },
        }
    }

    /// Returns every name that a declaration refers to.
    pub fn uses(&self, declaration: &Reference) -> Vec<Reference> {
        let mut uses = self.bases_of(declaration);
        match declaration {
            Reference::Element(name) => uses.extend(
                self.elements
                    .get(name)
                    .map(|global| Reference::Type(global.ty.clone())),
            ),
            Reference::Type(name) => {
                let Some(complex) = self.complex.get(name) else {
                    return uses;
                };
                uses.extend(
                    complex
                        .attributes
                        .iter()
                        .map(|attribute| Reference::Type(attribute.ty.clone())),
                );
                uses.extend(
                    complex
                        .particle
                        .iter()
                        .flat_map(Particle::leaves)
                        .filter_map(|leaf| match &leaf.term {
                            Term::Element { ty, .. } => Some(Reference::Type(ty.clone())),
                            Term::Global(name) => Some(Reference::Element(name.clone())),
                            _ => None,
                        }),
                );
            }
        }
        uses
    }

    /// Finds a declaration that is derived from itself, or through more steps than any real schema
    /// has.
    pub fn find_cycle(&self) -> Option<Reference> {
        fn is_endless(schema: &Schema, declaration: &Reference, budget: &mut u32) -> bool {
            *budget = budget.saturating_sub(1);
            *budget == 0
                || schema
                    .bases_of(declaration)
                    .iter()
                    .any(|base| is_endless(schema, base, budget))
        }
        self.declarations()
            .find(|declaration| is_endless(self, declaration, &mut 200))
    }
}
