//! Treats the two forms of an error alike. Up to 2.5 an error is an `Error` element with a code and
//! a text. From 2.6 it is an element that is named after the error, and has children.

#![cfg_attr(
    false,
    needs(
        "Document.errors: Vec<AgentError>",
        "ErrorKind::Error",
        "ErrorKind::OutOfRange",
        "AgentError.error_code: Option<ErrorCode>",
        "AgentError.value: Option<String>",
        "AgentError.error_message: Option<String>",
        "ErrorCode::InvalidPath",
        "ErrorCode::InvalidXpath",
    )
)]

use std::fmt;

use mtconnect_runtime::printable;
use mtconnect_runtime::support::DocumentHooks;

use super::{AgentError, Document, ErrorCode, ErrorKind, Release};

/// Whether a kind's name and a code are the same words, as `NoDevice` and `NO_DEVICE` are.
fn are_alike(kind: &ErrorKind, code: &ErrorCode) -> bool {
    kind.as_str()
        .eq_ignore_ascii_case(&code.as_str().replace('_', ""))
}

impl AgentError {
    /// Returns the code of the error. It is taken from the element's name, or else from the
    /// attribute `errorCode`. Both spellings for a bad path give [`ErrorCode::InvalidXpath`].
    pub fn code(&self) -> Option<ErrorCode> {
        let named = ErrorCode::ALL
            .iter()
            .find(|code| are_alike(&self.kind, code));
        named.or(self.error_code.as_ref()).map(|code| match code {
            ErrorCode::InvalidPath => ErrorCode::InvalidXpath,
            other => other.clone(),
        })
    }

    /// Returns the agent's message about the error, which may be empty.
    pub fn message(&self) -> &str {
        let text = self.error_message.as_ref().or(self.value.as_ref());
        text.map_or("", String::as_str)
    }

    fn use_coded_form(&mut self) {
        self.error_code = self.error_code.take().or_else(|| self.code());
        self.value = self.value.take().or_else(|| self.error_message.take());
        if self.error_code.is_some() {
            self.kind = ErrorKind::Error;
        }
    }

    fn use_named_form(&mut self) {
        if self.kind != ErrorKind::Error {
            return;
        }
        let named = |code: ErrorCode| ErrorKind::ALL.iter().find(|kind| are_alike(kind, &code));
        if let Some(kind) = self.code().and_then(named) {
            self.kind = kind.clone();
            self.error_code = None;
            self.error_message = self.error_message.take().or_else(|| self.value.take());
        }
    }
}

impl DocumentHooks for Document {
    fn in_forms_of(&self, release: Release) -> Option<Self> {
        let mut document = self.clone();
        for error in &mut document.errors {
            if ErrorKind::Error.releases().contains(release) {
                error.use_coded_form();
            } else {
                error.use_named_form();
            }
        }
        Some(document)
    }
}

/// Writes the code and the message, with control characters escaped so that a terminal can show
/// them.
impl fmt::Display for AgentError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let code = self.code();
        let name = code.as_ref().map_or(self.kind.as_str(), ErrorCode::as_str);
        match self.message() {
            "" => f.write_str(&printable(name)),
            message => write!(f, "{}: {}", printable(name), printable(message)),
        }
    }
}

/// Writes all errors, separated by semicolons.
impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors: Vec<String> = self.errors.iter().map(AgentError::to_string).collect();
        if errors.is_empty() {
            f.write_str("an error that the agent does not name")
        } else {
            f.write_str(&errors.join("; "))
        }
    }
}

impl std::error::Error for AgentError {}

impl std::error::Error for Document {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kind_and_a_code_are_alike_if_they_have_the_same_words() {
        assert!(are_alike(&ErrorKind::OutOfRange, &ErrorCode::OutOfRange));
        assert!(!are_alike(&ErrorKind::OutOfRange, &ErrorCode::InvalidPath));
    }
}
