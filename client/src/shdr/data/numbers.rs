//! Reads numbers as the reference agent does, which takes the number at the start of a text and ignores the rest.

use mtconnect_runtime::support::parse_number;

/// The agent writes a number with this many significant digits.
const DIGITS: usize = 15;

/// Returns the number at the start of a text, and the text after it.
pub fn leading_number(text: &str) -> Option<(f64, &str)> {
    if let Some(number) = parse_number(text).or_else(|| text.parse().ok()) {
        return Some((
            if text.len() > DIGITS {
                rounded(number)
            } else {
                number
            },
            "",
        ));
    }
    let bytes = text.as_bytes();
    let after_sign =
        |start: usize| start + usize::from(matches!(bytes.get(start), Some(b'+' | b'-')));
    let after_digits = |start: usize| {
        start
            + bytes[start..]
                .iter()
                .take_while(|byte| byte.is_ascii_digit())
                .count()
    };
    let mut end = after_digits(after_sign(0));
    if bytes.get(end) == Some(&b'.') {
        end = after_digits(end + 1);
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        let exponent = after_sign(end + 1);
        if after_digits(exponent) > exponent {
            end = after_digits(exponent);
        }
    }
    Some((rounded(text[..end].parse().ok()?), &text[end..]))
}

/// Returns the whole number at the start of a text, and the text after it.
pub fn leading_integer(text: &str) -> Option<(i64, &str)> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let rest = unsigned.trim_start_matches(|next: char| next.is_ascii_digit());
    Some((text[..text.len() - rest.len()].parse().ok()?, rest))
}

/// Rounds a number as the agent does when it writes it. So three inches are 76.2 mm, and not 76.19999999999999.
pub fn rounded(number: f64) -> f64 {
    // Most results have few decimals, and they are spared the slow way through a text.
    let short = (number * 1e6).round() / 1e6;
    if number.abs() < 1e9 && (short - number).abs() <= number.abs() * 4e-16 {
        return short;
    }
    format!("{number:.*e}", DIGITS - 1)
        .parse()
        .unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_ends_where_it_can_no_longer_be_one() {
        for (text, expected) in [
            ("1e3", Some((1000.0, ""))),
            ("12abc", Some((12.0, "abc"))),
            ("-1,5", Some((-1.0, ",5"))),
            ("2.5e-1mm", Some((0.25, "mm"))),
            ("3e+", Some((3.0, "e+"))),
            (".5.5", Some((0.5, ".5"))),
            ("0.1234567890123456789", Some((0.123456789012346, ""))),
            ("-", None),
            ("", None),
        ] {
            assert_eq!(leading_number(text), expected, "{text}");
        }
    }
}
