//! XML's classes of characters, and small operations on text.

use std::borrow::Cow;

#[inline]
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

pub fn is_space_char(c: char) -> bool {
    u8::try_from(c).is_ok_and(is_space)
}

pub fn is_blank(text: &str) -> bool {
    text.bytes().all(is_space)
}

#[inline]
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if *first > b' ' && *last > b' ' => text,
        [only] if *only > b' ' => text,
        _ => trim_slowly(text),
    }
}

#[inline(never)]
fn trim_slowly(text: &str) -> &str {
    text.trim_matches(is_space_char)
}

/// The members of a list. A space as the separator stands for any run of white space.
pub fn split_list(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let splits = move |c: char| c == separator || (separator == ' ' && is_space_char(c));
    text.split(splits)
        .map(trim)
        .filter(|member| !member.is_empty())
}

/// Whether `found` is `name` in another case, with separators, or with one typing error. A short
/// name must have no error.
pub fn resembles(found: &str, name: &str) -> bool {
    let folded = |text: &str| text.to_ascii_lowercase().replace(['_', '-', '.'], "");
    let slips = usize::from(name.len() >= 5);
    found.len() <= 2 * name.len() && strsim::osa_distance(&folded(found), &folded(name)) <= slips
}

/// Whether XML 1.0 allows the character anywhere in a document.
pub fn is_xml_char(c: char) -> bool {
    !matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

fn is_name_start(c: char) -> bool {
    matches!(c, ':' | '_' | 'A'..='Z' | 'a'..='z'
        | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}'
        | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}'..='\u{200d}'
        | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}'
        | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}' | '\u{10000}'..='\u{effff}')
}

fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '-' | '.' | '0'..='9')
        || matches!(c, '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
}

pub fn is_name_token(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_name_char)
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && is_name_token(text)
}

/// Whether `text` is an XML name without a colon.
pub fn is_local_name(text: &str) -> bool {
    is_name(text) && !text.contains(':')
}

pub fn is_qualified_name(text: &str) -> bool {
    match text.split_once(':') {
        Some((prefix, local)) => is_local_name(prefix) && is_local_name(local),
        None => is_name(text),
    }
}

#[inline]
pub fn skip_space(bytes: &[u8], mut position: usize) -> usize {
    while bytes
        .get(position)
        .is_some_and(|byte| *byte <= b' ' && is_space(*byte))
    {
        position += 1;
        // Indentation is passed eight bytes at a time.
        while let Some(word) = bytes[position..]
            .first_chunk::<8>()
            .filter(|word| word[0] == b' ')
        {
            position += ((u64::from_le_bytes(*word) ^ u64::from_le_bytes([b' '; 8]))
                .trailing_zeros()
                / 8) as usize;
        }
    }
    position
}

pub fn normalize_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        Cow::Borrowed(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_qualified_name_has_at_most_one_colon_between_two_names() {
        assert!(["a", "é-1.b", "_:a"].into_iter().all(is_qualified_name));
        assert!(
            !["", "1a", ":a", "a:", "a:b:c", "a:1", "a b"]
                .into_iter()
                .any(is_qualified_name)
        );
    }

    #[test]
    fn space_is_skipped_at_any_length() {
        for length in 0..20 {
            let text = format!("\n{}\t\u{a0}        ", " ".repeat(length));
            assert_eq!(skip_space(text.as_bytes(), 0), length + 2);
        }
    }
}
