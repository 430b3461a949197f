//! One line of a layout.

use super::field_index::FieldIndex;

/// Where a field is written among the others, and in which form.
pub struct Placement {
    /// `None` for the foreign elements.
    pub(crate) field: Option<FieldIndex>,
    /// The XSD wants it after the ordered fields before it.
    pub(crate) is_ordered: bool,
    /// The form of one of the field's routes. With `None`, it is the first.
    pub(crate) form: Option<&'static str>,
}

impl Placement {
    /// Where foreign elements are written.
    pub const EXTENSIONS: Self = Self {
        field: None,
        is_ordered: false,
        form: None,
    };

    /// It is written here, and it is a fault to have it before an earlier one of these.
    pub const fn ordered(field: FieldIndex) -> Self {
        Self {
            is_ordered: true,
            ..Self::anywhere(field)
        }
    }

    /// It is written here, and read anywhere.
    pub const fn anywhere(field: FieldIndex) -> Self {
        Self {
            field: Some(field),
            ..Self::EXTENSIONS
        }
    }

    pub const fn written_as(self, form: &'static str) -> Self {
        Self {
            form: Some(form),
            ..self
        }
    }
}
