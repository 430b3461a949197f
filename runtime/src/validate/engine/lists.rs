//! Tracks the streamed lists of a document. These are the lists whose items, such as assets or
//! observations, are read one at a time.

use crate::input::tape::{Kind, Tape};
use crate::schema::class::{Class, Field};
use crate::schema::document::Level;
use crate::schema::field_index::FieldIndex;

/// The document as it stood when its first list opened.
pub struct Beginning {
    /// The wrapper of the first list, and the elements around it.
    open: Vec<usize>,
    nodes: usize,
}

impl Beginning {
    pub fn new(tape: &Tape, wrapper: usize) -> Self {
        Self {
            open: tape.ancestry(wrapper).collect(),
            nodes: tape.nodes.list.len(),
        }
    }

    /// Whether everything about `node` was known when the first list opened. What an open element
    /// lacks is known only at the end.
    pub fn settles(&self, node: usize) -> bool {
        node < self.nodes && !self.open.contains(&node)
    }
}

/// The list whose items are being read.
#[derive(Clone, Copy)]
pub struct List {
    pub wrapper: usize,
    pub owner_node: usize,
    pub owner: &'static Class,
    pub field: FieldIndex,
}

impl List {
    pub fn new(tape: &Tape, wrapper: usize, level: &Level) -> Option<Self> {
        let name = tape.local(wrapper);
        let is_wrapped = |field: &Field| field.is_repeated && field.routes[0].wrapper == Some(name);
        Some(Self {
            wrapper,
            owner_node: tape.parent(wrapper)?,
            owner: level.class,
            field: level.class.find_field(is_wrapped)?,
        })
    }
}

/// Each repeated element around the current list, with its number among the siblings of the same
/// name.
#[derive(Default)]
pub struct Ancestors(pub Vec<(usize, u64)>);

impl Ancestors {
    /// Moves on to the list at `wrapper`. Counting resumes from the last list, so that no sibling
    /// is passed twice.
    pub fn move_to(&mut self, tape: &Tape, wrapper: usize, levels: &[Level]) {
        let steps = tape.ancestry(wrapper).zip(levels.iter().rev());
        let repeated = steps
            .filter(|(_, level)| !level.is_wrapper)
            .map(|(node, _)| node);
        let number = |node: usize| {
            let parent = tape.parent(node).unwrap_or(0);
            let earlier = self
                .0
                .iter()
                .find(|(other, _)| tape.parent(*other) == Some(parent));
            let (mut next, mut number) = earlier.copied().unwrap_or((parent + 1, 1));
            while next < node {
                number += u64::from(
                    tape.node(next).kind == Kind::Element && tape.name(next) == tape.name(node),
                );
                next = tape.end(next);
            }
            (node, number)
        };
        self.0 = repeated.map(number).collect();
    }
}
