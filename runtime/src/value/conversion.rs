//! A value with what was lost on the way to it.

use super::finding::Finding;

/// A value moved to another release, or written as text.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Conversion<T> {
    /// The value, without what the release or the format cannot hold.
    pub value: T,
    /// Each thing that was left out.
    pub lost: Vec<Finding>,
    /// What is wrong with the value now, and was not before: each thing that the new release asks
    /// for and the value lacks, and any other new error, such as a reference to what was lost.
    /// Nothing is invented to mend these.
    pub lacking: Vec<Finding>,
}

impl<T> Conversion<T> {
    /// Replaces the value with what `change` makes of it, and keeps the findings.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Conversion<U> {
        Conversion {
            value: change(self.value),
            lost: self.lost,
            lacking: self.lacking,
        }
    }

    /// Whether nothing was lost and nothing required is lacking.
    pub fn is_complete(&self) -> bool {
        self.lost.is_empty() && !self.lacking.iter().any(Finding::is_error)
    }
}
