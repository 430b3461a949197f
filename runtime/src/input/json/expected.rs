//! What the model expects of a JSON value.

use crate::schema::class::{Class, Json, Type};
use crate::schema::field_index::Container;
use crate::value::names::split_name;

/// What the model says an element holds. Without that, an array or an object could mean several
/// things.
#[derive(Clone, Copy)]
pub enum Expected {
    Class(&'static Class),
    /// The inside of one of a class's wrappers.
    List(&'static Class, Container),
    Leaf,
    /// An item of an unknown type, whose `value` is serialised XML.
    UnknownItem,
    Raw,
}

/// Whether the class has a text, and no attribute that `key` could mean in its place.
pub fn takes_text_under(class: &'static Class, key: &str) -> bool {
    let plan = class.plan();
    plan.text().is_some() && plan.find(key.as_bytes(), |_| true).is_none()
}

impl Expected {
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
        // The element may be one that names its own kind. Binding decides whether it really is of
        // that class.
        if meaning.is_none()
            && local.first().is_some_and(u8::is_ascii_uppercase)
            && let Some(Type::Class(named_by_kind)) = class
                .plan()
                .named_by_kind(container, local)
                .map(|meaning| meaning.ty)
        {
            return (Self::Class(named_by_kind), None);
        }
        let expected = match meaning.map(|meaning| (meaning, meaning.ty)) {
            Some((meaning, _)) if meaning.is_wrapper => {
                Self::List(class, Container::Wrapper(meaning.index))
            }
            Some((_, Type::Class(class))) => Self::Class(class),
            Some((_, Type::Element)) | None => Self::Raw,
            Some(_) => Self::Leaf,
        };
        (
            expected,
            meaning
                .filter(|meaning| meaning.namespace.is_none())
                .and_then(|meaning| meaning.id),
        )
    }

    /// Whether the child called `name` may come more than once.
    pub(super) fn repeats(self, name: &str) -> bool {
        let Self::Class(class) = self else {
            return true;
        };
        let meaning = class
            .plan()
            .find(name.as_bytes(), |meaning| !meaning.is_attribute);
        meaning.is_none_or(|meaning| meaning.field.is_repeated)
    }

    /// Whether the element has a text, and no attribute that `key` could mean in its place.
    pub(super) fn takes_text_under(self, key: &str) -> bool {
        match self {
            Self::Class(class) => takes_text_under(class, key),
            _ => matches!(self, Self::Leaf),
        }
    }

    /// The child that a key in lower case stands for, in an element whose children are a list.
    /// Agents of release 1.7 write the children of such an element so.
    pub(super) fn child_in_lower_case(self, key: &str) -> Option<&'static str> {
        let Self::Class(class) = self else {
            return None;
        };
        if class.json != Json::List || !key.starts_with(char::is_lowercase) {
            return None;
        }
        let mut meanings = class.plan().meanings.iter();
        let meaning = meanings.find(|meaning| meaning.local.eq_ignore_ascii_case(key))?;
        (!meaning.is_attribute).then_some(meaning.local)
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
