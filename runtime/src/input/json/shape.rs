//! What the model expects of a JSON value.

use crate::schema::class::{Class, Type};
use crate::schema::field_index::Container;
use crate::value::names::split_name;

/// What the model says an element holds. Without that, an array or an object could mean several
/// things.
#[derive(Clone, Copy)]
pub enum Shape {
    Class(&'static Class),
    /// The inside of one of a class's wrappers.
    List(&'static Class, Container),
    Leaf,
    /// Its `value` is serialised XML.
    UnknownItem,
    Raw,
}

impl Shape {
    pub fn of_child(self, name: &str) -> Self {
        let (prefix, local) = split_name(name);
        self.of_name(local.as_bytes(), !prefix.is_empty()).0
    }

    #[inline]
    pub(super) fn of_name(self, local: &[u8], has_prefix: bool) -> (Self, Option<u8>) {
        let (class, container) = match self {
            Self::Class(class) => (class, Container::Class),
            Self::List(class, container) => (class, container),
            _ => return (Self::Raw, None),
        };
        let meaning = class.plan().find(local, |meaning| {
            !meaning.is_attribute
                && meaning.container == container
                && has_prefix
                    != meaning
                        .namespace
                        .is_none_or(|namespace| namespace.prefix.is_empty())
        });
        let shape = match meaning.map(|meaning| (meaning, meaning.ty)) {
            Some((meaning, _)) if meaning.is_wrapper => {
                Self::List(class, Container::Wrapper(meaning.index))
            }
            Some((_, Type::Class(class))) => Self::Class(class),
            Some((_, Type::Element)) | None => Self::Raw,
            Some(_) => Self::Leaf,
        };
        (
            shape,
            meaning
                .filter(|meaning| meaning.namespace.is_none())
                .and_then(|meaning| meaning.id),
        )
    }

    pub(super) fn has_xml_value(self) -> bool {
        match self {
            Self::Class(class) => class
                .plan()
                .text()
                .is_some_and(|text| matches!(text.ty, Type::Markup)),
            _ => matches!(self, Self::UnknownItem),
        }
    }
}
