//! Splits a line into fields at each `|`, as the reference agent does.

use std::borrow::Cow;

pub struct Field<'a> {
    /// The byte offset in the line at which the field's text begins.
    pub start: usize,
    pub text: Cow<'a, str>,
}

impl Field<'_> {
    pub fn is_quoted(&self) -> bool {
        matches!(self.text, Cow::Owned(_))
    }
}

/// Reads a field that starts with a double quote. `inside` is the rest of the line after that quote. Returns the
/// field's text, and the offset in `inside` of the character that ends it.
///
/// A backslash is an escape only if the quote is closed at the end of the field. So the result is `None` for a
/// field that has a backslash and is not closed: such a field is taken as it stands. Any other field loses its
/// opening quote, and ends at the next quote or `|`.
fn quoted(inside: &str) -> Option<(String, usize)> {
    let mut text = String::new();
    let mut has_escapes = false;
    let mut characters = inside.char_indices();
    let end = loop {
        match characters.next() {
            Some((_, '\\')) => {
                has_escapes = true;
                text.push(characters.next()?.1);
            }
            Some((offset, '"')) => {
                let after = inside[offset + 1..].trim_ascii_start();
                if after.is_empty() || after.starts_with('|') {
                    return Some((text, inside.len() - after.len()));
                }
                break offset;
            }
            Some((offset, '|')) => break offset,
            Some((_, other)) => text.push(other),
            None => break inside.len(),
        }
    };
    (!has_escapes).then_some((text, end))
}

pub fn split(line: &str) -> Vec<Field<'_>> {
    let mut fields: Vec<Field<'_>> = Vec::with_capacity(8);
    let mut rest = line;
    loop {
        rest = rest.trim_ascii_start();
        let start = line.len() - rest.len();
        let end = match rest.strip_prefix('"').and_then(quoted) {
            Some((mut text, end)) => {
                text.truncate(text.trim_ascii_end().len());
                fields.push(Field {
                    start: start + 1,
                    text: text.into(),
                });
                end + 1
            }
            None => {
                let end = rest
                    .bytes()
                    .position(|byte| byte == b'|')
                    .unwrap_or(rest.len());
                fields.push(Field {
                    start,
                    text: rest[..end].trim_ascii_end().into(),
                });
                end
            }
        };
        match rest.get(end + 1..) {
            Some(after) => rest = after,
            None => return fields,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_backslashes_are_read_as_the_agent_reads_them() {
        for (line, expected) in [
            (" a | b ||", &["a", "b", "", ""][..]),
            (r#""a\|b" |"say \"hi\"""#, &["a|b", r#"say "hi""#]),
            (r"a\|b", &[r"a\", "b"]),
            (r#""open|b"#, &["open", "b"]),
            (r#""a\|b"#, &[r#""a\"#, "b"]),
            (r#""a" b|c"#, &["a", "b", "c"]),
        ] {
            let texts: Vec<Cow<'_, str>> =
                split(line).into_iter().map(|field| field.text).collect();
            assert_eq!(texts, expected, "{line}");
        }
    }
}
