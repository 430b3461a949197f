//! The report that a command returns.

use crate::output::Change;

/// The changes that a command made, or that [`Config::check`](crate::Config::check) found it would
/// make.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The files that were written or removed. Unchanged ones are left untouched.
    pub changes: Vec<Change>,
    /// Remarks that deserve a look, such as a type without a doc sentence, a measurement without a
    /// code, or a source that was skipped.
    pub notes: Vec<String>,
}
