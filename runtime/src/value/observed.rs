//! The values that machines report, in the forms that agents write them.

use super::number::{parse_float, parse_json_infinity};
use super::timestamp::Timestamp;

/// What a single value of a type is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueKind {
    /// A text, which may be from a vocabulary.
    Text,
    /// One number.
    Number,
    /// One whole number.
    Integer,
    /// Three numbers.
    Vector,
    /// A date with a time of day.
    Time,
}

impl ValueKind {
    /// Whether the text is a value of this kind.
    #[inline]
    pub(crate) fn admits(self, text: &str) -> bool {
        match self {
            Self::Text => true,
            Self::Number => parse_number(text).is_some(),
            Self::Integer => parse_integer(text).is_some(),
            Self::Vector => parse_vector(text).is_some(),
            Self::Time => text.parse::<Timestamp>().is_ok(),
        }
    }
}

/// Parses a number, also in the spellings that the reference agent has for numbers that are not
/// finite.
pub fn parse_number(text: &str) -> Option<f64> {
    parse_float(text).or_else(|| match text {
        "nan" | "-nan" => Some(f64::NAN),
        "inf" => Some(f64::INFINITY),
        "-inf" => Some(f64::NEG_INFINITY),
        _ => parse_json_infinity(text),
    })
}

/// Three numbers with white space between.
pub fn parse_vector(text: &str) -> Option<[f64; 3]> {
    let mut numbers = text.split_ascii_whitespace().map(parse_number);
    let vector = [numbers.next()??, numbers.next()??, numbers.next()??];
    numbers.next().is_none().then_some(vector)
}

/// Parses an integer. `7.0` is accepted, since some agents keep a count as a real number.
pub fn parse_integer(text: &str) -> Option<i64> {
    let whole = match text.split_once('.') {
        Some((whole, zeros)) if zeros.bytes().all(|digit| digit == b'0') => whole,
        _ => text,
    };
    whole.parse().ok()
}
