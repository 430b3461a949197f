//! The `with_` methods of generated structs.

/// Declares a method for each field. Each line says how it takes its value: `set` for a field that
/// always has one, `some` for an `Option`, and `collect` for a `Vec`.
#[macro_export]
#[doc(hidden)]
macro_rules! with_methods {
    ($type:ident { $($method:ident => $field:ident.$how:ident($($value:tt)+),)* }) => {
        impl $type {
            $($crate::with_methods!(@$how $method $field $($value)+);)*
        }
    };
    // `u64` has its own arms, because an integer literal would not be inferred as `u64` through
    // `Into`.
    (@set $method:ident $field:ident u64) => {
        $crate::with_methods!(@method $method $field (value: u64) value);
    };
    (@some $method:ident $field:ident u64) => {
        $crate::with_methods!(@method $method $field (value: u64) Some(value));
    };
    (@collect $method:ident $field:ident u64) => {
        $crate::with_methods!(
            @method $method $field (values: impl IntoIterator<Item = u64>)
            values.into_iter().collect()
        );
    };
    (@set $method:ident $field:ident $value:ty) => {
        $crate::with_methods!(@method $method $field (value: impl Into<$value>) value.into());
    };
    (@some $method:ident $field:ident $value:ty) => {
        $crate::with_methods!(@method $method $field (value: impl Into<$value>) Some(value.into()));
    };
    (@collect $method:ident $field:ident $value:ty) => {
        $crate::with_methods!(
            @method $method $field (values: impl IntoIterator<Item = impl Into<$value>>)
            values.into_iter().map(Into::into).collect()
        );
    };
    (@method $method:ident $field:ident ($($argument:tt)+) $value:expr) => {
        #[doc = concat!("Sets `", stringify!($field), "`.")]
        #[must_use]
        pub fn $method(mut self, $($argument)+) -> Self {
            self.$field = $value;
            self
        }
    };
}
