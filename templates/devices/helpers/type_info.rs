//! The rows of the type table.
// needs: type table; DataItemType; Category::Sample
// for each vocabulary: vocabulary!

use std::sync::LazyLock;

use super::*;

/// What a single value of a type is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueKind {
    /// A text, which may be from a vocabulary.
    Text,
    /// One number.
    Number,
    /// One whole number.
    Integer,
    /// Three numbers.
    Vector,
    /// A date with a time of day.
    Time,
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

/// The enum of a vocabulary.
pub trait VocabularyEnum: std::str::FromStr {
    /// Its values.
    const VOCABULARY: Vocabulary;
}

#[allow(unused_macros)]
macro_rules! vocabulary {
    ($name:ident) => {
        impl $name {
            pub(super) const VOCABULARY: Vocabulary = Vocabulary {
                name: stringify!($name),
                values: Self::LITERALS,
            };
        }

        impl VocabularyEnum for $name {
            const VOCABULARY: Vocabulary = Self::VOCABULARY;
        }
    };
}

/// A subtype that a type has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SubTypeInfo {
    /// As documents spell it, such as `ACTUAL`.
    pub name: &'static str,
    /// Its values, where they are not those of the type.
    pub vocabulary: Option<&'static Vocabulary>,
}

/// What the standard says of one type of data item.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypeInfo {
    /// The type.
    pub r#type: &'static DataItemType,
    /// As a data item spells it, such as `PATH_FEEDRATE`.
    pub name: &'static str,
    /// The element of its observations, such as `PathFeedrate`.
    pub element: &'static str,
    /// Its category. Any type may be a condition as well.
    pub category: Category,
    /// What a single value is.
    pub value: ValueKind,
    /// The releases that have it.
    pub releases: Releases,
    /// The releases that deprecate it.
    pub deprecated: Releases,
    /// What it tells, in a sentence.
    pub summary: &'static str,
    /// The unit of its values.
    pub units: Option<&'static str>,
    /// Its values, if they are a fixed list.
    pub vocabulary: Option<&'static Vocabulary>,
    /// Its subtypes.
    pub sub_types: &'static [SubTypeInfo],
    /// The element as some XSDs misspell it.
    misprint: Option<&'static str>,
    /// The releases whose XSD takes more than its kind of value.
    pub(crate) loose: Releases,
    /// The releases disagree on whether it is a sample or an event.
    is_in_either_category: bool,
    /// No source says which subtypes it has.
    pub(super) has_any_sub_type: bool,
}

static BY_NAME: LazyLock<rt::NameIndex> = LazyLock::new(|| index(|info| [Some(info.name), None]));

static BY_ELEMENT: LazyLock<rt::NameIndex> =
    LazyLock::new(|| index(|info| [Some(info.element), info.misprint]));

fn index(names_of: fn(&TypeInfo) -> [Option<&'static str>; 2]) -> rt::NameIndex {
    let mut names: Vec<(&str, usize)> = Vec::new();
    for (place, info) in tables::TYPES.iter().enumerate() {
        names.extend(
            names_of(info)
                .into_iter()
                .flatten()
                .map(|name| (name, place)),
        );
    }
    rt::NameIndex::new(&names)
}

impl TypeInfo {
    pub(crate) fn by_name(name: &str) -> Option<&'static Self> {
        tables::TYPES.get(BY_NAME.get(name.as_bytes())?)
    }

    pub(crate) fn by_element(name: &str) -> Option<&'static Self> {
        tables::TYPES.get(BY_ELEMENT.get(name.as_bytes())?)
    }

    /// The subtype called `name`, if the type has it.
    pub fn sub_type(&self, name: &str) -> Option<&'static SubTypeInfo> {
        self.sub_types.iter().find(|own| own.name == name)
    }

    /// The values that it can have with a subtype or, with none, with any. There are none if it
    /// takes any text.
    pub fn values(
        &self,
        sub_type: Option<&str>,
    ) -> impl Iterator<Item = &'static Literal> + Clone + use<> {
        let named = sub_type.and_then(|name| self.sub_type(name));
        let all_have_one = self.sub_types.iter().all(|own| own.vocabulary.is_some());
        let sub_types: &'static [SubTypeInfo] = match named {
            Some(named) => std::slice::from_ref(named),
            None if self.vocabulary.is_some() || (sub_type.is_none() && all_have_one) => {
                self.sub_types
            }
            None => &[],
        };
        let of_sub_types = sub_types.iter().filter_map(|own| own.vocabulary);
        self.vocabulary
            .into_iter()
            .chain(of_sub_types)
            .flat_map(|vocabulary| vocabulary.values)
    }

    /// Whether a data item of the type may be in the category.
    pub fn may_be(&self, category: Category) -> bool {
        category == self.category || category == Category::Condition || self.is_in_either_category
    }
}

/// For the table, which may not have a use for each.
#[allow(dead_code)]
impl TypeInfo {
    pub(super) const fn new(
        r#type: &'static DataItemType,
        name: &'static str,
        element: &'static str,
        category: Category,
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
            misprint: None,
            loose: Releases::NONE,
            is_in_either_category: false,
            has_any_sub_type: false,
        }
    }

    pub(super) const fn with_summary(self, summary: &'static str) -> Self {
        Self { summary, ..self }
    }

    pub(super) const fn with_deprecated(self, deprecated: Releases) -> Self {
        Self { deprecated, ..self }
    }

    pub(super) const fn with_units(self, units: &'static str) -> Self {
        Self {
            units: Some(units),
            ..self
        }
    }

    pub(super) const fn with_vocabulary(self, vocabulary: &'static Vocabulary) -> Self {
        Self {
            vocabulary: Some(vocabulary),
            ..self
        }
    }

    pub(super) const fn with_sub_types(self, sub_types: &'static [SubTypeInfo]) -> Self {
        Self { sub_types, ..self }
    }

    pub(super) const fn with_misprint(self, misprint: &'static str) -> Self {
        Self {
            misprint: Some(misprint),
            ..self
        }
    }

    pub(super) const fn loose_in(self, loose: Releases) -> Self {
        Self { loose, ..self }
    }

    pub(super) const fn in_either_category(self) -> Self {
        Self {
            is_in_either_category: true,
            ..self
        }
    }

    pub(super) const fn with_any_sub_type(self) -> Self {
        Self {
            has_any_sub_type: true,
            ..self
        }
    }
}

#[allow(dead_code)]
impl SubTypeInfo {
    pub(super) const fn new(name: &'static str) -> Self {
        Self {
            name,
            vocabulary: None,
        }
    }

    pub(super) const fn with_vocabulary(self, vocabulary: &'static Vocabulary) -> Self {
        Self {
            vocabulary: Some(vocabulary),
            ..self
        }
    }
}

impl DataItemType {
    /// Its row of the type table. An extension has none.
    pub fn info(&self) -> Option<&'static TypeInfo> {
        TypeInfo::by_name(self.as_str())
    }
}
