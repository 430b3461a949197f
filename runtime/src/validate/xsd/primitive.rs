//! The spellings of XML Schema's built-in types, with libxml2's bounds and leniencies.

use std::borrow::Cow;

use crate::schema::xsd::Primitive;
use crate::value::number::{is_integer, parse_bool, parse_short_decimal, parse_short_unsigned};
use crate::value::text::{is_local_name, is_name, is_name_token, is_space_char, split_list};
use crate::value::timestamp::Timestamp;
use crate::value::uri::is_uri;

/// libxml2 holds a decimal in three groups of eight digits.
const MOST_DIGITS: usize = 24;

impl Primitive {
    pub(super) fn normalize(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::String => Cow::Borrowed(text),
            _ if text.bytes().all(|byte| byte > b' ') => Cow::Borrowed(text),
            Self::NormalizedString => Cow::Owned(text.replace(['\t', '\n', '\r'], " ")),
            _ => Cow::Owned(split_list(text, ' ').collect::<Vec<&str>>().join(" ")),
        }
    }

    /// Checks a text against the type. The error says what the text should have been.
    pub(super) fn check(self, written: &str) -> Result<(), &'static str> {
        match self {
            Self::String | Self::NormalizedString | Self::Token => Ok(()),
            Self::Float | Self::Decimal if parse_short_decimal(written.as_bytes()).is_some() => {
                Ok(())
            }
            Self::Integer if parse_short_unsigned(written.as_bytes()).is_some() => Ok(()),
            Self::DateTime if Timestamp::parse(written).is_some() => Ok(()),
            _ => self.check_any_spelling(written),
        }
    }

    fn check_any_spelling(self, written: &str) -> Result<(), &'static str> {
        let text = &*self.normalize(written);
        let is_padded_before = written.starts_with(is_space_char);
        let is_padded_after = written.ends_with(is_space_char);
        let has_zone = || {
            text.ends_with('Z')
                || text
                    .rsplit(['+', '-'])
                    .next()
                    .is_some_and(|zone| zone.len() == 5 && zone.contains(':'))
        };
        // XML Schema allows white space around these values, and libxml2 does not.
        match self {
            Self::DateTime | Self::Date | Self::Time
                if is_padded_before || (is_padded_after && !has_zone()) =>
            {
                return Err("a time with no space around it");
            }
            Self::Float if is_padded_after && matches!(text, "INF" | "-INF" | "NaN") => {
                return Err("a number");
            }
            _ => {}
        }
        let (is_valid, expected) = match self {
            Self::String | Self::NormalizedString | Self::Token => return Ok(()),
            Self::NameToken => (is_name_token(text), "only letters, digits and `.-_:`"),
            Self::Name => (is_name(text), "an XML name"),
            Self::LocalName | Self::Id => (
                is_local_name(text),
                "a letter or `_`, then only letters, digits and `.-_`",
            ),
            Self::Boolean => (parse_bool(text).is_some(), "`true` or `false`"),
            Self::Integer => (
                is_integer(text) && digits(text).0 <= MOST_DIGITS,
                "an integer",
            ),
            Self::Decimal => (
                is_decimal(text) && digits(text).0 <= MOST_DIGITS,
                "a decimal number",
            ),
            Self::Float => (is_float(text), "a number"),
            Self::DateTime => (
                is_date_time(text),
                "a timestamp such as 2026-03-01T08:00:00Z",
            ),
            Self::Date => (
                text.split_at_checked(10).is_some_and(|(day, zone)| {
                    is_date_time(&format!("{day}T00:00:00{zone}")) && !zone.starts_with('.')
                }),
                "a date such as 2026-03-01",
            ),
            Self::Time => (
                is_date_time(&format!("2000-01-01T{text}")),
                "a time such as 08:00:00",
            ),
            Self::AnyUri => (is_uri(text), "a URI"),
        };
        if is_valid { Ok(()) } else { Err(expected) }
    }
}

/// The number of significant digits of a decimal: in all, and after the point.
pub(super) fn digits(text: &str) -> (usize, usize) {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let fraction = fraction.trim_end_matches('0').len();
    (
        whole.trim_start_matches(['+', '-', '0']).len() + fraction,
        fraction,
    )
}

fn is_decimal(text: &str) -> bool {
    is_integer(&text.replacen('.', "", 1)) && !text.starts_with(".+") && !text.starts_with(".-")
}

fn is_float(text: &str) -> bool {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, ""));
    // libxml2 lets the exponent's digits be missing.
    matches!(text, "INF" | "-INF" | "NaN")
        || (is_decimal(mantissa) && (matches!(exponent, "" | "+" | "-") || is_integer(exponent)))
}

/// Whether the text is an `xs:dateTime`. Unlike a `Timestamp`, that may have a year that is
/// negative or has more than four digits.
fn is_date_time(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (year, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
    let is_spelt_right = year.len() == 4 || (year.len() > 4 && !year.starts_with('0'));
    // The calendar repeats every 400 years.
    year.parse::<i64>().is_ok_and(|number| {
        is_spelt_right
            && number != 0
            && Timestamp::parse(&format!("{}{rest}", 2000 + number % 400)).is_some()
    })
}
