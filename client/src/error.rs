//! The error of a request to an agent.

use std::fmt;
use std::io;
use std::time::Duration;

use mtconnect_assets::errors::{self, ErrorCode};
use mtconnect_assets::{Error, printable};

/// A failed request. Its message contains no password and no control characters.
#[derive(Debug)]
#[non_exhaustive]
pub struct ClientError {
    /// The URL that was requested, without any user name and password. It is empty if the cause is
    /// [`Cause::Document`].
    pub url: String,
    /// What went wrong.
    pub cause: Cause,
    /// The system's error behind a [`Cause::Connection`].
    pub(crate) io_error: Option<io::Error>,
    /// The HTTP status of the reply, if a reply has arrived.
    pub status: Option<u16>,
}

impl ClientError {
    pub(crate) fn new(url: String, cause: Cause) -> Self {
        Self {
            url,
            cause,
            io_error: None,
            status: None,
        }
    }

    /// Returns the kind of the system's error, such as `ConnectionRefused`, if the connection has
    /// failed.
    pub fn io_error_kind(&self) -> Option<io::ErrorKind> {
        self.io_error.as_ref().map(io::Error::kind)
    }
}

/// Lets a function that makes requests use `?` on reading and writing documents too.
impl From<Error> for ClientError {
    fn from(error: Error) -> Self {
        Self::new(String::new(), Cause::Document(error))
    }
}

/// What went wrong with a request.
#[derive(Debug)]
#[non_exhaustive]
pub enum Cause {
    /// Nothing was sent, because the URL, a certificate, an id or an asset cannot be used.
    Unusable(String),
    /// No connection could be made, or it broke.
    Connection(String),
    /// The reply stalled for this long: nothing arrived, or less than a kilobyte.
    Silence(Duration),
    /// The reply, or one part of a multipart stream, has more bytes than this limit.
    TooLarge(usize),
    /// The reply has this HTTP status, and is not an Error document.
    Status(u16),
    /// The reply is not what was requested. It may be an HTML page or a broken multipart stream.
    Unexpected(String),
    /// The reply is a document that cannot be read.
    Unreadable(Error),
    /// The agent has answered with an Error document.
    Refused(Box<errors::Document>),
    /// The agent sends fewer assets than it counts, however it is asked.
    Incomplete(String),
    /// No request has failed. The program has failed to read or write a document of its own.
    Document(Error),
    /// The broker answers, but an agent that has published to it is not there. Its values are stale.
    AgentAway(String),
}

impl Cause {
    /// Returns the code of the agent's first error, if the agent has refused the request.
    pub fn code(&self) -> Option<ErrorCode> {
        match self {
            Self::Refused(refusal) => refusal.errors.first()?.code(),
            _ => None,
        }
    }
}

/// Copies an error. The system's error cannot be copied, so only its kind and its message are.
fn copy_of(error: &Error) -> Error {
    match error {
        Error::Io(error) => Error::Io(io::Error::new(error.kind(), error.to_string())),
        Error::Input(finding) => Error::Input(finding.clone()),
        other => Error::Unwritable(other.to_string()),
    }
}

impl Clone for Cause {
    fn clone(&self) -> Self {
        match self {
            Self::Unusable(text) => Self::Unusable(text.clone()),
            Self::Connection(text) => Self::Connection(text.clone()),
            Self::Unexpected(text) => Self::Unexpected(text.clone()),
            Self::Incomplete(text) => Self::Incomplete(text.clone()),
            Self::AgentAway(text) => Self::AgentAway(text.clone()),
            Self::Silence(limit) => Self::Silence(*limit),
            Self::TooLarge(limit) => Self::TooLarge(*limit),
            Self::Status(status) => Self::Status(*status),
            Self::Refused(refusal) => Self::Refused(refusal.clone()),
            Self::Unreadable(error) => Self::Unreadable(copy_of(error)),
            Self::Document(error) => Self::Document(copy_of(error)),
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::Unusable(text)
            | Self::Connection(text)
            | Self::Unexpected(text)
            | Self::AgentAway(text)
            | Self::Incomplete(text) => text.clone(),
            Self::Silence(limit) => {
                format!("the server is silent or too slow; the limit is {limit:?}")
            }
            Self::TooLarge(limit) => format!("the reply is past the limit of {limit} bytes"),
            Self::Status(status @ (401 | 403)) => {
                format!("HTTP status {status}: the server wants another user name or password")
            }
            Self::Status(status @ 300..=399) => format!(
                "HTTP status {status}: a redirect, which is not followed; give the agent's own URL"
            ),
            Self::Status(status) => {
                format!("HTTP status {status}, with no error document of an agent")
            }
            Self::Unreadable(error) => format!("the reply cannot be read: {error}"),
            Self::Document(error) => error.to_string(),
            Self::Refused(refusal) => format!("the agent says {refusal}"),
        };
        f.write_str(&printable(&text))
    }
}

impl fmt::Display for ClientError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Cause::Document(_) = self.cause {
            return self.cause.fmt(f);
        }
        write!(f, "{}: {}", printable(&self.url), self.cause)
    }
}

impl std::error::Error for Cause {}

impl std::error::Error for ClientError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match (&self.io_error, &self.cause) {
            (Some(error), _) => Some(error),
            (None, Cause::Unreadable(error) | Cause::Document(error)) => Some(error),
            _ => None,
        }
    }
}
