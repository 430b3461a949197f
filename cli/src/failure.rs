//! The reasons why an input could not be used.

use std::io;

use mtconnect::{ClientError, Error};

use crate::spool::SpoolError;

pub enum Failure {
    /// A request to an agent has failed.
    Agent(Box<ClientError>),
    /// A temporary file could not be written, which is no fault of the input.
    Spool(SpoolError),
    /// The input could not be read, or its content cannot be used.
    Document(Error),
}

impl From<ClientError> for Failure {
    fn from(error: ClientError) -> Self {
        Self::Agent(Box::new(error))
    }
}

/// A spool is written through `io::Write`, so its error can only travel inside an `io::Error`.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.downcast::<SpoolError>() {
            Ok(error) => Self::Spool(error),
            Err(error) => Self::Document(Error::Io(error)),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error.into(),
            other => Self::Document(other),
        }
    }
}
