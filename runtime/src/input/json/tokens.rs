//! JSON's tokens. They are scanned here because findings need their positions, and because the
//! window is refilled as the scan goes.

use crate::input::stop::Stop;
use crate::input::tape::{Span, Tape};
use crate::input::window::Feed;
use crate::value::text::skip_space;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    String,
    Number,
    Boolean,
    Null,
}

#[derive(Clone, Copy)]
pub struct Key {
    pub at: usize,
    pub name: Span,
    /// Whether the key is known to have no prefix and to declare none.
    pub is_plain: bool,
    /// The index of the key's meaning in the model, once that has been looked up.
    pub meaning: Option<u8>,
}

impl Key {
    /// A key of which only the position and the name are known.
    #[inline]
    pub fn new(at: usize, name: Span) -> Self {
        Self {
            at,
            name,
            is_plain: false,
            meaning: None,
        }
    }
}

/// Where the scan stands.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    pub position: usize,
    pub depth: usize,
    /// A value has just ended, so a comma or a closing bracket comes next.
    pub follows_value: bool,
}

pub struct Tokens<'a, 'input> {
    pub tape: &'a mut Tape,
    pub feed: &'a mut Feed<'input>,
    pub cursor: Cursor,
}

impl Tokens<'_, '_> {
    /// The first byte of the next token; `None` at the end of the input.
    #[inline]
    pub fn try_peek(&mut self) -> Result<Option<u8>, Stop> {
        loop {
            let bytes = self.tape.source.as_bytes();
            self.cursor.position = skip_space(bytes, self.cursor.position);
            if let Some(byte) = bytes.get(self.cursor.position) {
                return Ok(Some(*byte));
            } else if !self
                .feed
                .more(&mut self.tape.source, self.cursor.position)?
            {
                return Ok(None);
            }
        }
    }

    #[inline(always)]
    pub fn peek(&mut self) -> Result<u8, Stop> {
        match self.tape.source.as_bytes().get(self.cursor.position) {
            Some(byte) if *byte > b' ' => Ok(*byte),
            _ => self.try_peek()?.ok_or_else(|| self.cut_short()),
        }
    }

    #[cold]
    fn cut_short(&self) -> Stop {
        Stop::malformed(
            self.tape.source.trim_end().len(),
            "the JSON ends before it is complete",
        )
        .with_hint("it may have been cut short")
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Stop {
        let stop = Stop::malformed(self.cursor.position, format!("expected {what} here"));
        let (before, rest) = self
            .tape
            .source
            .as_bytes()
            .split_at(self.cursor.position.min(self.tape.source.len()));
        let hint = match rest {
            [b'}' | b']', ..] if before.trim_ascii_end().ends_with(b",") => {
                "JSON has no comma after the last member"
            }
            [b'N', b'a', b'N', ..] | [b'I', b'n', b'f', ..] | [b'-', b'I', b'n', b'f', ..] => {
                "JSON has only finite numbers: write \"NaN\", \"INF\" or \"-INF\", in quotes"
            }
            [b'/', b'/' | b'*', ..] => "JSON has no comments",
            _ => return stop,
        };
        stop.with_hint(hint)
    }

    /// Takes the `[` or `{` that `peek` has seen.
    #[inline]
    pub fn open(&mut self) -> Result<(), Stop> {
        if self.cursor.depth >= self.feed.window.limits.depth {
            return Err(Stop::too_deep(
                self.cursor.position,
                self.feed.window.limits.depth,
            ));
        }
        self.cursor = Cursor {
            position: self.cursor.position + 1,
            depth: self.cursor.depth + 1,
            follows_value: false,
        };
        Ok(())
    }

    /// Moves to the next member. Returns false after moving past the `closing` bracket instead.
    #[inline(always)]
    pub fn advance(&mut self, closing: u8) -> Result<bool, Stop> {
        let byte = self.peek()?;
        if byte == closing {
            self.cursor = Cursor {
                position: self.cursor.position + 1,
                depth: self.cursor.depth - 1,
                follows_value: true,
            };
            return Ok(false);
        } else if self.cursor.follows_value {
            if byte != b',' {
                return Err(self.expected(&format!("`,` or `{}`", char::from(closing))));
            }
            self.cursor.position += 1;
            self.cursor.follows_value = false;
        }
        Ok(true)
    }

    /// The next key of the open object.
    #[inline]
    pub fn key(&mut self) -> Result<Option<Key>, Stop> {
        if !self.advance(b'}')? {
            return Ok(None);
        } else if self.peek()? != b'"' {
            return Err(self.expected("a key in double quotes"));
        }
        let key = Key::new(self.cursor.position, self.string()?);
        if self.peek()? != b':' {
            return Err(self.expected("`:`"));
        }
        self.cursor.position += 1;
        Ok(Some(key))
    }

    #[inline]
    pub fn scalar(&mut self) -> Result<(Scalar, Span), Stop> {
        let token = if self.peek()? == b'"' {
            (Scalar::String, self.string()?)
        } else {
            self.word()?
        };
        self.cursor.follows_value = true;
        Ok(token)
    }

    pub fn skip_value(&mut self) -> Result<(), Stop> {
        match self.peek()? {
            b'{' => {
                self.open()?;
                while self.key()?.is_some() {
                    self.skip_value()?;
                }
            }
            b'[' => {
                self.open()?;
                while self.advance(b']')? {
                    self.skip_value()?;
                }
            }
            _ => {
                self.scalar()?;
            }
        }
        Ok(())
    }

    /// The position of the first byte from `position` on for which `ends` is true.
    #[inline]
    fn run(&mut self, mut position: usize, ends: impl Fn(u8) -> bool) -> Result<usize, Stop> {
        loop {
            let rest = &self.tape.source.as_bytes()[position..];
            if let Some(length) = rest.iter().position(|byte| ends(*byte)) {
                return Ok(position + length);
            }
            position = self.tape.source.len();
            if !self.feed.more(&mut self.tape.source, position)? {
                return Err(self.cut_short());
            }
        }
    }

    #[inline]
    fn word(&mut self) -> Result<(Scalar, Span), Stop> {
        let start = self.cursor.position;
        let end = self.run(start, |byte| {
            byte <= b' ' || matches!(byte, b',' | b'}' | b']')
        })?;
        let kind = match &self.tape.source.as_bytes()[start..end] {
            word if is_json_number(word) => Scalar::Number,
            b"true" | b"false" => Scalar::Boolean,
            b"null" => Scalar::Null,
            _ => return Err(self.expected("a JSON value")),
        };
        self.cursor.position = end;
        Ok((kind, Span::new(start, end)))
    }

    #[inline]
    fn string(&mut self) -> Result<Span, Stop> {
        let start = self.cursor.position + 1;
        let end = self.run(start, ends_plain_string)?;
        if self.tape.source.as_bytes()[end] != b'"' {
            return self.escaped_string(start);
        }
        self.cursor.position = end + 1;
        Ok(Span::new(start, end))
    }

    fn escaped_string(&mut self, mut position: usize) -> Result<Span, Stop> {
        let from = self.tape.nodes.decoded.len();
        loop {
            let end = self.run(position, ends_plain_string)?;
            self.tape
                .nodes
                .decoded
                .push_str(&self.tape.source[position..end]);
            match self.tape.source.as_bytes()[end] {
                b'"' => {
                    self.cursor.position = end + 1;
                    return Ok(self.tape.nodes.decoded_since(from));
                }
                b'\\' => {}
                _ => {
                    return Err(Stop::malformed(end, "a string has a raw tab or line break")
                        .with_hint("close the string, or write `\\n`"));
                }
            }
            // The longest escape is a surrogate pair.
            while self.tape.source.len() < end + 12 && self.feed.more(&mut self.tape.source, end)? {
            }
            let (c, length) = unescape(&self.tape.source[end..])
                .ok_or_else(|| Stop::malformed(end, "this escape is not valid JSON"))?;
            self.tape.nodes.decoded.push(c);
            position = end + length;
        }
    }
}

#[inline]
fn ends_plain_string(byte: u8) -> bool {
    byte == b'"' || byte == b'\\' || byte < b' '
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn unescape(text: &str) -> Option<(char, usize)> {
    let unit = |at: usize| {
        let digits = text
            .get(at..at + 6)?
            .strip_prefix("\\u")
            .filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let simple = match text.as_bytes().get(1)? {
        byte @ (b'"' | b'\\' | b'/') => char::from(*byte),
        b'b' => '\x08',
        b'f' => '\x0c',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        _ => {
            let c = char::decode_utf16([unit(0)?].into_iter().chain(unit(6)))
                .next()?
                .ok()?;
            return Some((c, 6 * c.len_utf16()));
        }
    };
    Some((simple, 2))
}

#[inline]
pub fn is_json_number(word: &[u8]) -> bool {
    fn after_digits(bytes: &[u8]) -> Option<&[u8]> {
        let count = bytes
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        (count > 0).then(|| &bytes[count..])
    }
    fn after_number(word: &[u8]) -> Option<&[u8]> {
        let mut rest = match word.strip_prefix(b"-").unwrap_or(word) {
            [b'0', rest @ ..] => rest,
            whole => after_digits(whole)?,
        };
        if let [b'.', fraction @ ..] = rest {
            rest = after_digits(fraction)?;
        }
        match rest {
            [b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..] => {
                after_digits(exponent)
            }
            _ => Some(rest),
        }
    }
    after_number(word).is_some_and(<[u8]>::is_empty)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_those_of_jsons_grammar() {
        for word in ["0", "-0.5", "10E+2", "1e-07"] {
            assert!(is_json_number(word.as_bytes()), "{word}");
        }
        for word in ["", "-", "01", "+1", "1.", ".5", "1e", "1e+", "1.2.3", "NaN"] {
            assert!(!is_json_number(word.as_bytes()), "{word}");
        }
    }

    #[test]
    fn a_surrogate_is_an_escape_only_in_its_pair() {
        assert_eq!(unescape(r"\ud834\udd1e."), Some(('𝄞', 12)));
        assert_eq!(unescape(r"\u00e9\u00e9"), Some(('é', 6)));
        assert_eq!(unescape(r"\/"), Some(('/', 2)));
        for text in [r"\ud834", r"\udd1e\ud834", r"\u+123", r"\x41", r"\"] {
            assert_eq!(unescape(text), None, "{text}");
        }
    }
}
