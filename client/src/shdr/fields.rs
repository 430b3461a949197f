//! Splits a line into fields at each `|`, as the reference agent does.

use std::borrow::Cow;

pub struct Field<'a> {
    /// The byte offset in the line at which the field's text begins.
    pub start: usize,
    pub text: Cow<'a, str>,
}

/// Reads a field that is enclosed in double quotes, and returns its text and its length in the
/// line. A backslash is an escape only in such a field.
fn quoted(rest: &str) -> Option<(String, usize)> {
    let mut text = String::new();
    let mut characters = rest.strip_prefix('"')?.char_indices();
    loop {
        match characters.next()? {
            (_, '\\') => text.push(characters.next()?.1),
            (_, '|') => return None,
            (offset, '"')
                if matches!(
                    rest[offset + 2..].trim_start().chars().next(),
                    None | Some('|')
                ) =>
            {
                return Some((text, offset + 2));
            }
            (_, other) => text.push(other),
        }
    }
}

pub fn split(line: &str) -> Vec<Field<'_>> {
    let mut fields: Vec<Field<'_>> = Vec::new();
    let mut rest = line;
    loop {
        rest = rest.trim_start();
        let start = line.len() - rest.len();
        let in_quotes = quoted(rest);
        let length = in_quotes.as_ref().map_or(0, |(_, length)| *length);
        let end = rest[length..]
            .find('|')
            .map_or(rest.len(), |offset| length + offset);
        fields.push(match in_quotes {
            Some((text, _)) => Field {
                start: start + 1,
                text: text.into(),
            },
            None => Field {
                start,
                text: rest[..end].trim_end().into(),
            },
        });
        match rest.get(end + 1..) {
            Some(after) => rest = after,
            None => return fields,
        }
    }
}
