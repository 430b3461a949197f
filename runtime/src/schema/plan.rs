//! Look-up tables derived from a class on its first use.

use super::arrangement::Arrangement;
use super::class::{Class, Field, Layout};
use super::meaning::{Meaning, meanings};
use super::route::Position;
use crate::value::names::hash;
use crate::value::release_set::ReleaseSet;

pub struct Plan {
    pub meanings: Vec<Meaning>,
    /// Open addressing over `meanings`; at most a quarter full.
    buckets: Box<[u32]>,
    /// The index in `meanings` of the text.
    text: Option<usize>,
    /// Fields whose absence may matter.
    pub wanted: Vec<usize>,
    /// The last one holds wherever no other does.
    arrangements: Vec<Arrangement>,
}

const VACANT: u32 = u32::MAX;

impl Plan {
    pub fn new(class: &'static Class) -> Self {
        let mut meanings: Vec<Meaning> = (0..class.fields.len()).flat_map(|index| meanings(class, index)).collect();
        let mut buckets = vec![VACANT; (meanings.len() * 4).next_power_of_two()];
        for (index, meaning) in meanings.iter_mut().enumerate() {
            meaning.id = u8::try_from(index).ok();
            let mut bucket = hash(meaning.local.as_bytes()) % buckets.len();
            while buckets[bucket] != VACANT {
                bucket = (bucket + 1) % buckets.len();
            }
            buckets[bucket] = index as u32;
        }
        let is_wanted = |field: &Field| field.is_essential || !field.required.is_empty() || !field.expected.is_empty();
        let fallback = Layout::new(
            class.releases.with_set(ReleaseSet::ALL),
            class.layouts.last().map_or(&[], |layout| layout.steps),
        );
        Self {
            text: meanings.iter().position(|meaning| meaning.route.position == Position::Text),
            wanted: (0..class.fields.len()).filter(|index| is_wanted(&class.fields[*index])).collect(),
            arrangements: class
                .layouts
                .iter()
                .chain([&fallback])
                .map(|layout| Arrangement::new(class, layout))
                .collect(),
            buckets: buckets.into(),
            meanings,
        }
    }

    /// The meaning of `local` that `accepts` agrees to.
    #[inline]
    pub fn find(&self, local: &[u8], accepts: impl Fn(&Meaning) -> bool) -> Option<&Meaning> {
        let mask = self.buckets.len() - 1;
        let mut bucket = hash(local) & mask;
        loop {
            let meaning = self.meanings.get(self.buckets[bucket] as usize)?;
            if meaning.local.as_bytes() == local && accepts(meaning) {
                return Some(meaning);
            }
            bucket = (bucket + 1) & mask;
        }
    }

    pub fn text(&self) -> Option<&Meaning> {
        self.text.map(|index| &self.meanings[index])
    }

    #[inline]
    pub fn arrangement(&self, release: ReleaseSet, parent: Option<&Class>) -> &Arrangement {
        let holds = |arrangement: &&Arrangement| {
            arrangement.releases.meets(release)
                && arrangement.parent.is_none_or(|only| parent.is_some_and(|parent| std::ptr::eq(parent, only)))
        };
        self.arrangements.iter().find(holds).unwrap_or(&self.arrangements[0])
    }
}
