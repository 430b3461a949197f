//! The tables and the trait implementations of generated structs, which would be the same text in
//! each.

/// Declares a struct's class, and a module with a constant for the index of each of its fields.
/// The `table` may use those constants by their bare names.
///
/// A measurement also has a `kind`, and a document names the field with its release as `root`.
///
/// Fields that are `folded` exist in XML and not in the struct, which has the `unfolded` fields in
/// their place. A helper gives the type the methods that convert between the two.
#[macro_export]
#[doc(hidden)]
macro_rules! record {
    // Only the arms that can fail have a `?`, since that is most of the cost of compiling a field.
    (@optional $cell:ident, $class:ident, $field:path) => { $cell.optional($field) };
    (@required $cell:ident, $class:ident, $field:path) => { $cell.required($field)? };
    (@list $cell:ident, $class:ident, $field:path) => { $cell.list(&$class, $field)? };
    (@streamed $cell:ident, $class:ident, $field:path) => { $cell.streamed(&$class, $field)? };
    // Only a folded struct gets this method, since each one adds to the time of a build.
    (@unset_fields [] $fields:ident $($field:ident)*) => {};
    (@unset_fields [$folder:ty] $fields:ident $($field:ident)*) => {
        fn unset_fields(&self) -> $crate::support::FieldSet {
            let mut unset = $crate::support::FieldSet::default();
            $(unset.add_if($fields::$field, $crate::support::Slot::get(&self.$field, 0).is_none());)*
            unset
        }
    };
    (
        type: $type:ty,
        $(kind: $kind:ty,)?
        $(root: $release:ident,)?
        fields: $fields:ident { $($field:ident: $how:ident = $row:expr,)* },
        $(
            folded: $folder:ty { $($folded:ident: $folded_how:ident = $folded_row:expr,)* },
            unfolded: { $($unfolded:ident,)* },
        )?
        table: $class:ident = $table:expr,
    ) => {
        #[allow(dead_code, non_camel_case_types, non_upper_case_globals, clippy::enum_variant_names)]
        pub mod $fields {
            enum Order { $($field,)* $($($folded,)*)? }
            $(pub const $field: $crate::support::FieldIndex =
                $crate::support::FieldIndex::new(Order::$field as usize);)*
            $($(pub const $folded: $crate::support::FieldIndex =
                $crate::support::FieldIndex::new(Order::$folded as usize);)*)?
        }

        pub static $class: $crate::support::table::Class = {
            #[allow(unused_imports)]
            use $fields::*;
            $table.fields(&[$($row,)* $($($folded_row,)*)?])
        };

        impl $crate::support::Value for $type {
            fn from_cell(cell: $crate::support::Cell<'_>) -> Option<Self> {
                #[allow(unused_mut)]
                let mut extras = cell.extras(&$class);
                $(let ($($unfolded,)*) = <$folder>::unfold(cell, &mut extras)?;)?
                Some(Self {
                    $(kind: *<$kind>::ALL.get(cell.member())?,)?
                    $($release: cell.release(),)?
                    $($field: $crate::record!(@$how cell, $class, $fields::$field),)*
                    $($($unfolded,)*)?
                    extras,
                })
                $(.map(|mut record| {
                    let _: $kind = record.kind;
                    $crate::support::MeasurementHooks::remember_numbers(&mut record);
                    record
                }))?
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
            fn class(&self) -> &'static $crate::support::table::Class {
                &$class
            }

            fn slot(&self, field: $crate::support::FieldIndex) -> &dyn $crate::support::Slot {
                match field {
                    $($fields::$field => &self.$field,)*
                    $($($fields::$folded => self.folded_slot(field),)*)?
                    _ => &None::<bool>,
                }
            }

            $crate::record!(@unset_fields [$($folder)?] $fields $($field)*);

            fn extras(&self) -> &$crate::Extras {
                &self.extras
            }

            fn extras_mut(&mut self) -> &mut $crate::Extras {
                &mut self.extras
            }

            $(
                fn folded_element(&self) -> Option<::std::borrow::Cow<'_, str>> {
                    Some(<$folder>::folded_name(self))
                }

                fn json_value(&self) -> $crate::support::JsonValue {
                    <$folder>::folded_json(self)
                }
            )?

            $(fn rewritten(&self) -> Option<Box<dyn $crate::support::Record>> {
                let _: $kind = self.kind;
                Some(Box::new($crate::support::MeasurementHooks::in_one_unit(self)?))
            })?
        }
    };
}

/// Makes a struct the root of a document, perhaps with a field whose `items` are streamed.
#[macro_export]
#[doc(hidden)]
macro_rules! document {
    (
        type: $type:ty,
        schema: $schema:ident,
        $(items: $field:ident as $item:ty,)?
        $(nested: $nested:ty,)?
    ) => {
        impl $crate::support::Root for $type {
            fn schema() -> &'static $crate::support::table::Schema {
                &$schema
            }

            fn own_release(&self) -> $crate::Release {
                self.release
            }

            $crate::document!(@items $($field, $item)? $($nested)?);

            $(fn restore_notes(item: &mut $nested, original: &$nested) {
                item.extras.restore_notes(&original.extras);
            })?
        }
    };
    (@items $field:ident, $item:ty) => {
        type Item = $item;

        fn items(&self) -> &[$item] {
            &self.$field
        }

        fn set_items(&mut self, items: Vec<$item>) -> Vec<$item> {
            ::core::mem::replace(&mut self.$field, items)
        }

        fn unknown_item(element: $crate::Element) -> ::core::result::Result<$item, $crate::Element> {
            Ok(<$item>::Unknown(element))
        }
    };
    (@items) => {
        $crate::document!(@items $crate::Element);
    };
    (@items $item:ty) => {
        type Item = $item;

        fn items(&self) -> &[$item] {
            &[]
        }

        fn set_items(&mut self, items: Vec<$item>) -> Vec<$item> {
            drop(items);
            Vec::new()
        }

        fn unknown_item(element: $crate::Element) -> ::core::result::Result<$item, $crate::Element> {
            Err(element)
        }
    };
}
