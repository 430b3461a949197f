//! Warns of each option that does not apply to the inputs of a command.

use std::cell::{Cell, RefCell};

use mtconnect::Kind;

use crate::streams::say;

/// What an input has turned out to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Assets,
    Devices,
    Streams,
    Errors,
    Log,
    /// All answers of an agent, as `validate` takes them.
    WholeAgent,
}

impl Source {
    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Devices => Self::Devices,
            Kind::Streams | Kind::SavedStream => Self::Streams,
            Kind::Errors => Self::Errors,
            Kind::AdapterLog => Self::Log,
            _ => Self::Assets,
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Assets => "assets",
            Self::Devices => "a Devices document",
            Self::Streams => "a Streams document",
            Self::Errors => "an Error document",
            Self::Log => "an adapter's log",
            Self::WholeAgent => "an agent as a whole",
        }
    }
}

/// What a command has met so far.
#[derive(Default)]
pub struct Encountered {
    sources: RefCell<Vec<Source>>,
    pub has_agent: Cell<bool>,
}

impl Encountered {
    pub fn add(&self, source: Source) {
        let mut sources = self.sources.borrow_mut();
        if !sources.contains(&source) {
            sources.push(source);
        }
    }

    /// For an option that chooses or changes what is put out: warns of each kind of input that it
    /// has left as it is.
    pub fn warn_unless_all(&self, option: &str, applies_to: &[Source]) {
        for source in self
            .sources
            .borrow()
            .iter()
            .filter(|source| !applies_to.contains(source))
        {
            warn(option, &format!("to {}", source.noun()));
        }
    }

    /// For an option that tells something about the inputs: warns only if no input has a use for it.
    pub fn warn_unless_any(&self, option: &str, applies_to: &[Source]) {
        if !self
            .sources
            .borrow()
            .iter()
            .any(|source| applies_to.contains(source))
        {
            self.warn_unless_all(option, applies_to);
        }
    }
}

/// `circumstance` goes on from "does not apply", as "with --poll" does.
pub fn warn(option: &str, circumstance: &str) {
    say("warning", format!("{option} does not apply {circumstance}"));
}
