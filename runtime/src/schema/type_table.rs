//! The type table as the rules see it, and the names of observations' elements.

use std::sync::OnceLock;

use crate::value::name_index::NameIndex;
use crate::value::names::same_local_name;
use crate::value::release::Releases;
use crate::value::type_info::{CategoryKind, TypeInfo};

/// A row of the type table without the generated enums.
pub type TypeRow = TypeInfo<(), CategoryKind>;

/// What an observation holds in a representation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Payload {
    Single,
    /// A run of numbers.
    Series,
    /// Entries under keys.
    Keyed,
}

#[derive(Debug)]
pub struct RepresentationRow {
    pub name: &'static str,
    /// What the representation adds to the name of an element. It is empty for the plain
    /// representation.
    pub suffix: &'static str,
    pub releases: Releases,
    pub content: Payload,
    /// The categories that can have this representation.
    pub categories: &'static [CategoryKind],
}

pub struct TypeTable {
    /// Makes the rows from the generated ones, on first use.
    pub make_rows: fn() -> Vec<TypeRow>,
    /// The names of the categories, in the order of [`CategoryKind`].
    pub categories: [&'static str; 3],
    /// The representations, in the order of their enum.
    pub representations: &'static [RepresentationRow],
    /// The index of the representation that a data item has if it states none.
    pub plain: usize,
    /// The value that any observation may have.
    pub unavailable: &'static str,
    pub index: OnceLock<TypeIndex>,
}

pub struct TypeIndex {
    rows: Vec<TypeRow>,
    by_name: NameIndex,
    by_element: NameIndex,
    /// The indices of the rows that vendors' schemas have added.
    of_vendors: Vec<usize>,
}

/// The name of an observation's element, taken apart.
#[derive(Clone, Copy)]
pub struct ElementName<'a> {
    /// The name without the suffix of the representation.
    pub stem: &'a str,
    /// An index of [`TypeTable::representations`].
    pub representation: usize,
    /// An index of the rows, if the stem is the element of a known type.
    pub row: Option<usize>,
}

impl TypeTable {
    #[inline]
    fn indexed(&self) -> &TypeIndex {
        self.index.get_or_init(|| {
            let rows = (self.make_rows)();
            let mut names: Vec<(&str, usize)> = Vec::new();
            let mut elements: Vec<(&str, usize)> = Vec::new();
            for (index, row) in rows.iter().enumerate() {
                names.push((row.name, index));
                elements.push((row.element, index));
                elements.extend(row.misprint.map(|misprint| (misprint, index)));
            }
            TypeIndex {
                of_vendors: (0..rows.len())
                    .filter(|index| rows[*index].namespace.is_some())
                    .collect(),
                by_name: NameIndex::new(&names),
                by_element: NameIndex::new(&elements),
                rows,
            }
        })
    }

    #[inline]
    pub(crate) fn rows(&self) -> &[TypeRow] {
        &self.indexed().rows
    }

    /// The index of the row of the type called `name`.
    #[inline]
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.indexed().by_name.get(name.as_bytes())
    }

    /// The index of the row of the type whose plain observations have the element called `name`.
    #[inline]
    pub fn index_of_element(&self, name: &str) -> Option<usize> {
        self.indexed().by_element.get(name.as_bytes())
    }

    /// Iterates over the rows that the vendor's schema of a `namespace` has added, each with its
    /// index.
    pub(crate) fn rows_in(&self, namespace: &str) -> impl Iterator<Item = (usize, &TypeRow)> {
        let indexed = self.indexed();
        let rows = indexed
            .of_vendors
            .iter()
            .map(|index| (*index, &indexed.rows[*index]));
        rows.filter(move |(_, row)| row.namespace == Some(namespace))
    }

    pub(crate) fn has_vendors_types(&self) -> bool {
        !self.indexed().of_vendors.is_empty()
    }

    /// The index of the row of a vendor's type whose element is `name` in the `namespace`.
    fn index_of_element_in(&self, namespace: &str, name: &str) -> Option<usize> {
        let has_name = |row: &TypeRow| {
            let mut spellings = [row.element].into_iter().chain(row.misprint);
            spellings.any(|spelling| same_local_name(spelling, name))
        };
        Some(self.rows_in(namespace).find(|(_, row)| has_name(row))?.0)
    }

    pub(crate) fn row_of(&self, name: &str) -> Option<&TypeRow> {
        self.rows().get(self.index_of(name)?)
    }

    pub(crate) fn category_named(&self, name: &str) -> Option<CategoryKind> {
        let kinds = [
            CategoryKind::Sample,
            CategoryKind::Event,
            CategoryKind::Condition,
        ];
        kinds.into_iter().find(|kind| self.name_of(*kind) == name)
    }

    pub(crate) fn name_of(&self, category: CategoryKind) -> &'static str {
        self.categories[category as usize]
    }

    /// Takes the name of an observation's element apart. `namespace` is that of a vendor's element,
    /// if the document states it. Otherwise the prefix in the name decides whose element it is.
    #[inline]
    pub fn parse_element<'a>(&self, name: &'a str, namespace: Option<&str>) -> ElementName<'a> {
        let index_of = |element: &str| match namespace {
            Some(namespace) => self.index_of_element_in(namespace, element),
            None => self.index_of_element(element),
        };
        let row = index_of(name);
        if row.is_none() {
            for (representation, RepresentationRow { suffix, .. }) in
                self.representations.iter().enumerate()
            {
                if let Some(stem) = name.strip_suffix(suffix)
                    && representation != self.plain
                    && !stem
                        .split_once(':')
                        .map_or(stem, |(_, local)| local)
                        .is_empty()
                {
                    return ElementName {
                        stem,
                        representation,
                        row: index_of(stem),
                    };
                }
            }
        }
        ElementName {
            stem: name,
            representation: self.plain,
            row,
        }
    }
}
