//! The items of a maker's file, with their properties.

use std::collections::HashSet;

use crate::value::timestamp::Timestamp;

/// The content of one file of ISO 13399 data.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ToolData {
    /// The products and the physical pieces that the file describes, in its order.
    pub items: Vec<Item>,
    /// The time at which the file was written, if its header says so.
    pub timestamp: Option<Timestamp>,
}

/// A tool, a holder, an insert, a small part or an assembly.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The maker's number for the product. Two items of one file may have the same.
    pub id: Option<String>,
    /// The item's name, which is usually its order code.
    pub name: Option<String>,
    /// What the item is, in words.
    pub description: Option<String>,
    /// The kinds that the file gives the item, such as `tool item`, `adaptive item` or `cutting item`.
    pub kinds: Vec<String>,
    /// The organisation that has given the item its id, which is usually its maker.
    pub owner: Option<String>,
    /// The grade of the cutting material.
    pub grade: Option<String>,
    /// Whether this is one physical piece, and not a product.
    pub is_physical: bool,
    /// The item's properties. One can occur several times, with different qualifiers.
    pub properties: Vec<Property>,
    /// The parts of an assembly, as indices among the file's items. A part that is used twice is listed twice.
    pub parts: Vec<usize>,
}

/// One property of an item.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Property {
    /// The id in the dictionary of ISO 13399, such as `71D084653E57F`. A property from a maker's own library has the
    /// library and the symbol, as in `CSC:NORGX`.
    pub id: Option<String>,
    /// The short name, such as `DC`. Files do not have it for the properties of the dictionary, so it is known only for
    /// those that are measurements of MTConnect.
    pub symbol: Option<String>,
    /// The name that the file gives the value. Makers differ in it, so go by the id.
    pub name: Option<String>,
    /// The value.
    pub value: PropertyValue,
    /// The unit as the file spells it, such as `mm`.
    pub unit: Option<String>,
    /// The properties that say where this one holds, such as at which end of the item. They have no qualifiers.
    pub qualifiers: Vec<Property>,
}

/// The value of a property. A number is kept as the text that the file has.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum PropertyValue {
    /// The file has no value.
    #[default]
    Absent,
    /// A number.
    Number(String),
    /// A text, which some files use for numbers too.
    Text(String),
    /// A lower and an upper limit.
    Range(String, String),
    /// One limit.
    Limit(String),
    /// Several numbers or texts.
    List(Vec<String>),
}

impl PropertyValue {
    /// The text of a single number or text.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Number(text) | Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The value as a finite number, whether the file has it as a number or as a text.
    pub fn as_number(&self) -> Option<f64> {
        self.as_str()?
            .trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
    }
}

impl Item {
    fn is_of_kind(&self, kind: &str) -> bool {
        self.kinds
            .iter()
            .any(|stated| stated.eq_ignore_ascii_case(kind))
    }

    /// Whether the item is a tool, with or without its inserts.
    pub fn is_tool(&self) -> bool {
        self.is_of_kind("tool item")
    }

    /// Whether the item is a holder, a collet or the like.
    pub fn is_holder(&self) -> bool {
        self.is_of_kind("adaptive item")
    }

    /// Whether the item is an insert.
    pub fn is_insert(&self) -> bool {
        self.is_of_kind("cutting item") && !self.is_tool()
    }

    /// Whether the item is made of other items.
    pub fn is_assembly(&self) -> bool {
        self.is_of_kind("assembly") || !self.parts.is_empty()
    }
}

impl ToolData {
    /// Iterates over the products that are no part of an assembly in this file.
    pub fn products(&self) -> impl Iterator<Item = &Item> {
        let mut is_part = vec![false; self.items.len()];
        for index in self
            .items
            .iter()
            .flat_map(|item| &item.parts)
            .filter(|index| **index < self.items.len())
        {
            is_part[*index] = true;
        }
        let all = self.items.iter().zip(is_part);
        all.filter(|(item, is_part)| !item.is_physical && !is_part)
            .map(|(item, _)| item)
    }

    /// Returns the parts of an assembly at any depth, each once.
    pub fn parts_of(&self, assembly: &Item) -> Vec<&Item> {
        let mut indices: Vec<usize> = Vec::new();
        let mut is_listed: HashSet<usize> = HashSet::new();
        let mut pending: Vec<usize> = assembly.parts.clone();
        while let Some(index) = pending.pop() {
            if let Some(part) = self.items.get(index)
                && is_listed.insert(index)
            {
                indices.push(index);
                pending.extend(&part.parts);
            }
        }
        indices.sort_unstable();
        indices
            .into_iter()
            .map(|index| &self.items[index])
            .collect()
    }
}
