//! A condition that an adapter sends.

use mtconnect_assets::streams::{ConditionState, Qualifier};

/// A warning or a fault, or the end of one. Conditions of one data item are told apart by their ids, or else by their
/// codes, and several can be active at once.
#[derive(Debug, Clone, PartialEq)]
pub struct Condition {
    pub(super) state: ConditionState,
    pub(super) code: String,
    pub(super) id: Option<String>,
    pub(super) severity: String,
    pub(super) qualifier: Option<Qualifier>,
    pub(super) message: String,
}

impl Condition {
    pub(super) fn new(state: ConditionState, code: &str, message: &str) -> Self {
        Self {
            state,
            code: code.to_owned(),
            id: None,
            severity: String::new(),
            qualifier: None,
            message: message.to_owned(),
        }
    }

    /// A fault with the machine's own code for it.
    pub fn fault(code: &str, message: &str) -> Self {
        Self::new(ConditionState::Fault, code, message)
    }

    /// A warning with the machine's own code for it.
    pub fn warning(code: &str, message: &str) -> Self {
        Self::new(ConditionState::Warning, code, message)
    }

    /// The end of the warning or fault with the code. The others stay active.
    pub fn cleared(code: &str) -> Self {
        Self::new(ConditionState::Normal, code, "")
    }

    /// The end of all warnings and faults of the data item.
    pub fn normal() -> Self {
        Self::cleared("")
    }

    /// Sets an id, so that two conditions can have one code.
    #[must_use]
    pub fn with_id(mut self, id: &str) -> Self {
        self.id = Some(id.to_owned());
        self
    }

    /// Sets the machine's own measure of how severe the condition is.
    #[must_use]
    pub fn with_severity(mut self, severity: &str) -> Self {
        severity.clone_into(&mut self.severity);
        self
    }

    /// Says whether the value that has caused the condition is too high or too low.
    #[must_use]
    pub fn with_qualifier(mut self, qualifier: Qualifier) -> Self {
        self.qualifier = Some(qualifier);
        self
    }

    /// What tells this condition from the others of its data item. It is empty if nothing does.
    pub(super) fn key(&self) -> &str {
        self.id
            .as_deref()
            .filter(|id| !id.is_empty())
            .unwrap_or(&self.code)
    }
}
