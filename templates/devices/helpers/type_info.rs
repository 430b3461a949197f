//! The rows of the type table.

#![cfg_attr(false, needs("type table", "DataItemType", "Category::Sample",))]

pub use mtconnect_runtime::{SubTypeInfo, ValueKind, Vocabulary};

pub(crate) use super::tables::TYPE_TABLE;
use super::{Category, DataItemType, tables};

/// What the standard says of one type of data item.
pub type TypeInfo = mtconnect_runtime::TypeInfo<DataItemType, Category>;

/// The enum of a vocabulary.
pub trait VocabularyEnum: std::str::FromStr {
    /// Its values.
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
    };
}

impl DataItemType {
    /// Its row of the type table. An extension has none.
    pub fn info(&self) -> Option<&'static TypeInfo> {
        tables::TYPES.get(TYPE_TABLE.index_of(self.as_str())?)
    }
}

super::schema::for_each_vocabulary!(vocabulary);
