//! The trait implementations of generated types, which would be the same text in each.

/// `record!(Type, CLASS, [0 field, ..])`, then `kind: Kind` for a measurement or `release` for a root.
#[macro_export]
#[doc(hidden)]
macro_rules! record {
    ($type:ident, $class:path, [$($index:literal $field:ident),*] $(, kind: $kind:ident)? $(, root: $release:ident)?) => {
        impl $crate::support::Value for $type {
            fn read(cell: $crate::support::Cell<'_>) -> ::core::option::Option<Self> {
                #[allow(unused_mut)]
                let mut record = Self {
                    $(kind: *$kind::ALL.get(cell.member())?,)?
                    $($release: cell.release(),)?
                    $($field: $crate::support::Slot::read(cell, &$class, $index)?,)*
                    extras: cell.extras(&$class),
                };
                $({
                    #[allow(unused_imports)]
                    use $crate::support::MeasurementHooks;
                    let _: $kind = record.kind;
                    Self::remember_numbers(&mut record);
                })?
                ::core::option::Option::Some(record)
            }

            fn view(&self) -> $crate::support::View<'_> {
                $crate::support::View::Record(self)
            }

            $(fn member(&self) -> usize {
                let kind: $kind = self.kind;
                kind as usize
            })?
        }

        impl $crate::support::Record for $type {
            fn class(&self) -> &'static $crate::support::Class {
                &$class
            }

            fn slot(&self, field: usize) -> &dyn $crate::support::Slot {
                match field {
                    $($index => &self.$field,)*
                    _ => &::core::option::Option::None::<bool>,
                }
            }

            fn extras(&self) -> &$crate::Extras {
                &self.extras
            }

            fn extras_mut(&mut self) -> &mut $crate::Extras {
                &mut self.extras
            }

            $(fn rewritten(&self) -> ::core::option::Option<::std::boxed::Box<dyn $crate::support::Record>> {
                #[allow(unused_imports)]
                use $crate::support::MeasurementHooks;
                let _: $kind = self.kind;
                ::core::option::Option::Some(::std::boxed::Box::new(Self::in_one_unit(self)?))
            })?
        }
    };
}

/// `group!(Type, [0 Variant, ..])`, then the variant of unknown members if there is one.
#[macro_export]
#[doc(hidden)]
macro_rules! group {
    ($type:ident, [$($index:literal $variant:ident),*] $(, $unknown:ident)?) => {
        impl $crate::support::Value for $type {
            fn read(cell: $crate::support::Cell<'_>) -> ::core::option::Option<Self> {
                match cell.member() {
                    $($index => ::core::option::Option::Some(Self::$variant($crate::support::Value::read(cell)?)),)*
                    _ => ::core::option::Option::None,
                }
            }

            fn view(&self) -> $crate::support::View<'_> {
                match *self {
                    $(Self::$variant(ref value) => $crate::support::Value::view(value),)*
                    $(Self::$unknown(ref value) => $crate::support::Value::view(value),)?
                }
            }

            fn member(&self) -> usize {
                match *self {
                    $(Self::$variant(_) => $index,)*
                    $(Self::$unknown(_) => usize::MAX,)?
                }
            }
        }
    };
}

/// Inside a group's `impl`: access to an optional field that each of the listed variants has.
#[macro_export]
#[doc(hidden)]
macro_rules! common_field {
    ($field:ident: $type:ty, $shared:ident, $exclusive:ident, [$($variant:ident),*]) => {
        #[allow(dead_code)]
        pub(super) fn $shared(&self) -> ::core::option::Option<&$type> {
            match self {
                $(Self::$variant(value) => value.$field.as_ref(),)*
                _ => ::core::option::Option::None,
            }
        }

        #[allow(dead_code)]
        pub(super) fn $exclusive(&mut self) -> ::core::option::Option<&mut ::core::option::Option<$type>> {
            match self {
                $(Self::$variant(value) => ::core::option::Option::Some(&mut value.$field),)*
                _ => ::core::option::Option::None,
            }
        }
    };
}

/// What every enum of literals has, given its `as_str` and a `parse_literal`.
#[macro_export]
#[doc(hidden)]
macro_rules! literal_traits {
    ($type:ident) => {
        impl ::core::fmt::Display for $type {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::core::str::FromStr for $type {
            type Err = $crate::ParseError;

            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::ParseError> {
                match Self::parse_literal(text) {
                    ::core::option::Option::Some(value) => ::core::result::Result::Ok(value),
                    _ => ::core::result::Result::Err($crate::support::unknown_literal(text, stringify!($type))),
                }
            }
        }

        impl ::core::convert::AsRef<str> for $type {
            fn as_ref(&self) -> &str {
                self.as_str()
            }
        }
    };
}

/// `enumeration!(Type, TABLE, [0 Variant, ..])`, then the variant of vendors' values if there is one.
#[macro_export]
#[doc(hidden)]
macro_rules! enumeration {
    ($type:ident, $table:path, [$($index:literal $variant:ident),*]) => {
        $crate::enumeration!(@shared $type, $table, [$($index $variant),*]);

        impl $type {
            /// The value, as documents spell it.
            pub const fn as_str(self) -> &'static str {
                $table[self as usize].text
            }

            /// The releases that allow the value.
            pub const fn releases(self) -> $crate::Releases {
                $table[self as usize].releases
            }

            fn extension(_text: &str) -> ::core::option::Option<Self> {
                ::core::option::Option::None
            }
        }
    };
    ($type:ident, $table:path, [$($index:literal $variant:ident),*], $extension:ident) => {
        $crate::enumeration!(@shared $type, $table, [$($index $variant),*]);

        impl $type {
            /// The value, as documents spell it.
            pub fn as_str(&self) -> &str {
                match self {
                    Self::$extension(text) => text,
                    _ => $table[self.index()].text,
                }
            }

            /// The releases whose own list has the value: none, for a vendor's.
            pub fn releases(&self) -> $crate::Releases {
                match self {
                    Self::$extension(_) => $crate::Releases::NONE,
                    _ => $table[self.index()].releases,
                }
            }

            fn index(&self) -> usize {
                match self {
                    $(Self::$variant => $index,)*
                    Self::$extension(_) => usize::MAX,
                }
            }

            fn extension(text: &str) -> ::core::option::Option<Self> {
                $crate::support::is_extension_literal(text).then(|| Self::$extension(text.into()))
            }
        }
    };
    (@shared $type:ident, $table:path, [$($index:literal $variant:ident),*]) => {
        $crate::literal_traits!($type);

        impl $type {
            /// Every value that some release lists.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The spelling and the releases of each of [`ALL`](Self::ALL).
            pub const LITERALS: &'static [$crate::Literal] = $table;

            fn parse_literal(text: &str) -> ::core::option::Option<Self> {
                match $crate::support::literal_index($table, text) {
                    ::core::option::Option::Some(index) => Self::ALL.get(index).cloned(),
                    _ => Self::extension(text),
                }
            }
        }

        impl $crate::support::Value for $type {
            fn read(cell: $crate::support::Cell<'_>) -> ::core::option::Option<Self> {
                match Self::ALL.get(cell.literal()) {
                    ::core::option::Option::None => Self::extension(&cell.text()),
                    known => known.cloned(),
                }
            }

            fn parse(text: &str) -> ::core::option::Option<Self> {
                Self::parse_literal(text)
            }

            fn view(&self) -> $crate::support::View<'_> {
                $crate::support::View::Text(self.as_str())
            }
        }
    };
}

/// `measurement_kind!(Type, TABLE, first_row, [Variant, ..])`
#[macro_export]
#[doc(hidden)]
macro_rules! measurement_kind {
    ($type:ident, $table:path, $start:literal, [$($variant:ident),*]) => {
        $crate::literal_traits!($type);

        impl $type {
            /// Every measurement of this scope.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The row of the measurement table.
            pub const fn info(self) -> &'static $crate::MeasurementInfo {
                &$table.split_at($start).1[self as usize]
            }

            /// The name of the XML element.
            pub const fn as_str(self) -> &'static str {
                self.info().name
            }

            /// The releases that have the measurement.
            pub const fn releases(self) -> $crate::Releases {
                self.info().releases
            }

            /// The measurement that has `code` in this scope.
            pub fn from_code(code: &str) -> ::core::option::Option<Self> {
                Self::ALL.iter().copied().find(|kind| kind.info().has_code(code))
            }

            fn parse_literal(text: &str) -> ::core::option::Option<Self> {
                Self::ALL.iter().copied().find(|kind| kind.info().has_name(text))
            }
        }
    };
}
