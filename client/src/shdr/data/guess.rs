//! Guesses which fields of a data line are keys, where no probe tells it.

use super::item::Layout;
use super::numbers::leading_number;
use super::values::{condition_state, is_unavailable};
use crate::shdr::fields::{Field, split};

/// Guesses how many of the fields after a key are its own.
pub fn likely_width(after_key: &[Field<'_>]) -> usize {
    let text = |index: usize| after_key.get(index).map(|field| &*field.text);
    let first = text(0).unwrap_or_default();
    let is_number_or_empty = |text: &str| {
        text.is_empty() || leading_number(text).is_some_and(|(_, rest)| rest.is_empty())
    };
    let layout =
        if condition_state(first).is_some() || (is_unavailable(first) && text(1) == Some("")) {
            Layout::Condition
        } else if after_key.len() >= 3
            && after_key[..2]
                .iter()
                .all(|field| is_number_or_empty(&field.text))
        {
            Layout::TimeSeries
        } else if after_key.len() == 2 && text(1) != Some("") {
            Layout::Message
        } else {
            Layout::Text
        };
    layout.width().min(after_key.len())
}

/// Returns each key of a data line with the text of its fields.
pub fn keys_and_texts(line: &str) -> Vec<(String, String)> {
    let fields = split(line);
    let mut pairs: Vec<(String, String)> = Vec::new();
    let mut rest = &fields[1..];
    while let [key, after_key @ ..] = rest
        && !key.text.starts_with('@')
    {
        if key.text.is_empty() {
            rest = after_key;
            continue;
        }
        let (of_key, after) = after_key.split_at(likely_width(after_key));
        let texts: Vec<&str> = of_key.iter().map(|field| &*field.text).collect();
        pairs.push((key.text.to_string(), texts.join("|")));
        rest = after;
    }
    pairs
}
