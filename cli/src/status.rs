//! The exit status of a command.

use std::fmt::Display;
use std::path::Path;

use mtconnect::printable;
use mtconnect::{Cause, Error};

use crate::failure::Failure;
use crate::messages::{name, print_message, say};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    InputAtFault = 1,
    CouldNotRun = 2,
}

impl Status {
    /// Returns the status for a failed request. An agent that answers wrongly counts as faulty
    /// input. If it cannot be reached, the command could not run.
    pub fn of(cause: &Cause) -> Self {
        match cause {
            Cause::Refused(_)
            | Cause::Unreadable(_)
            | Cause::TooLarge(_)
            | Cause::Incomplete(_) => Self::InputAtFault,
            _ => Self::CouldNotRun,
        }
    }

    pub fn raise(&mut self, status: Self) {
        *self = status.max(*self);
    }

    pub fn fail(&mut self, status: Self, message: impl Display) {
        say("error", message);
        self.raise(status);
    }

    pub fn fail_on(&mut self, file: &Path, failure: impl Into<Failure>) {
        let error = match failure.into() {
            Failure::Agent(error) => return self.fail(Self::of(&error.cause), error),
            Failure::Spool(error) => return self.fail(Self::CouldNotRun, error),
            Failure::Document(error) => error,
        };
        match &error {
            Error::Io(error) => self.fail(
                Self::CouldNotRun,
                format!("cannot read {}: {error}", name(file)),
            ),
            Error::Input(finding) => {
                print_message(format!("{}:{finding}\n", printable(&name(file))));
                self.raise(Self::InputAtFault);
            }
            _ => self.fail(Self::InputAtFault, format!("{}: {error}", name(file))),
        }
    }
}
