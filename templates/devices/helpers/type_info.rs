//! The types through which a program reads the table of data item types.

#![cfg_attr(false, needs("type table", "DataItemType", "Category::Sample",))]

pub use mtconnect_runtime::{SubTypeInfo, ValueKind, Vocabulary};

pub(crate) use super::tables::TYPE_TABLE;
use super::{Category, DataItemType, tables};

/// What the standard says of one type of data item.
pub type TypeInfo = mtconnect_runtime::TypeInfo<DataItemType, Category>;

/// An enum that lists the values that some type of event can have.
pub trait VocabularyEnum: std::str::FromStr {
    /// The name and the values of the vocabulary.
    const VOCABULARY: Vocabulary;
}

#[allow(unused_macros)]
macro_rules! vocabulary {
    ($name:ident) => {
        impl $name {
            pub(super) const VOCABULARY: Vocabulary =
                Vocabulary::new(stringify!($name), Self::LITERALS);
        }

        impl VocabularyEnum for $name {
            const VOCABULARY: Vocabulary = Self::VOCABULARY;
        }

        /// The order is that of the texts, which no later release can change.
        impl Ord for $name {
            #[inline]
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                self.as_str().cmp(other.as_str())
            }
        }

        impl PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }
    };
}

impl DataItemType {
    /// Returns the type's row in the type table, or `None` for a vendor's type that the crate was
    /// not generated with.
    pub fn info(&self) -> Option<&'static TypeInfo> {
        let info = tables::TYPES.get(TYPE_TABLE.index_of(self.as_str())?)?;
        // Another vendor's type may have the same prefix and the same name.
        (info.namespace.is_none() || info.r#type == self).then_some(info)
    }
}

super::schema::for_each_vocabulary!(vocabulary);
