//! Flattens an XSD content model into a list of *slots*, which are the positions where elements can
//! appear.

use crate::ir::Choice;
use crate::model::schema::{Compositor, Particle, Schema, Term};

#[derive(Debug, Clone, PartialEq)]
pub enum Filler {
    /// One element, with its name and its type.
    Element(String, String),
    /// One of several elements, each with its name and its type. The first value is the head, if
    /// they form a substitution group.
    Group(Option<String>, Vec<(String, String)>),
    Wildcard,
}

#[derive(Debug, Clone)]
pub struct Slot {
    pub filler: Filler,
    pub min: u32,
    pub max: u32,
    pub is_ordered: bool,
}

impl Slot {
    pub fn elements(&self) -> Vec<(String, String)> {
        match &self.filler {
            Filler::Element(name, ty) => vec![(name.clone(), ty.clone())],
            Filler::Group(_, elements) => elements.clone(),
            Filler::Wildcard => Vec::new(),
        }
    }

    /// Merges several slots into one, so that their elements go into one list and keep their order.
    pub fn merged(slots: &[Slot], min: u32) -> Self {
        let mut elements: Vec<(String, String)> = Vec::new();
        for element in slots.iter().flat_map(Slot::elements) {
            if elements.iter().all(|(known, _)| *known != element.0) {
                elements.push(element);
            }
        }
        Self {
            filler: Filler::Group(None, elements),
            min,
            max: slots
                .iter()
                .fold(0, |sum, slot| sum.saturating_add(slot.max)),
            is_ordered: true,
        }
    }
}

pub fn slots(schema: &Schema, particle: &Particle) -> Vec<Slot> {
    let one = |filler: Filler| {
        vec![Slot {
            filler,
            min: 1,
            max: 1,
            is_ordered: true,
        }]
    };
    let mut slots = match &particle.term {
        Term::Element { name, ty } => one(Filler::Element(name.clone(), ty.clone())),
        Term::Any(_) => one(Filler::Wildcard),
        Term::Global(head) => {
            match &schema
                .substitutes(head)
                .map(|(name, global)| (name.clone(), global.ty.clone()))
                .collect::<Vec<_>>()[..]
            {
                [] => Vec::new(),
                [(name, ty)] if name == head => one(Filler::Element(name.clone(), ty.clone())),
                elements => one(Filler::Group(Some(head.clone()), elements.to_vec())),
            }
        }
        Term::Group(compositor, parts) => {
            let branches: Vec<Vec<Slot>> = parts.iter().map(|part| slots(schema, part)).collect();
            let mut slots = combine(*compositor, &branches);
            if particle.max > 1
                && slots
                    .iter()
                    .filter(|slot| slot.filler != Filler::Wildcard)
                    .count()
                    > 1
            {
                let needs_one = |branch: &Vec<Slot>| branch.iter().any(|slot| slot.min > 0);
                let is_needed = if *compositor == Compositor::Choice {
                    branches.iter().all(needs_one)
                } else {
                    branches.iter().any(needs_one)
                };
                let merged = Slot::merged(&slots, is_needed.into());
                slots.retain(|slot| slot.filler == Filler::Wildcard);
                slots.insert(0, merged);
            }
            slots
        }
    };
    for slot in &mut slots {
        slot.min = slot.min.saturating_mul(particle.min);
        slot.max = slot.max.saturating_mul(particle.max);
    }
    slots
}

fn combine(compositor: Compositor, branches: &[Vec<Slot>]) -> Vec<Slot> {
    let mut slots: Vec<Slot> = Vec::new();
    for (index, branch) in branches.iter().enumerate() {
        // A later branch of a choice may put a new element before one that is known already.
        let mut next = if compositor == Compositor::Choice {
            0
        } else {
            slots.len()
        };
        for slot in branch {
            match slots.iter().position(|known| known.filler == slot.filler) {
                Some(position) => {
                    let known = &mut slots[position];
                    (known.min, known.max) = if compositor == Compositor::Choice {
                        (known.min.min(slot.min), known.max.max(slot.max))
                    } else {
                        (
                            known.min.saturating_add(slot.min),
                            known.max.saturating_add(slot.max),
                        )
                    };
                    known.is_ordered &= compositor == Compositor::Choice && position >= next;
                    next = next.max(position + 1);
                }
                None => {
                    let follows_known = branch.iter().any(|in_branch| {
                        slots[next..]
                            .iter()
                            .any(|known| known.filler == in_branch.filler)
                    });
                    next = if follows_known && index > 0 {
                        next
                    } else {
                        slots.len()
                    };
                    slots.insert(
                        next,
                        Slot {
                            is_ordered: slot.is_ordered && compositor != Compositor::All,
                            ..slot.clone()
                        },
                    );
                    next += 1;
                }
            }
        }
    }
    if compositor != Compositor::Choice {
        return slots;
    }
    // An element that some branch of a choice lacks is optional.
    for slot in &mut slots {
        if branches.iter().any(|branch| {
            branch
                .iter()
                .all(|in_branch| in_branch.filler != slot.filler)
        }) {
            slot.min = 0;
        }
    }
    slots
}

/// Returns the choices between single elements. `key_of` returns the key of an element's field.
pub fn choices(
    particle: &Particle,
    is_required: bool,
    key_of: &dyn Fn(&str) -> String,
) -> Vec<Choice> {
    let is_required = is_required && particle.min > 0;
    let key = |part: &Particle| match &part.term {
        Term::Element { name, .. } | Term::Global(name) => Some(key_of(name)),
        _ => None,
    };
    match &particle.term {
        Term::Group(Compositor::Choice, parts) if particle.max == 1 && parts.len() > 1 => {
            let Some(keys) = parts.iter().map(key).collect() else {
                return Vec::new();
            };
            let is_required = is_required && parts.iter().all(|part| part.min > 0);
            vec![Choice { is_required, keys }]
        }
        Term::Group(_, parts) if particle.max == 1 => parts
            .iter()
            .flat_map(|part| choices(part, is_required, key_of))
            .collect(),
        _ => Vec::new(),
    }
}
