//! Checks that the names in the overlay's facts exist in the model.

use std::collections::BTreeSet;

use crate::error::Result;
use crate::ir::{Ir, Position};
use crate::overlay::{Entry, Origin};
use crate::reconcile::context::Context;

/// All names that the model has, by what they name.
#[derive(Default)]
pub struct Names {
    pub elements: BTreeSet<String>,
    pub attributes: BTreeSet<String>,
    pub literals: BTreeSet<String>,
}

impl Names {
    pub fn add(&mut self, ir: &Ir) {
        for (name, class) in &ir.classes {
            self.elements.insert(name.clone());
            for form in class
                .fields
                .iter()
                .flat_map(|field| &field.routes)
                .map(|route| &route.form)
            {
                let names = if form.position == Position::Attribute {
                    &mut self.attributes
                } else {
                    &mut self.elements
                };
                names.insert(form.name.clone());
                self.elements.extend(form.wrapper.clone());
            }
        }
        let members = ir.groups.values().flat_map(|group| &group.members);
        self.elements
            .extend(members.map(|member| member.text.clone()));
        let literals = ir
            .enumerations
            .values()
            .flat_map(|enumeration| &enumeration.literals);
        self.literals
            .extend(literals.map(|literal| literal.text.clone()));
        // For a struct with kinds, the element names are the literals of an enum.
        self.elements.extend(self.literals.iter().cloned());
    }
}

/// Whether a name matches a pattern, which may have a `*` at its start or its end.
pub fn fits(name: &str, pattern: &str) -> bool {
    match pattern.split_once('*') {
        Some((start, end)) => name.starts_with(start) && name.ends_with(end),
        None => name == pattern,
    }
}

pub struct Resolver<'a> {
    pub context: Context<'a>,
    pub names: Names,
}

impl Resolver<'_> {
    /// Fails unless each of the patterns matches one of the `known` names.
    pub fn require(
        &self,
        origin: &Origin,
        patterns: &[String],
        known: &BTreeSet<String>,
    ) -> Result<()> {
        for pattern in patterns {
            if !known.iter().any(|name| fits(name, pattern)) {
                self.context
                    .unmatched(origin, pattern, known.iter().cloned().collect())?;
            }
        }
        Ok(())
    }

    pub fn list(&self, entries: &[Entry<String>], known: &BTreeSet<String>) -> Result<Vec<String>> {
        for entry in entries {
            self.require(&entry.origin, std::slice::from_ref(&entry.value), known)?;
        }
        Ok(entries.iter().map(|entry| entry.value.clone()).collect())
    }
}
