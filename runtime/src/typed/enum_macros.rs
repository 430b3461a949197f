//! The tables and the trait implementations of generated enums, which would be the same text in
//! each.

/// Declares the group of an enum whose variants each hold an element. The enum of a document's
/// items also has a variant for `unknown` items, and methods for the optional fields that are
/// `common` to the others.
#[macro_export]
#[doc(hidden)]
macro_rules! group {
    (
        type: $type:ty,
        members: $group:ident $members:tt,
        unknown: $unknown:ident,
        common: { $($field:ident: $field_type:ty => ($shared:ident, $exclusive:ident),)* },
    ) => {
        $crate::group!(@declare $type, $group $members $unknown);

        impl $type {
            $($crate::group!(@common $field: $field_type, $shared, $exclusive, $members);)*
        }
    };
    (
        type: $type:ty,
        members: $group:ident $members:tt,
    ) => {
        $crate::group!(@declare $type, $group $members);
    };
    (
        @common $field:ident: $type:ty, $shared:ident, $exclusive:ident,
        { $($variant:ident = $row:expr,)* }
    ) => {
        #[allow(dead_code)]
        pub(crate) fn $shared(&self) -> Option<&$type> {
            match self {
                $(Self::$variant(value) => value.$field.as_ref(),)*
                _ => None,
            }
        }

        #[allow(dead_code)]
        pub(crate) fn $exclusive(&mut self) -> Option<&mut Option<$type>> {
            match self {
                $(Self::$variant(value) => Some(&mut value.$field),)*
                _ => None,
            }
        }
    };
    (@declare $type:ty, $group:ident { $($variant:ident = $row:expr,)* } $($unknown:ident)?) => {
        pub static $group: $crate::support::table::Group =
            $crate::support::table::Group::new(&[$($row),*]);

        #[allow(clippy::enum_variant_names, clippy::upper_case_acronyms)]
        impl $crate::support::Value for $type {
            fn from_cell(cell: $crate::support::Cell<'_>) -> Option<Self> {
                enum Order { $($variant),* }
                $(if cell.member() == Order::$variant as usize {
                    return $crate::support::Value::from_cell(cell).map(Self::$variant);
                })*
                None
            }

            fn view(&self) -> $crate::support::View<'_> {
                match *self {
                    $(Self::$variant(ref value) => $crate::support::Value::view(value),)*
                    $(Self::$unknown(ref value) => $crate::support::Value::view(value),)?
                }
            }

            fn member(&self) -> usize {
                enum Order { $($variant),* }
                match *self {
                    $(Self::$variant(_) => Order::$variant as usize,)*
                    $(Self::$unknown(_) => usize::MAX,)?
                }
            }
        }
    };
}

/// Implements the traits that every enum of literals has, given its `as_str` and `parse_literal`.
/// The methods are inline, so that they are compiled only for the few enums that a program uses.
#[macro_export]
#[doc(hidden)]
macro_rules! literal_traits {
    ($type:ty, $name:expr) => {
        impl ::core::fmt::Display for $type {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::core::str::FromStr for $type {
            type Err = $crate::ParseError;

            #[inline]
            fn from_str(text: &str) -> Result<Self, $crate::ParseError> {
                match Self::parse_literal(text) {
                    Some(value) => Ok(value),
                    _ => Err($crate::support::unknown_literal(text, $name)),
                }
            }
        }

        impl AsRef<str> for $type {
            #[inline]
            fn as_ref(&self) -> &str {
                self.as_str()
            }
        }
    };
}

/// Declares the table of an enum of literals, perhaps with a variant for a vendor's `extension`. In
/// an `open` enum that variant holds any other text too, which breaks the given rule.
#[macro_export]
#[doc(hidden)]
macro_rules! enumeration {
    (
        type: $lib:ident::$type:ident,
        literals: $table:ident { $($variant:ident = $row:expr,)* },
    ) => {
        $crate::enumeration!(@shared $lib::$type, $table [], $($variant = $row,)*);

        impl $lib::$type {
            /// The value, as documents spell it.
            #[inline]
            pub const fn as_str(self) -> &'static str {
                Self::LITERALS[self as usize].text
            }

            /// The releases that allow the value.
            #[inline]
            pub const fn releases(self) -> $crate::Releases {
                Self::LITERALS[self as usize].releases
            }

            #[inline]
            fn extension(_text: &str) -> Option<Self> {
                None
            }

            #[inline]
            fn is_extension(_text: &str) -> bool {
                false
            }
        }
    };
    (
        type: $lib:ident::$type:ident,
        extension: $extension:ident,
        $(closed: $closed:ident,)?
        $(open: $rule:literal,)?
        literals: $table:ident { $($variant:ident = $row:expr,)* },
    ) => {
        $crate::enumeration!(
            @shared $lib::$type, $table [.extensible() $(.closed($closed))? $(.open().unknown($rule))?],
            $($variant = $row,)*
        );

        impl $lib::$type {
            /// The value, as documents spell it.
            #[inline]
            pub fn as_str(&self) -> &str {
                match self {
                    Self::$extension(text) => text,
                    _ => Self::LITERALS[self.index()].text,
                }
            }

            /// The releases that list the value. A vendor's value is in none.
            #[inline]
            pub fn releases(&self) -> $crate::Releases {
                match self {
                    Self::$extension(_) => $crate::Releases::NONE,
                    _ => Self::LITERALS[self.index()].releases,
                }
            }

            #[allow(clippy::enum_variant_names, clippy::upper_case_acronyms)]
            #[inline]
            fn index(&self) -> usize {
                enum Order { $($variant),* }
                match self {
                    $(Self::$variant => Order::$variant as usize,)*
                    Self::$extension(_) => usize::MAX,
                }
            }

            #[inline]
            fn extension(text: &str) -> Option<Self> {
                Some(Self::$extension(text.into()))
            }

            #[inline]
            fn is_extension(text: &str) -> bool {
                let rules: &[&str] = &[$($rule)?];
                !rules.is_empty() || $crate::support::is_extension_literal(text)
            }
        }
    };
    (
        @shared $lib:ident::$type:ident, $table:ident [$($settings:tt)*],
        $($variant:ident = $row:expr,)*
    ) => {
        pub static $table: $crate::support::table::Enumeration = $crate::support::table::Enumeration::new($lib::$type::LITERALS) $($settings)*;

        $crate::literal_traits!($lib::$type, stringify!($type));

        impl $lib::$type {
            /// Every value that some release lists.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The spelling and the releases of each of [`ALL`](Self::ALL).
            pub const LITERALS: &'static [$crate::Literal] = &[$($row),*];

            #[inline]
            fn parse_literal(text: &str) -> Option<Self> {
                match $crate::support::literal_index(Self::LITERALS, text) {
                    Some(index) => Self::ALL.get(index).cloned(),
                    _ if Self::is_extension(text) => Self::extension(text),
                    _ => None,
                }
            }
        }

        impl $crate::support::Value for $lib::$type {
            #[inline]
            fn from_cell(cell: $crate::support::Cell<'_>) -> Option<Self> {
                match Self::ALL.get(cell.literal()) {
                    None => Self::extension(&cell.text()),
                    known => known.cloned(),
                }
            }

            #[inline]
            fn parse(text: &str) -> Option<Self> {
                Self::parse_literal(text)
            }

            #[inline]
            fn view(&self) -> $crate::support::View<'_> {
                $crate::support::View::Text(self.as_str())
            }
        }
    };
}

/// Declares the rows of the measurement table that go with an enum of kinds.
#[macro_export]
#[doc(hidden)]
macro_rules! measurement_kind {
    (
        type: $lib:ident::$type:ident,
        rows: $rows:ident { $($variant:ident = $row:expr,)* },
    ) => {
        pub const $rows: &[$crate::MeasurementInfo] = &[$($row),*];

        $crate::literal_traits!($lib::$type, stringify!($type));

        impl $lib::$type {
            /// Every measurement of this container.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The row of the measurement table.
            #[inline]
            pub const fn info(self) -> &'static $crate::MeasurementInfo {
                &$rows[self as usize]
            }

            /// The name of the XML element.
            #[inline]
            pub const fn as_str(self) -> &'static str {
                self.info().name
            }

            /// The releases that have the measurement.
            #[inline]
            pub const fn releases(self) -> $crate::Releases {
                self.info().releases
            }

            /// The measurement that has `code` in this container.
            #[inline]
            pub fn from_code(code: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|kind| kind.info().has_code(code))
            }

            #[inline]
            fn parse_literal(text: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|kind| kind.info().has_name(text))
            }
        }
    };
}

/// The rows of several families of measurements, as one constant.
#[macro_export]
#[doc(hidden)]
macro_rules! all_rows {
    ($($rows:ident),*) => {
        &$crate::MeasurementInfo::join::<{ 0 $(+ $rows.len())* }>(&[$($rows),*])
    };
}
