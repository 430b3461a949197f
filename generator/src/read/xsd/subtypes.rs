//! Reads the types that nothing refers to, but that a document may select with `xsi:type`.

use std::collections::{BTreeMap, BTreeSet};

use super::at::At;
use super::lower::Lowering;
use crate::model::references::Reference;
use crate::model::schema::{Particle, Term};

/// The named complex types that derive from each base type, by the name of the base.
type DerivedTypes<'a> = BTreeMap<String, BTreeMap<String, At<'a>>>;

impl<'a> Lowering<'a> {
    pub fn add_subtypes(&mut self) {
        let derived_types = self.derived_types();
        let mut tried: BTreeSet<String> = BTreeSet::new();
        // A subtype has elements of its own, whose types may have subtypes too. So this repeats
        // until nothing is added.
        loop {
            let mut bases = self.element_types();
            let before = tried.len();
            while let Some(base) = bases.pop() {
                for (name, at) in derived_types.get(&base).into_iter().flatten() {
                    if tried.insert(name.clone()) && self.add_subtype(name, *at) {
                        bases.push(name.clone());
                    }
                }
            }
            if tried.len() == before {
                return;
            }
        }
    }

    /// Finds the derived types. Those with simple content are left out unless the main schema
    /// declares them, because libraries derive hundreds of codes and identifiers from one text
    /// type.
    fn derived_types(&mut self) -> DerivedTypes<'a> {
        let types = self
            .declared
            .iter()
            .filter(|(_, at)| at.tag() == "complexType");
        let types: BTreeMap<String, At<'a>> =
            types.map(|((_, name), at)| (name.clone(), *at)).collect();
        let mut derived_types = DerivedTypes::new();
        for (name, at) in types {
            let is_own = at.document.namespace == self.files.documents[0].namespace;
            let content = at.children().find(|child| match child.tag() {
                "simpleContent" => is_own,
                tag => tag == "complexContent",
            });
            let base = content.and_then(|content| content.children().next()?.get("base"));
            if let Some(Ok(base)) = base.map(|base| self.resolve(base, at)) {
                derived_types.entry(base).or_default().insert(name, at);
            }
        }
        derived_types
    }

    /// Returns the lowered complex types that some element is declared with.
    fn element_types(&self) -> Vec<String> {
        let schema = &self.schema;
        let globals = schema
            .elements
            .values()
            .filter(|global| !global.is_abstract);
        let particles = schema
            .complex
            .values()
            .flat_map(|complex| &complex.particle);
        let locals = particles
            .flat_map(Particle::leaves)
            .filter_map(|leaf| match &leaf.term {
                Term::Element { ty, .. } => Some(ty),
                _ => None,
            });
        let all = globals.map(|global| &global.ty).chain(locals);
        all.filter(|ty| schema.complex.contains_key(*ty))
            .cloned()
            .collect()
    }

    /// Lowers a subtype. If that fails, it adds a note and returns false, since no document needs
    /// the type.
    fn add_subtype(&mut self, name: &str, at: At<'a>) -> bool {
        let schema = self.schema.clone();
        let places = self.places.clone();
        self.want(Reference::Type(name.to_owned()), at);
        let cause = match self.lower_pending() {
            Err(error) => error.to_string(),
            Ok(()) => {
                let is_new = |used: &&Reference| !places.contains_key(*used);
                let is_officials =
                    |used: &Reference| self.files.official.is_some() && !used.name().contains(':');
                let mut used = self.places.keys().filter(is_new);
                let Some(missing) =
                    used.find(|used| !self.schema.declares(used) && !is_officials(used))
                else {
                    self.schema.subtypes.insert(name.to_owned());
                    return true;
                };
                format!("{missing} is not declared")
            }
        };
        self.notes
            .push(format!("`{name}` cannot be named by `xsi:type`: {cause}"));
        self.schema = schema;
        self.places = places;
        self.pending.clear();
        false
    }
}
