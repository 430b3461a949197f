//! Reads the entries of a data set or a table, such as `depth=1.5 name="two words" G54={X=1}`.

use std::collections::BTreeMap;

use mtconnect_assets::streams::{Cell, Entry};

use super::numbers::rounded;

/// The characters that a key, or a value without quotes, cannot have.
pub fn is_special(character: char) -> bool {
    character.is_ascii_whitespace() || matches!(character, '=' | '{' | '}' | '"' | '\'')
}

/// What follows a key.
enum Content<'a> {
    /// Nothing, which removes the entry.
    Absent,
    Plain(&'a str),
    /// The inside of quotes, with its escapes.
    Quoted(&'a str),
    Braced(&'a str),
}

/// The part of a text that the agent cannot read. The entries before it count.
pub type Unread<'a> = Option<&'a str>;

/// Returns the entries sorted by key. If a key occurs twice, its first value counts.
pub fn parse(text: &str, is_table: bool) -> (Vec<Entry>, Unread<'_>) {
    let mut entries: BTreeMap<&str, Entry> = BTreeMap::new();
    let mut unread_in_row: Unread<'_> = None;
    let unread = for_each_pair(text, |key, content| {
        let mut entry = Entry::new(key);
        match content {
            Content::Absent => entry.removed = Some(true),
            Content::Braced(row) if is_table => {
                let (cells, unread) = parse_row(row);
                entry.cells = cells;
                unread_in_row = unread_in_row.or(unread);
            }
            _ if is_table => return false,
            content => entry.value = text_of(&content),
        }
        entries.entry(key).or_insert(entry);
        true
    });
    (entries.into_values().collect(), unread_in_row.or(unread))
}

/// Returns the cells of a row, sorted by key. A cell without a value is left out.
fn parse_row(text: &str) -> (Vec<Cell>, Unread<'_>) {
    let mut cells: BTreeMap<&str, Cell> = BTreeMap::new();
    let unread = for_each_pair(text, |key, content| {
        if !matches!(content, Content::Absent) {
            let mut cell = Cell::new(key);
            cell.value = text_of(&content);
            cells.entry(key).or_insert(cell);
        }
        true
    });
    (cells.into_values().collect(), unread)
}

/// Calls `take` with each key and its content, until the text is faulty or `take` returns false.
fn for_each_pair<'a>(
    text: &'a str,
    mut take: impl FnMut(&'a str, Content<'a>) -> bool,
) -> Unread<'a> {
    let mut rest = text.trim_ascii_start();
    while !rest.is_empty() {
        let Some((key, content, after)) = next_pair(rest) else {
            return Some(rest);
        };
        if !take(key, content) {
            return Some(rest);
        }
        rest = after.trim_ascii_start();
    }
    None
}

fn next_pair(text: &str) -> Option<(&str, Content<'_>, &str)> {
    fn word(text: &str) -> (&str, &str) {
        text.split_at(text.find(is_special).unwrap_or(text.len()))
    }
    let (key, after_key) = word(text);
    if key.is_empty() {
        return None;
    }
    let Some(value) = after_key.strip_prefix('=') else {
        return Some((key, Content::Absent, after_key));
    };
    Some(match value.chars().next() {
        Some(quote @ ('"' | '\'')) => {
            let end = closing(value, quote, false)?;
            (key, Content::Quoted(&value[1..end]), &value[end + 1..])
        }
        Some('{') => {
            let end = closing(value, '}', true).or_else(|| closing(value, '}', false))?;
            (key, Content::Braced(&value[1..end]), &value[end + 1..])
        }
        _ => match word(value) {
            ("", after) => (key, Content::Absent, after),
            (plain, after) => (key, Content::Plain(plain), after),
        },
    })
}

/// Finds the `end` that closes the first character of a text. An escaped one does not, nor one in double quotes if
/// the text `may_have_quotes`.
fn closing(text: &str, end: char, may_have_quotes: bool) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    let mut is_in_quotes = false;
    loop {
        match characters.next()? {
            (_, '\\') => drop(characters.next()),
            (offset, character) if character == end && !is_in_quotes => return Some(offset),
            (_, '"') if may_have_quotes => is_in_quotes = !is_in_quotes,
            _ => {}
        }
    }
}

fn text_of(content: &Content<'_>) -> Option<String> {
    let text = match content {
        Content::Absent => return None,
        Content::Plain(text) => respelt(text),
        Content::Quoted(text) | Content::Braced(text) => unescaped(text),
    };
    Some(text).filter(|text| !text.is_empty())
}

/// Spells a value without quotes as the agent does, which takes it for a number if it can. So `007` becomes `7`.
pub fn respelt(text: &str) -> String {
    if let Ok(integer) = text.parse::<i64>() {
        return integer.to_string();
    }
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() && text.contains(['.', 'e', 'E']) => {
            rounded(number).to_string()
        }
        _ => text.to_owned(),
    }
}

fn unescaped(text: &str) -> String {
    let mut characters = text.chars();
    std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next(),
        other => Some(other),
    })
    .collect()
}
