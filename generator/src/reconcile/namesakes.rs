//! Gathers what the shapes of one type say about each of its parts.

use std::collections::BTreeMap;

use super::shape::{Part, Shape};

/// A part, with where it came from.
#[derive(Clone, Copy)]
pub struct Sourced<'a> {
    /// Which of the type's shapes has it.
    pub view: usize,
    /// Its place in that shape.
    pub index: usize,
    pub part: &'a Part,
}

/// The parts that have one key, in the shapes of one type. There is at least one.
pub struct Namesakes<'a>(pub Vec<Sourced<'a>>);

impl<'a> Namesakes<'a> {
    /// In the order in which the keys first come.
    pub fn of(shapes: &[&'a Shape]) -> Vec<Self> {
        let mut places: BTreeMap<&str, usize> = BTreeMap::new();
        let mut all: Vec<Self> = Vec::new();
        for (view, shape) in shapes.iter().enumerate() {
            for (index, part) in shape.parts.iter().enumerate() {
                let place = *places.entry(&part.key).or_insert(all.len());
                if place == all.len() {
                    all.push(Self(Vec::new()));
                }
                all[place].0.push(Sourced { view, index, part });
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

    /// What all the parts agree on, if they do.
    pub fn agreed(&self, fact: fn(&Part) -> &Option<String>) -> Option<String> {
        let first = fact(self.0[0].part);
        first
            .clone()
            .filter(|_| self.parts().all(|part| fact(part) == first))
    }

    /// What the first part says that says anything.
    pub fn stated(&self, fact: fn(&Part) -> &Option<String>) -> Option<String> {
        self.parts().find_map(|part| fact(part).clone())
    }

    /// Those of the first source, then those of the last.
    pub fn prose_keys(&self) -> Vec<String> {
        [
            &self.0[0].part.prose_keys[..],
            &self.0[self.0.len() - 1].part.prose_keys,
        ]
        .concat()
    }
}
