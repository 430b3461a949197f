//! What a converter tells its caller.

use super::finding::Finding;

/// One thing that a [`DocumentConverter`](crate::DocumentConverter) has come across.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ConversionNotice {
    /// A finding of the input. A conversion keeps faulty content as it is.
    InInput(Finding),
    /// Something that the new release cannot hold, and that is left out.
    NotInRelease(Finding),
    /// Something that is wrong in the new release and was not wrong before, such as an attribute
    /// that has become required.
    Lacking(Finding),
    /// Something that the format cannot hold, and that is left out.
    NotInFormat(Finding),
    /// Something that the reference agent would refuse or drop. Only a conversion to
    /// [`Dialect::Agent`](crate::Dialect::Agent) looks for these.
    RefusedByAgent(Finding),
}

impl ConversionNotice {
    /// Whether the output has lost something, or lacks something that is required.
    pub fn makes_incomplete(&self) -> bool {
        match self {
            Self::NotInRelease(_) | Self::NotInFormat(_) => true,
            Self::Lacking(finding) => finding.is_error(),
            Self::InInput(_) | Self::RefusedByAgent(_) => false,
        }
    }
}
