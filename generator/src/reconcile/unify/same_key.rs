//! Groups the parts of all shapes of one type by key, so that each group can become a field or a
//! member.

use std::collections::BTreeMap;

use crate::reconcile::lower::shape::{Part, Shape};

/// A part, with the shape that it came from.
#[derive(Clone, Copy)]
pub struct Sourced<'a> {
    /// The index of the part's shape among the shapes of the type.
    pub view: usize,
    /// The index of the part within that shape.
    pub index: usize,
    pub part: &'a Part,
}

/// The parts that have the same key, from all shapes of one type. There is at least one.
pub struct SameKeyParts<'a>(pub Vec<Sourced<'a>>);

impl<'a> SameKeyParts<'a> {
    /// Groups the parts of the `shapes`, in the order in which their keys first appear.
    pub fn of(shapes: &[&'a Shape]) -> Vec<Self> {
        let mut groups: BTreeMap<&str, usize> = BTreeMap::new();
        let mut all: Vec<Self> = Vec::new();
        for (view, shape) in shapes.iter().enumerate() {
            for (index, part) in shape.parts.iter().enumerate() {
                let group = *groups.entry(&part.key).or_insert(all.len());
                if group == all.len() {
                    all.push(Self(Vec::new()));
                }
                all[group].0.push(Sourced { view, index, part });
            }
        }
        all
    }

    pub fn parts(&self) -> impl Iterator<Item = &'a Part> {
        self.0.iter().map(|sourced| sourced.part)
    }

    pub fn key(&self) -> &'a str {
        &self.0[0].part.key
    }

    /// Returns the `fact` if all parts agree on it.
    pub fn agreed(&self, fact: fn(&Part) -> &Option<String>) -> Option<String> {
        let first = fact(self.0[0].part);
        let is_agreed = self.parts().all(|part| fact(part) == first);
        if is_agreed { first.clone() } else { None }
    }

    /// Returns the `fact` from the first part that states it.
    pub fn stated(&self, fact: fn(&Part) -> &Option<String>) -> Option<String> {
        self.parts().find_map(|part| fact(part).clone())
    }

    /// Returns the keys for the sources' documentation: those of the first source, then those of
    /// the last.
    pub fn prose_keys(&self) -> Vec<String> {
        [
            &self.0[0].part.prose_keys[..],
            &self.0[self.0.len() - 1].part.prose_keys,
        ]
        .concat()
    }
}
