//! Explains the errors of the HTTP client.

use std::io;
use std::time::Duration;

use crate::error::{Cause, ClientError};

/// The reason why a request has failed, before its URL is added.
pub struct Failure {
    pub cause: Cause,
    io_error: Option<io::Error>,
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self {
            cause,
            io_error: None,
        }
    }
}

impl Failure {
    /// Converts an error of the HTTP client. `silence` is the time limit that the request had.
    pub fn of(error: ureq::Error, silence: Duration) -> Self {
        #[cfg(feature = "agent")]
        let hint = super::tls::hint(&error);
        #[cfg(not(feature = "agent"))]
        let hint = "";
        match error {
            ureq::Error::Timeout(_) => Cause::Silence(silence).into(),
            ureq::Error::HostNotFound => {
                Cause::Connection("the host is not known".to_owned()).into()
            }
            ureq::Error::Protocol(error) => Cause::Unexpected(format!(
                "the reply is not HTTP ({error}); is this the port of an adapter?"
            ))
            .into(),
            ureq::Error::Io(error) => {
                let text = if error.kind() == io::ErrorKind::UnexpectedEof {
                    "the connection was closed before the reply was complete".to_owned()
                } else {
                    format!("{error}{hint}")
                };
                Self {
                    cause: Cause::Connection(text),
                    io_error: Some(error),
                }
            }
            other => Cause::Connection(format!("{other}{hint}")).into(),
        }
    }

    pub fn at(self, url: String) -> ClientError {
        ClientError {
            url,
            cause: self.cause,
            io_error: self.io_error,
            status: None,
        }
    }
}
