//! What judging finds, before it has a position.

use crate::value::finding::Severity;

/// A finding that has a node, and no position or path yet.
pub struct Fault {
    pub node: usize,
    pub rule: &'static str,
    pub severity: Severity,
    pub message: String,
    pub hint: Option<String>,
    /// The node to leave out, for a conversion to be rid of the fault.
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

    pub fn hint(self, hint: Option<String>) -> Self {
        Self { hint, ..self }
    }
}
