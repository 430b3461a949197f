//! The rows of the type table.

use super::literal::Literal;
use super::observed::ValueKind;
use super::release::Releases;

/// The three categories of data items, whatever a model calls them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CategoryKind {
    /// A measured value.
    Sample,
    /// A state or a text.
    Event,
    /// A state of health, which a data item of any type can have.
    Condition,
}

/// The values that an event can have, beside `UNAVAILABLE`.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vocabulary {
    /// The name of its enum.
    pub name: &'static str,
    /// Each value, with its releases.
    pub values: &'static [Literal],
}

impl Vocabulary {
    #[doc(hidden)]
    pub const fn new(name: &'static str, values: &'static [Literal]) -> Self {
        Self { name, values }
    }
}

/// A subtype that a type has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SubTypeInfo {
    /// The name as documents spell it, such as `ACTUAL`.
    pub name: &'static str,
    /// The subtype's values, if they differ from those of the type.
    pub vocabulary: Option<&'static Vocabulary>,
}

/// What the standard says of one type of data item. `T` is the enum of the types, and `C` that of
/// the categories.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypeInfo<T: 'static, C> {
    /// The type.
    pub r#type: &'static T,
    /// The name as a data item spells it, such as `PATH_FEEDRATE`.
    pub name: &'static str,
    /// The element name of the type's observations, such as `PathFeedrate`.
    pub element: &'static str,
    /// The type's category. Any type may be a condition as well.
    pub category: C,
    /// The kind of a single value.
    pub value: ValueKind,
    /// The releases that have the type.
    pub releases: Releases,
    /// The releases that deprecate the type.
    pub deprecated: Releases,
    /// What the type reports, in a sentence.
    pub summary: &'static str,
    /// The unit of the type's values.
    pub units: Option<&'static str>,
    /// The type's values, if they are a fixed list.
    pub vocabulary: Option<&'static Vocabulary>,
    /// The subtypes that a data item of this type may have.
    pub sub_types: &'static [SubTypeInfo],
    /// The namespace of the vendor's schema that declares the type, or `None` for a type of the
    /// standard.
    pub namespace: Option<&'static str>,
    /// The attributes that a vendor declares for the type's element. The standard may reserve one of
    /// those names for other types.
    pub(crate) vendors_attributes: &'static [&'static str],
    /// The element as some XSDs misspell it.
    pub(crate) misprint: Option<&'static str>,
    /// The releases whose XSD accepts values of other kinds too.
    pub(crate) lenient_in: Releases,
    /// Whether the releases disagree on the type's being a sample or an event.
    is_in_either_category: bool,
    /// Whether any subtype is accepted, because no source lists the type's subtypes.
    pub(crate) has_any_sub_type: bool,
}

// A derived `Copy` would require `T: Copy`, although the struct only has a reference to `T`.
impl<T, C: Copy> Copy for TypeInfo<T, C> {}

impl<T, C: Copy> Clone for TypeInfo<T, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, C: Copy + Into<CategoryKind>> TypeInfo<T, C> {
    /// The subtype called `name`, if the type has it.
    pub fn sub_type(&self, name: &str) -> Option<&'static SubTypeInfo> {
        self.sub_types.iter().find(|sub_type| sub_type.name == name)
    }

    /// The values that the type can have with a subtype or, given none, with any subtype. There are
    /// none if it takes any text.
    pub fn values(
        &self,
        sub_type: Option<&str>,
    ) -> impl Iterator<Item = &'static Literal> + Clone + use<T, C> {
        let named = sub_type.and_then(|name| self.sub_type(name));
        let all_have_one = self
            .sub_types
            .iter()
            .all(|sub_type| sub_type.vocabulary.is_some());
        let sub_types: &'static [SubTypeInfo] = match named {
            Some(named) => std::slice::from_ref(named),
            None if self.vocabulary.is_some() || (sub_type.is_none() && all_have_one) => {
                self.sub_types
            }
            None => &[],
        };
        let of_sub_types = sub_types.iter().filter_map(|sub_type| sub_type.vocabulary);
        self.vocabulary
            .into_iter()
            .chain(of_sub_types)
            .flat_map(|vocabulary| vocabulary.values)
    }

    /// Whether a data item of the type may be in the category.
    pub fn may_be(&self, category: C) -> bool {
        let kind: CategoryKind = category.into();
        kind == self.category.into()
            || kind == CategoryKind::Condition
            || self.is_in_either_category
    }

    /// This row without the generated enums, for the rules.
    #[doc(hidden)]
    pub fn without_enums(&self) -> TypeInfo<(), CategoryKind> {
        TypeInfo {
            r#type: &(),
            name: self.name,
            element: self.element,
            category: self.category.into(),
            value: self.value,
            releases: self.releases,
            deprecated: self.deprecated,
            summary: self.summary,
            units: self.units,
            vocabulary: self.vocabulary,
            sub_types: self.sub_types,
            namespace: self.namespace,
            vendors_attributes: self.vendors_attributes,
            misprint: self.misprint,
            lenient_in: self.lenient_in,
            is_in_either_category: self.is_in_either_category,
            has_any_sub_type: self.has_any_sub_type,
        }
    }
}

/// For generated tables.
#[doc(hidden)]
impl<T, C: Copy> TypeInfo<T, C> {
    pub const fn new(
        r#type: &'static T,
        name: &'static str,
        element: &'static str,
        category: C,
        value: ValueKind,
        releases: Releases,
    ) -> Self {
        Self {
            r#type,
            name,
            element,
            category,
            value,
            releases,
            deprecated: Releases::NONE,
            summary: "",
            units: None,
            vocabulary: None,
            sub_types: &[],
            namespace: None,
            vendors_attributes: &[],
            misprint: None,
            lenient_in: Releases::NONE,
            is_in_either_category: false,
            has_any_sub_type: false,
        }
    }

    pub const fn with_summary(self, summary: &'static str) -> Self {
        Self { summary, ..self }
    }

    pub const fn with_deprecated(self, deprecated: Releases) -> Self {
        Self { deprecated, ..self }
    }

    pub const fn with_units(self, units: &'static str) -> Self {
        Self {
            units: Some(units),
            ..self
        }
    }

    pub const fn with_vocabulary(self, vocabulary: &'static Vocabulary) -> Self {
        Self {
            vocabulary: Some(vocabulary),
            ..self
        }
    }

    pub const fn with_sub_types(self, sub_types: &'static [SubTypeInfo]) -> Self {
        Self { sub_types, ..self }
    }

    pub const fn in_namespace(self, namespace: &'static str) -> Self {
        Self {
            namespace: Some(namespace),
            ..self
        }
    }

    pub const fn with_attributes(self, vendors_attributes: &'static [&'static str]) -> Self {
        Self {
            vendors_attributes,
            ..self
        }
    }

    pub const fn with_misprint(self, misprint: &'static str) -> Self {
        Self {
            misprint: Some(misprint),
            ..self
        }
    }

    pub const fn lenient_in(self, lenient_in: Releases) -> Self {
        Self { lenient_in, ..self }
    }

    pub const fn in_either_category(self) -> Self {
        Self {
            is_in_either_category: true,
            ..self
        }
    }

    pub const fn with_any_sub_type(self) -> Self {
        Self {
            has_any_sub_type: true,
            ..self
        }
    }
}

/// For generated tables.
#[doc(hidden)]
impl SubTypeInfo {
    pub const fn new(name: &'static str) -> Self {
        Self {
            name,
            vocabulary: None,
        }
    }

    pub const fn with_vocabulary(self, vocabulary: &'static Vocabulary) -> Self {
        Self {
            vocabulary: Some(vocabulary),
            ..self
        }
    }
}
