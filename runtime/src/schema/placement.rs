//! One line of a layout.

use super::field_index::FieldIndex;

/// Where a field is written among the others, and in which form.
pub struct Placement {
    /// The field, or `None` for the foreign elements.
    pub(crate) field: Option<FieldIndex>,
    /// Whether the XSD wants the field after the ordered fields that precede it in the layout.
    pub(crate) is_ordered: bool,
    /// The form of the route to write. With `None`, the field's first route is used.
    pub(crate) form: Option<&'static str>,
}

impl Placement {
    /// Where foreign elements are written.
    pub const EXTENSIONS: Self = Self {
        field: None,
        is_ordered: false,
        form: None,
    };

    /// A field that is written at this position, and that must not come before an earlier ordered
    /// field.
    pub const fn ordered(field: FieldIndex) -> Self {
        Self {
            is_ordered: true,
            ..Self::anywhere(field)
        }
    }

    /// A field that is written at this position, and may come anywhere when it is read.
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
