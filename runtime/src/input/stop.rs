//! How a scan pauses or ends.

use super::tape::Tape;
use crate::value::finding::id;

/// How far a scanner got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// The root's name is on the tape.
    Root,
    /// The wrapper of the streamed items has begun, at this node.
    Opened(usize),
    /// A whole item is on the tape, from this node on.
    Item(usize),
    End,
}

/// A fault that ends reading.
#[derive(Debug)]
pub struct Fatal {
    pub rule: &'static str,
    /// The offset in the window.
    pub at: usize,
    /// The node at fault, where that is not the innermost open element.
    pub node: Option<usize>,
    pub message: String,
    pub hint: Option<String>,
}

#[derive(Debug)]
pub enum Stop {
    Io(std::io::Error),
    Fatal(Box<Fatal>),
}

impl Stop {
    #[cold]
    pub fn new(rule: &'static str, at: usize, message: impl Into<String>) -> Self {
        Self::Fatal(Box::new(Fatal {
            rule,
            at,
            node: None,
            message: message.into(),
            hint: None,
        }))
    }

    #[cold]
    pub fn malformed(at: usize, message: impl Into<String>) -> Self {
        Self::new(id::MALFORMED, at, message)
    }

    #[cold]
    pub fn too_deep(at: usize, limit: usize) -> Self {
        Self::new(
            id::LIMIT_EXCEEDED,
            at,
            format!("nesting is deeper than the limit of {limit} levels"),
        )
    }

    #[cold]
    pub fn at_node(rule: &'static str, tape: &Tape, node: usize, message: String) -> Self {
        Self::Fatal(Box::new(Fatal {
            rule,
            at: tape.node(node).at as usize,
            node: Some(node),
            message,
            hint: None,
        }))
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        if let Self::Fatal(fatal) = &mut self {
            fatal.hint = Some(hint.into());
        }
        self
    }
}
