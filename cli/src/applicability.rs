//! Warns about each option that does not apply to the inputs of a command.

use std::cell::{Cell, RefCell};

use mtconnect::Kind;

use crate::messages::say;

/// The kind that an input has turned out to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Assets,
    Devices,
    Streams,
    Errors,
    Log,
    /// A tool maker's data. Any option for assets applies to it too.
    Catalogue,
    /// The URL of an agent, for which `validate` checks all four replies.
    WholeAgent,
}

impl Source {
    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Devices => Self::Devices,
            Kind::Streams | Kind::SavedStream => Self::Streams,
            Kind::Errors => Self::Errors,
            Kind::AdapterLog => Self::Log,
            Kind::ToolData | Kind::ToolPackage => Self::Catalogue,
            _ => Self::Assets,
        }
    }

    fn is_among(self, sources: &[Self]) -> bool {
        sources.contains(&self) || (self == Self::Catalogue && sources.contains(&Self::Assets))
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Assets => "assets",
            Self::Devices => "a Devices document",
            Self::Streams => "a Streams document",
            Self::Errors => "an Error document",
            Self::Log => "an adapter's log",
            Self::Catalogue => "a tool maker's data",
            Self::WholeAgent => "an agent as a whole",
        }
    }
}

/// The kinds of input that a command has met so far.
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

    /// Adds the kinds of file that another thread has met.
    pub fn add_all(&self, other: Self) {
        for source in other.sources.into_inner() {
            self.add(source);
        }
    }

    /// Warns about each kind of input that an option did not apply to. Use this for an option that
    /// selects or changes the output.
    pub fn warn_unless_all(&self, option: &str, applies_to: &[Source]) {
        for source in self
            .sources
            .borrow()
            .iter()
            .filter(|source| !source.is_among(applies_to))
        {
            warn(option, &format!("to {}", source.noun()));
        }
    }

    /// Warns only if an option applied to no input at all. Use this for an option that gives
    /// information about the inputs.
    pub fn warn_unless_any(&self, option: &str, applies_to: &[Source]) {
        if !self
            .sources
            .borrow()
            .iter()
            .any(|source| source.is_among(applies_to))
        {
            self.warn_unless_all(option, applies_to);
        }
    }
}

/// Warns that an option does not apply. `circumstance` completes the sentence, as "with --poll"
/// does.
pub fn warn(option: &str, circumstance: &str) {
    say("warning", format!("{option} does not apply {circumstance}"));
}
