//! The way to mend a fault, as changes to the nodes of the input.

use std::ops::Range;

#[derive(Clone)]
pub struct Repair {
    pub description: String,
    /// Whether the clients of an agent could notice the repair.
    pub is_noticeable: bool,
    pub changes: Vec<Change>,
}

/// One change. Each number is the index of a node on the tape.
#[derive(Clone)]
pub enum Change {
    /// Replaces the value of an attribute, or the text of an element.
    SetValue(usize, String),
    /// Replaces the name of an attribute or an element, and keeps its prefix.
    Rename(usize, &'static str),
    AddAttribute {
        element: usize,
        name: &'static str,
        value: String,
    },
    RemoveAttribute(usize),
    /// Removes the tags of an element, and keeps any comment between them.
    RemoveTags(usize),
    /// Turns an element's own text into a comment.
    CommentOutText(usize),
    /// Moves the `members` into the child of `owner` that is called `list`, which is made if there is none.
    Gather {
        owner: usize,
        list: &'static str,
        members: Vec<usize>,
    },
    /// Moves the content of the `second` list to the end of the `first`, and removes its tags.
    Merge {
        first: usize,
        second: usize,
    },
    /// Replaces text that is before the root, and so has no node.
    ReplaceInProlog(Range<usize>, &'static str),
}

impl Repair {
    pub fn new(description: String, changes: Vec<Change>) -> Self {
        Self {
            description,
            is_noticeable: false,
            changes,
        }
    }

    pub fn set_value(node: usize, value: &str) -> Self {
        Self::new(
            format!("write `{value}`"),
            vec![Change::SetValue(node, value.to_owned())],
        )
    }

    pub fn rename(node: usize, name: &'static str) -> Self {
        Self::new(
            format!("rename it to `{name}`"),
            vec![Change::Rename(node, name)],
        )
    }

    pub fn noticeable(self) -> Self {
        Self {
            is_noticeable: true,
            ..self
        }
    }
}
