//! Converts between a data item type and the element name of its observations.

#![cfg_attr(
    false,
    needs(
        "type_info",
        "DataItem.type: DataItemType",
        "DataItem.representation: Option<Representation>",
        "Representation::Value",
        "Representation::TimeSeries",
    )
)]

use std::borrow::Cow;

use super::{DataItem, DataItemType, Representation, TYPE_TABLE, TypeInfo, tables};

/// Splits a name into its prefix, including the colon, and the rest.
fn split(name: &str) -> (&str, &str) {
    name.split_at(name.find(':').map_or(0, |colon| colon + 1))
}

fn capitalised(word: &str) -> String {
    if let Some((_, spelt)) = tables::WORDS.iter().find(|(listed, _)| *listed == word) {
        return (*spelt).to_owned();
    }
    let mut letters = word.chars();
    let first = letters.next().map(|first| first.to_ascii_uppercase());
    first
        .into_iter()
        .chain(letters.map(|letter| letter.to_ascii_lowercase()))
        .collect()
}

fn pascal_case(name: &str) -> String {
    let (prefix, local) = split(name);
    prefix.to_owned() + &local.split('_').map(capitalised).collect::<String>()
}

/// The parts of the name of an observation's element.
#[allow(dead_code, reason = "only the module of streams reads elements")]
pub(crate) struct ElementName<'a> {
    /// The name without the suffix of the representation.
    pub stem: &'a str,
    pub representation: Representation,
    pub info: Option<&'static TypeInfo>,
}

#[allow(dead_code, reason = "only the module of streams reads elements")]
impl ElementName<'_> {
    pub fn data_item_type(&self) -> DataItemType {
        if let Some(info) = self.info {
            return info.r#type.clone();
        }
        let (prefix, local) = split(self.stem);
        let mut name = prefix.to_owned();
        let mut is_in_word = false;
        for letter in local.chars() {
            if is_in_word && letter.is_ascii_uppercase() {
                name.push('_');
            }
            is_in_word = letter.is_ascii_lowercase() || letter.is_ascii_digit();
            name.push(letter.to_ascii_uppercase());
        }
        DataItemType::Extension(name)
    }
}

impl DataItemType {
    /// Returns the element name that the type's observations have in a representation, such as
    /// `PositionTimeSeries`.
    pub fn element(&self, representation: Representation) -> Cow<'static, str> {
        let stem: Cow<'static, str> = self.info().map_or_else(
            || pascal_case(self.as_str()).into(),
            |info| info.element.into(),
        );
        match TYPE_TABLE.representations[representation as usize].suffix {
            "" => stem,
            suffix => format!("{stem}{suffix}").into(),
        }
    }

    #[allow(dead_code, reason = "only the module of streams reads elements")]
    pub(crate) fn parse_element<'a>(name: &'a str, namespace: Option<&str>) -> ElementName<'a> {
        let parsed = TYPE_TABLE.parse_element(name, namespace);
        ElementName {
            stem: parsed.stem,
            representation: Representation::ALL[parsed.representation],
            info: parsed.row.map(|index| &tables::TYPES[index]),
        }
    }
}

impl DataItem {
    /// Returns the element name of the data item's observations. This does not apply to a
    /// condition, whose elements are named after its state.
    pub fn element(&self) -> Cow<'static, str> {
        self.r#type
            .element(self.representation.unwrap_or(Representation::Value))
    }
}
