//! Formats tables as text with one fact on each line. `prettyplease` would spread a fact over many
//! lines.

use std::fmt::Display;

use proc_macro2::Literal;

use crate::model::MANY;

const INDENT: &str = "    ";
/// The greatest length of a chain on one line. A longer chain gets a line for each setter.
const LONGEST_CHAIN: usize = 110;

pub fn string(text: impl AsRef<str>) -> String {
    Literal::string(text.as_ref()).to_string()
}

pub fn optional_string(text: Option<&str>) -> String {
    text.map_or("None".to_owned(), |text| format!("Some({})", string(text)))
}

/// Formats a minimum or maximum count.
pub fn count(value: u32) -> String {
    if value == MANY {
        "MANY".to_owned()
    } else {
        value.to_string()
    }
}

/// Formats a slice on one line.
pub fn slice(items: impl IntoIterator<Item = String>) -> String {
    format!(
        "&[{}]",
        items.into_iter().collect::<Vec<String>>().join(", ")
    )
}

pub fn strings(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    slice(texts.into_iter().map(string))
}

/// Formats a slice with a line for each item.
pub fn rows(items: impl IntoIterator<Item = String>) -> String {
    block("&[", items, "]")
}

/// Formats a slice as [`rows`] does, except that a single short item stays on one line.
pub fn tight_rows(items: impl IntoIterator<Item = String>) -> String {
    const SHORT: usize = 100;
    let items: Vec<String> = items.into_iter().collect();
    match &items[..] {
        [sole] if sole.len() <= SHORT && !sole.contains('\n') => slice(items),
        _ => rows(items),
    }
}

/// Formats the items between two brackets, each on its own line and followed by a comma.
pub fn block(opening: &str, items: impl IntoIterator<Item = String>, closing: &str) -> String {
    let body: String = items
        .into_iter()
        .map(|item| indented(&format!("\n{item},")))
        .collect();
    if body.is_empty() {
        format!("{opening}{closing}")
    } else {
        format!("{opening}{body}\n{closing}")
    }
}

/// Indents every line but the first. String literals are safe, since their line breaks are escaped.
fn indented(text: &str) -> String {
    text.replace('\n', &format!("\n{INDENT}"))
}

/// A constructor call, followed by a setter call for each setting that differs from the default.
pub struct Chain {
    head: String,
    setters: Vec<String>,
}

impl Chain {
    pub fn new(head: String) -> Self {
        Self {
            head,
            setters: Vec::new(),
        }
    }

    /// Adds a call of the setter if there is an argument.
    pub fn set(mut self, setter: &str, argument: Option<impl Display>) -> Self {
        self.setters
            .extend(argument.map(|argument| format!(".{setter}({argument})")));
        self
    }

    /// Adds a call of the setter if there are any items. `join` formats them as a slice.
    pub fn set_list(
        self,
        setter: &str,
        items: Vec<String>,
        join: fn(Vec<String>) -> String,
    ) -> Self {
        let list = (!items.is_empty()).then(|| join(items));
        self.set(setter, list)
    }

    pub fn flag(self, setter: &str, is_set: bool) -> Self {
        self.set(setter, is_set.then_some(""))
    }

    pub fn finish(self) -> String {
        let joined = self.setters.concat();
        let last_line = self.head.lines().next_back().unwrap_or_default();
        if !joined.contains('\n') && last_line.len() + joined.len() <= LONGEST_CHAIN {
            return self.head + &joined;
        }
        let stacked: String = self
            .setters
            .iter()
            .map(|setter| format!("\n{setter}"))
            .collect();
        let stacked = if self.head.contains('\n') {
            stacked
        } else {
            indented(&stacked)
        };
        self.head + &stacked
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_rows_are_indented_and_strings_left_alone() {
        let inner = rows([string("two\nlines")]);
        assert_eq!(
            rows([inner, rows([])]),
            "&[\n    &[\n        \"two\\nlines\",\n    ],\n    &[],\n]"
        );
    }

    #[test]
    fn only_a_long_chain_is_stacked() {
        let chain = |hint: &str| {
            Chain::new("a()".to_owned())
                .flag("b", true)
                .flag("c", false)
                .set("d", Some(hint))
                .finish()
        };
        assert_eq!(chain("1"), "a().b().d(1)");
        let long = "1".repeat(LONGEST_CHAIN);
        assert_eq!(chain(&long), format!("a()\n    .b()\n    .d({long})"));
    }
}
