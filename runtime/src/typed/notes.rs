//! Notes in [`Extras`](crate::Extras) that reading leaves for writing.

use crate::schema::class::Field;

/// The key of the note on a document that was read from a bare item. The note's text is the release
/// that was assumed, or empty if the input named one.
pub(crate) const BARE_NOTE: &str = "bare";

/// The key of the note with the namespace of a vendor's element that names its own kind.
pub const NAMESPACE_NOTE: &str = "namespace";

/// The key of the note that a field is empty only because it was absent, and so is not to be
/// written.
pub(crate) fn absence_note(field: &Field) -> String {
    format!("no {}", field.name)
}

/// The key of the note with the text of a vendor's value, where the document has another prefix for
/// the vendor than the vendor's schema has.
pub(crate) fn spelling_note(field: &Field) -> String {
    format!("spelling of {}", field.name)
}
