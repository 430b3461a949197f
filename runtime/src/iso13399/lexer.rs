//! Splits the text of Part 21 into tokens.

use super::graph::Fault;
use crate::value::finding::quote;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Token<'a> {
    /// A keyword, such as `DATA` or the name of an entity.
    Word(&'a str),
    /// The name of an instance with its `#`.
    Label(&'a str),
    /// The inside of a string, with its escapes.
    String(&'a str),
    /// A number, the inside of a literal such as `.T.`, a binary, a resource or a constant.
    Scalar(&'a str),
    /// One of `( ) , ; = $ * { } :`.
    Sign(u8),
    End,
}

pub struct Lexer<'a> {
    text: &'a str,
    /// The offset of the token that was returned last.
    pub start: usize,
    end: usize,
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-')
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            start: 0,
            end: 0,
        }
    }

    pub fn next(&mut self) -> Result<Token<'a>, Fault> {
        self.skip_space_and_comments()?;
        let rest = &self.text[self.start..];
        let run = |is_inside: fn(u8) -> bool| {
            &rest[..1 + rest
                .bytes()
                .skip(1)
                .take_while(|byte| is_inside(*byte))
                .count()]
        };
        let whole = |text: &'a str, token: fn(&'a str) -> Token<'a>| (token(text), text.len());
        let (token, length) = match rest.as_bytes() {
            [] => (Token::End, 0),
            [
                sign @ (b'(' | b')' | b',' | b';' | b'=' | b'$' | b'*' | b'{' | b'}' | b':'),
                ..,
            ] => (Token::Sign(*sign), 1),
            [b'#', b'0'..=b'9', ..] => whole(run(|byte| byte.is_ascii_digit()), Token::Label),
            [b'#' | b'@', next, ..] if is_in_word(*next) => whole(run(is_in_word), Token::Scalar),
            [b'!' | b'_' | b'A'..=b'Z' | b'a'..=b'z', ..] => whole(run(is_in_word), Token::Word),
            [b'+' | b'-' | b'0'..=b'9', ..] => {
                let number = run(|byte| byte.is_ascii_digit() || b".eE+-".contains(&byte));
                number
                    .parse::<f64>()
                    .map_err(|_| self.fault(format!("{} is no number", quote(number))))?;
                whole(number, Token::Scalar)
            }
            [b'\'', ..] => self.string(rest)?,
            [b'.', ..] => self.enclosed(rest, '.', "literal")?,
            [b'"', ..] => self.enclosed(rest, '"', "binary value")?,
            [b'<', ..] => self.enclosed(rest, '>', "resource")?,
            _ => {
                return Err(self.fault(format!(
                    "{} has no meaning here",
                    quote(&rest.chars().take(1).collect::<String>())
                )));
            }
        };
        self.end = self.start + length;
        Ok(token)
    }

    pub fn fault(&self, message: String) -> Fault {
        Fault::malformed(self.start, message)
    }

    fn skip_space_and_comments(&mut self) -> Result<(), Fault> {
        loop {
            self.start = self.text.len() - self.text[self.end..].trim_ascii_start().len();
            let Some(comment) = self.text[self.start..].strip_prefix("/*") else {
                return Ok(());
            };
            let length = comment
                .find("*/")
                .ok_or_else(|| self.fault("the file ends inside this comment".to_owned()))?;
            self.end = self.start + length + "/**/".len();
        }
    }

    /// Returns the string at the start of `rest`, and its length. Two apostrophes in a row do not end it.
    fn string(&self, rest: &'a str) -> Result<(Token<'a>, usize), Fault> {
        let mut length = 1;
        loop {
            length += 1 + rest[length..]
                .find('\'')
                .ok_or_else(|| self.fault("the file ends inside this string".to_owned()))?;
            if !rest[length..].starts_with('\'') {
                return Ok((Token::String(&rest[1..length - 1]), length));
            }
            length += 1;
        }
    }

    fn enclosed(&self, rest: &'a str, end: char, what: &str) -> Result<(Token<'a>, usize), Fault> {
        let inside = rest[1..]
            .split_once(end)
            .map(|(inside, _)| inside)
            .filter(|inside| !inside.contains(['\'', '\n']) || end == '>');
        let inside =
            inside.ok_or_else(|| self.fault(format!("this {what} lacks its closing `{end}`")))?;
        Ok((Token::Scalar(inside), inside.len() + 2))
    }
}
