//! What validation finds, before it has a position.

use crate::value::finding::{Severity, id};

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

    pub fn hint(self, hint: Option<String>) -> Self {
        Self { hint, ..self }
    }
}
