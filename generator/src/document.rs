//! The kinds of document that the standard has.

use std::fmt;

/// One of the standard's kinds of document.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Document {
    /// The Assets document. It is always generated, at the root of the crate.
    Assets,
    /// The Devices document, in the module `devices`. It includes the table of data item types.
    Devices,
    /// The Streams document, in the module `streams`. It needs `devices`, which is generated with
    /// it.
    Streams,
    /// The Error document, in the module `errors`.
    Errors,
}

impl Document {
    pub(crate) const ALL: [Self; 4] = [Self::Assets, Self::Devices, Self::Streams, Self::Errors];

    /// The name that the document's folders, module and Cargo feature have.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Assets => "assets",
            Self::Devices => "devices",
            Self::Streams => "streams",
            Self::Errors => "errors",
        }
    }

    /// The document that this one builds on, and whose types it may reuse.
    pub(crate) fn base(self) -> Option<Self> {
        match self {
            Self::Devices => Some(Self::Assets),
            Self::Streams => Some(Self::Devices),
            Self::Assets | Self::Errors => None,
        }
    }

    /// The document whose XSDs say how this document's data item types are written as observations.
    pub(crate) fn observed_in(self) -> Option<Self> {
        (self == Self::Devices).then_some(Self::Streams)
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
