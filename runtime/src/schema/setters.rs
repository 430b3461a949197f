//! A macro for the builders of tables.

/// Declares `const` setters, with which generated tables state only what is not the default.
macro_rules! setters {
    ($table:ident { $($setter:ident($($argument:ident: $type:ty)?) => $field:ident = $value:expr;)* }) => {
        impl $table {
            $(pub const fn $setter(mut self $(, $argument: $type)?) -> Self {
                self.$field = $value;
                self
            })*
        }
    };
}

pub(super) use setters;
