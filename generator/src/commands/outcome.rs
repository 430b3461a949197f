//! What a command reports.

use crate::output::Change;

/// What a run did, or what [`Config::check`](crate::Config::check) found that it would do.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The files that were written or removed. Unchanged ones are left untouched.
    pub changes: Vec<Change>,
    /// What deserves a look: things with no doc sentence or no code, and sources that were passed
    /// over.
    pub notes: Vec<String>,
}
