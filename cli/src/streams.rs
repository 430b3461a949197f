//! Messages and the exit status.

use std::fmt::Display;

use std::io::{self, Write};
use std::path::Path;

use mtconnect::printable;
use mtconnect::{Cause, Error};
use serde::Serialize;

use crate::failure::Failure;
use crate::progress::AboveBar;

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
                writeln!(io::stderr(), "{}:{finding}", printable(&name(file))).unwrap_or_default();
                self.raise(Self::InputAtFault);
            }
            _ => self.fail(Self::InputAtFault, format!("{}: {error}", name(file))),
        }
    }
}

/// Prints a message on standard error. A failure to do so is ignored, since it could not be
/// reported.
pub fn say(level: &str, message: impl Display) {
    let line = format!("{level}: {}\n", printable(&message.to_string()));
    AboveBar(io::stderr())
        .write_all(line.as_bytes())
        .unwrap_or_default();
}

pub fn name(file: &Path) -> String {
    let text = file.display().to_string();
    if text.contains("://") {
        mtconnect::without_credentials(&text)
    } else {
        text
    }
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A writer that escapes every character of a JSON text that could control a terminal. Each write
/// must consist of whole characters, as those of `serde_json` do.
struct Escaping<'a>(&'a mut dyn Write);

impl Write for Escaping<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|byte| *byte < 0x7f) {
            return self.0.write_all(bytes).map(|()| bytes.len());
        }
        for c in String::from_utf8_lossy(bytes).chars() {
            if printable(c.encode_utf8(&mut [0; 4])).starts_with(c) {
                write!(self.0, "{c}")?
            } else {
                write!(self.0, "\\u{:04x}", u32::from(c))?
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes JSON that is safe for a terminal.
pub fn write_json(out: &mut dyn Write, value: &impl Serialize, is_pretty: bool) -> io::Result<()> {
    if is_pretty {
        serde_json::to_writer_pretty(Escaping(out), value)?;
    } else {
        serde_json::to_writer(Escaping(out), value)?;
    }
    writeln!(out)
}
