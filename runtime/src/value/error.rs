//! Errors that end an operation. Faults that reading survives are [`Finding`]s.

use std::{fmt, io};

use super::finding::{Finding, quote};

/// Why reading or writing stopped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The underlying reader or writer failed.
    Io(io::Error),
    /// The input is `malformed`, a `wrong-document`, or `limit-exceeded`.
    Input(Box<Finding>),
    /// The value holds a character or a name that the output format has no way to express.
    Unwritable(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Input(finding) => finding.fmt(f),
            Self::Unwritable(cause) => f.write_str(cause),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io(error) => error.source(),
            _ => None,
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// A text that is not of the type it was parsed as.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ParseError(String);

impl ParseError {
    pub(crate) fn new(text: &str, expected: &str) -> Self {
        Self(format!("{} is not {expected}", quote(text)))
    }
}

/// The error of a generated `FromStr`.
pub fn unknown_literal(text: &str, enumeration: &str) -> ParseError {
    ParseError::new(text, &format!("a value of {enumeration}"))
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseError {}
