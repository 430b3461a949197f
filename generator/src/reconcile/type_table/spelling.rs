//! Converts between the name of a data item type and the name of its element.

use heck::{ToShoutySnakeCase, ToUpperCamelCase};

use crate::overlay::Catalog;

/// Splits a name into its prefix, including the colon, and the rest.
fn split(name: &str) -> (&str, &str) {
    name.split_at(name.find(':').map_or(0, |colon| colon + 1))
}

/// Returns the element of a type, such as `AmperageAC` for `AMPERAGE_AC`.
pub fn element_of(ty: &str, catalog: &Catalog) -> String {
    let (prefix, local) = split(ty);
    let word = |word: &str| {
        catalog
            .words
            .get(word)
            .cloned()
            .unwrap_or_else(|| word.to_upper_camel_case())
    };
    prefix.to_owned() + &local.split('_').map(word).collect::<String>()
}

/// Returns the type of an element, such as `MTCONNECT_VERSION` for `MTConnectVersion`. A misspelt
/// element gives the right type too.
pub fn type_of(element: &str, catalog: &Catalog) -> String {
    let (prefix, local) = split(
        catalog
            .misprints
            .get(element)
            .map_or(element, String::as_str),
    );
    let mut name = local.to_shouty_snake_case();
    for (word, spelt) in &catalog.words {
        name = name.replace(&spelt.to_shouty_snake_case(), word);
    }
    format!("{prefix}{name}")
}

/// Returns the suffix of a representation that an element's name ends in, such as `TimeSeries`.
pub fn suffix_of<'a>(element: &str, catalog: &'a Catalog) -> Option<&'a String> {
    let (_, local) = split(element);
    let mut suffixes = catalog.suffixes.iter();
    suffixes.find(|suffix| local.len() > suffix.len() && local.ends_with(*suffix))
}
