//! The edit that a finding suggests.

use std::ops::Range;

/// A change to the text of an XML input that mends a finding.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SuggestedFix {
    /// What the fix does, such as ``write `CELSIUS` ``.
    pub description: String,
    /// Whether the clients of an agent could notice the change. That is so if it changes the release,
    /// or the id, name, type or category of a data item. Such a fix is made only on request.
    pub is_noticeable: bool,
    /// The edits, which must be made together. They are in the order of the text, and do not overlap.
    pub edits: Vec<TextEdit>,
}

/// Replaces one piece of a text.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TextEdit {
    /// The bytes to replace, counted in the input as UTF-8 without a byte-order mark. The range is
    /// empty for an insertion.
    pub range: Range<usize>,
    /// The text to put in their place.
    pub text: String,
}

impl TextEdit {
    pub(crate) fn new(range: Range<usize>, text: impl Into<String>) -> Self {
        Self {
            range,
            text: text.into(),
        }
    }
}
