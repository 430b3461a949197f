//! The fast path through an object: one tight loop for members with a plain key and a plain value.
//! Anything unusual, faulty or cut off by the window is left to the general path.

use super::keys::OLD_TEXT_KEY;
use super::tokens::{Cursor, Key};
use crate::input::tape::{Kind, Span, Tape};
use crate::value::text::{is_space, skip_space};

/// Why the fast path stopped.
pub enum Pause {
    /// The cursor is past the object's `}`.
    Closed,
    /// The cursor is at the `{` or `[` of this key's value.
    Nested(Key),
}

const ONES: u64 = u64::from_le_bytes([1; 8]);
const TOP_BITS: u64 = ONES << 7;

/// Sets the top bit of the first byte of `word` that is below `bound`; later bytes may be wrong.
#[inline]
fn below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(bound)) & !word & TOP_BITS
}

/// Sets the top bit of the first byte of `word` that equals `byte`; later bytes may be wrong.
#[inline]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

/// The position of the first byte from `position` on that `marks` selects. Tokens are short and
/// vary in length, so a branch for each byte would often be mispredicted. This looks at eight bytes
/// at a time.
#[inline]
fn find(bytes: &[u8], mut position: usize, marks: impl Fn(u64) -> u64) -> Option<usize> {
    loop {
        match marks(u64::from_le_bytes(*bytes.get(position..)?.first_chunk()?)) {
            0 => position += 8,
            marked => return Some(position + marked.trailing_zeros() as usize / 8),
        }
    }
}

/// Returns the position of the first byte from `position` on that is not a digit.
#[inline]
fn skip_digits(bytes: &[u8], position: usize) -> Option<usize> {
    find(bytes, position, |word| {
        (word | word.wrapping_add(ONES * u64::from(0x7f - b'9'))) & TOP_BITS | below(word, b'0')
    })
}

/// Marks the first byte that ends a plain string: a quote, a backslash or a control character.
#[inline]
fn string_ends(word: u64) -> u64 {
    equal(word, b'"') | equal(word, b'\\') | below(word, b' ')
}

/// The end of a number without a sign or an exponent.
#[inline]
fn plain_number(bytes: &[u8], start: usize) -> Option<usize> {
    let mut end = if bytes[start] == b'0' {
        start + 1
    } else {
        skip_digits(bytes, start + 1)?
    };
    if *bytes.get(end)? == b'.' {
        end = skip_digits(bytes, end + 1).filter(|fraction| *fraction > end + 1)?;
    }
    bytes
        .get(end)
        .filter(|byte| matches!(byte, b',' | b'}') || is_space(**byte))
        .and(Some(end))
}

/// The closing quote of a string that starts with no space and has no escape.
#[inline]
fn plain_string(bytes: &[u8], start: usize) -> Option<usize> {
    let end = find(bytes, start, string_ends)?;
    (*bytes.get(end)? == b'"' && end > start && bytes[start] != b' ').then_some(end)
}

/// Puts members of `element` on the tape. Returns `None` if the next member needs the general path.
#[inline]
pub fn plain_members(
    tape: &mut Tape,
    cursor: &mut Cursor,
    element: usize,
    has_xml_value: bool,
) -> Option<Pause> {
    let bytes = tape.source.as_bytes();
    let nodes = &mut tape.nodes;
    loop {
        let mut at = skip_space(bytes, cursor.position);
        match *bytes.get(at)? {
            b'}' => {
                *cursor = Cursor {
                    position: at + 1,
                    depth: cursor.depth - 1,
                    follows_value: true,
                };
                return Some(Pause::Closed);
            }
            b',' if cursor.follows_value => at = skip_space(bytes, at + 1),
            _ if cursor.follows_value => return None,
            _ => {}
        }
        let name_end = find(bytes, at + 1, |word| string_ends(word) | equal(word, b':'))?;
        if *bytes.get(at)? != b'"'
            || bytes.get(name_end..name_end + 2)? != b"\":"
            || matches!(bytes[at + 1], b'x' | b'@' | b'$')
        {
            return None;
        }
        let name = Span::new(at + 1, name_end);
        let start = skip_space(bytes, name_end + 2);
        let (text, end) = match *bytes.get(start)? {
            b'0'..=b'9' => plain_number(bytes, start).map(|end| (Span::new(start, end), end))?,
            b'"' => {
                plain_string(bytes, start + 1).map(|end| (Span::new(start + 1, end), end + 1))?
            }
            b'{' | b'[' => {
                cursor.position = start;
                cursor.follows_value = false;
                return Some(Pause::Nested(Key {
                    at,
                    name,
                    is_plain: true,
                    meaning: None,
                }));
            }
            _ => return None,
        };
        if &bytes[at + 1..name_end] == b"value" {
            let node =
                Some(&mut nodes.list[element]).filter(|node| !node.has_text && !has_xml_value)?;
            node.text = text;
            node.has_text = true;
            node.is_json_number = bytes[start] != b'"';
        } else if &bytes[at + 1..name_end] == OLD_TEXT_KEY.as_bytes() {
            return None;
        } else if bytes[at + 1].is_ascii_lowercase() {
            nodes.push(Kind::Attribute, at, name, text, element as u32);
        } else {
            let leaf = nodes.push(Kind::Element, at, name, text, element as u32);
            nodes.list[leaf].has_text = true;
            nodes.close(leaf);
        }
        cursor.position = end;
        cursor.follows_value = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eight_bytes_at_a_time_find_what_one_at_a_time_would() {
        for byte in 0..=u8::MAX {
            for offset in 0..12 {
                let mut bytes = [b'7'; 32];
                bytes[offset] = byte;
                bytes[16] = b'"';
                let end = |is_end: bool| Some(if is_end { offset } else { 16 });
                assert_eq!(skip_digits(&bytes, 0), end(!byte.is_ascii_digit()));
                assert_eq!(
                    find(&bytes, 0, string_ends),
                    end(byte < b' ' || b"\"\\".contains(&byte))
                );
            }
        }
    }

    #[test]
    fn an_unusual_number_is_left_for_the_general_way() {
        let end = |number: &str| plain_number(format!("{number},        ").as_bytes(), 0);
        assert_eq!(
            ["12.50", "0", "012", "1.", "1e3"].map(end),
            [Some(5), Some(1), None, None, None]
        );
    }
}
