//! What validation finds, before it has a position.

use super::repair::change::Repair;
use crate::value::finding::{Severity, id};
use crate::value::release_set::ReleaseSet;

/// What exactly is wrong, where a rule has several causes and a repair depends on which it is.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// The element has text, and takes none.
    StrayText,
    /// The element is a list that needs a member, and has none.
    EmptyList,
    /// The element repeats the list at this node.
    SecondList(usize),
    /// The node, or its value, exists only in these releases.
    OnlyIn(ReleaseSet),
}

/// A finding that has a node, and no position or path yet.
pub struct Fault {
    pub node: usize,
    pub rule: &'static str,
    pub severity: Severity,
    pub message: String,
    pub hint: Option<String>,
    /// The name of what is missing, where the fault is about that.
    pub subject: Option<&'static str>,
    /// The earlier node that this one repeats. The hint will give its line.
    pub earlier: Option<usize>,
    /// The node that a conversion must leave out to get rid of the fault.
    pub cut: Option<usize>,
    pub cause: Option<Cause>,
    /// The way to mend the fault. It is worked out only if the caller wants fixes.
    pub repair: Option<Repair>,
}

impl Fault {
    #[cold]
    pub fn error(node: usize, rule: &'static str, message: String) -> Self {
        Self {
            node,
            rule,
            severity: Severity::Error,
            message,
            hint: None,
            subject: None,
            earlier: None,
            cut: None,
            cause: None,
            repair: None,
        }
    }

    #[cold]
    pub fn warning(node: usize, rule: &'static str, message: String) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(node, rule, message)
        }
    }

    /// The fault of an element called `name` that is nil and has content. Both profiles report it.
    #[cold]
    pub fn nil_with_content(node: usize, name: &str) -> Self {
        Self::error(
            node,
            id::INVALID_VALUE,
            format!("{name} is nil, and has content"),
        )
    }

    pub fn about(self, subject: &'static str) -> Self {
        Self {
            subject: Some(subject),
            ..self
        }
    }

    pub fn because(self, cause: Cause) -> Self {
        Self {
            cause: Some(cause),
            ..self
        }
    }

    pub fn repair(self, repair: Option<Repair>) -> Self {
        Self { repair, ..self }
    }

    pub fn hint(self, hint: Option<String>) -> Self {
        Self { hint, ..self }
    }
}
