//! The generator's error type.

use std::path::Path;
use std::{fmt, io};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Whether the input or the environment caused an error.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A source, an overlay or the snapshot is faulty, or uses a feature that is not supported.
    Input,
    /// The command could not run: a file cannot be read or written, or a setting is wrong.
    Environment,
}

/// The reason why a command failed. Its message names the place and the cause.
///
/// `Debug` prints the same as `Display`, so that it reads well when `build.rs` returns it.
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// Returns whether the input or the environment caused the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Input,
            message: format!("{place}: {cause}"),
        }
    }

    /// Whether the place of the error is a line of the file called `name`.
    pub(crate) fn is_in(&self, name: &str) -> bool {
        self.message
            .strip_prefix(name)
            .is_some_and(|rest| rest.starts_with(':'))
    }

    pub(crate) fn with_advice(self, advice: &str) -> Self {
        Self {
            message: format!("{}\n  {advice}", self.message),
            ..self
        }
    }

    pub(crate) fn environment(message: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::Environment,
            message: message.into(),
        }
    }

    pub(crate) fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        Self::environment(format!("cannot {action} {}: {error}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self
            .message
            .lines()
            .map(mtconnect_runtime::printable)
            .collect();
        f.write_str(&lines.join("\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
