//! The kinds of document that the standard has.

use std::fmt;

/// One of the standard's kinds of document.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Document {
    /// At the root of the crate, and always generated.
    Assets,
    /// The module `devices`, which has the type table too.
    Devices,
    /// The module `streams`, which brings `devices` with it.
    Streams,
    /// The module `errors`.
    Errors,
}

impl Document {
    pub(crate) const ALL: [Self; 4] = [Self::Assets, Self::Devices, Self::Streams, Self::Errors];

    /// That of its folders, its module and its feature.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Assets => "assets",
            Self::Devices => "devices",
            Self::Streams => "streams",
            Self::Errors => "errors",
        }
    }

    /// The one whose types it may use in the place of its own.
    pub(crate) fn lender(self) -> Option<Self> {
        match self {
            Self::Devices => Some(Self::Assets),
            Self::Streams => Some(Self::Devices),
            Self::Assets | Self::Errors => None,
        }
    }

    /// The one whose XSDs tell how the types of its catalog are written.
    pub(crate) fn observed_in(self) -> Option<Self> {
        (self == Self::Devices).then_some(Self::Streams)
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
