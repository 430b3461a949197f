//! What the model expects of a JSON value.

use crate::schema::class::{Class, Json, Type};
use crate::schema::field_index::Container;
use crate::value::names::split_name;

/// What the model says an element holds. Without that, an array or an object could mean several
/// things.
#[derive(Clone, Copy)]
pub enum Expected {
    /// An element of this class.
    Class(&'static Class),
    /// The inside of one of a class's wrappers.
    List(&'static Class, Container),
    /// An element that has only a text.
    Leaf,
    /// An item of an unknown type, whose `value` is serialised XML.
    UnknownItem,
    /// An element that the model does not describe.
    Raw,
}

/// Whether the JSON member `key` can be read as the text of an element of this class. It can if the
/// class has a text, and has no attribute or child called `key`.
pub fn takes_text_under(class: &'static Class, key: &str) -> bool {
    let plan = class.plan();
    plan.text().is_some() && plan.find(key.as_bytes(), |_| true).is_none()
}

impl Expected {
    /// Returns what is expected of the child called `name`.
    pub fn of_child(self, name: &str) -> Self {
        let (prefix, local) = split_name(name);
        self.of_name(local.as_bytes(), !prefix.is_empty()).0
    }

    /// Returns what is expected of the child with this local name. Also returns the name's id in
    /// the class's plan, if it has one, so that binding need not look the name up again.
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

    /// Whether the JSON member `key` can be read as the element's text.
    pub(super) fn takes_text_under(self, key: &str) -> bool {
        match self {
            Self::Class(class) => takes_text_under(class, key),
            _ => matches!(self, Self::Leaf),
        }
    }

    /// Returns the child that a key in lower case stands for. Agents of release 1.7 write such keys
    /// for the children of an element whose children are a list.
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

    /// Whether the element's `value` member is a string of serialised XML.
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
