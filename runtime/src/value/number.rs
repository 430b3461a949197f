//! Numbers and booleans, in XML Schema's spellings.

const POWERS_OF_TEN: [f64; 16] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

/// A number as XML Schema spells it.
#[inline]
pub fn parse_float(text: &str) -> Option<f64> {
    parse_short_decimal(text.as_bytes()).or_else(|| match text {
        "INF" => Some(f64::INFINITY),
        "-INF" => Some(f64::NEG_INFINITY),
        "NaN" => Some(f64::NAN),
        _ => text.parse().ok().filter(|number: &f64| number.is_finite()),
    })
}

/// Parses a decimal of up to 15 characters and a sign.
#[inline]
pub fn parse_short_decimal(bytes: &[u8]) -> Option<f64> {
    match bytes {
        [b'-', rest @ ..] => parse_unsigned_decimal(rest).map(|number| -number),
        _ => parse_unsigned_decimal(bytes),
    }
}

/// Parses a decimal of up to 15 characters that has no sign. Its digits and its power of ten are both exact in an
/// `f64`, so one division rounds correctly.
#[inline(always)]
pub fn parse_unsigned_decimal(bytes: &[u8]) -> Option<f64> {
    if bytes.len() > 15 {
        return None;
    }
    let (whole, rest) = append_digits(0, bytes);
    match rest {
        _ if rest.len() == bytes.len() => None,
        [] => Some(whole as f64),
        [b'.', fraction @ ..] => {
            let (digits, rest) = append_digits(whole, fraction);
            rest.is_empty()
                .then(|| digits as f64 / POWERS_OF_TEN[fraction.len()])
        }
        _ => None,
    }
}

/// Appends the digits at the start of `bytes` to a number. Returns the number, and what follows the digits.
#[inline(always)]
fn append_digits(mut number: i64, mut bytes: &[u8]) -> (i64, &[u8]) {
    while let [digit @ b'0'..=b'9', rest @ ..] = bytes {
        number = number * 10 + i64::from(digit - b'0');
        bytes = rest;
    }
    (number, bytes)
}

/// Parses an unsigned integer of up to 18 digits, which also fits in an `i64`.
#[inline]
pub fn parse_short_unsigned(digits: &[u8]) -> Option<u64> {
    if !(1..=18).contains(&digits.len()) {
        return None;
    }
    let (number, rest) = append_digits(0, digits);
    rest.is_empty().then_some(number.cast_unsigned())
}

/// Parses infinity as the reference agent's JSON spells it.
pub fn parse_json_infinity(text: &str) -> Option<f64> {
    match text {
        "Infinity" => Some(f64::INFINITY),
        "-Infinity" => Some(f64::NEG_INFINITY),
        _ => None,
    }
}

pub fn parse_bool(text: &str) -> Option<bool> {
    match text {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

/// Whether `text` is an integer of any size.
pub fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Appends the shortest text that reads back as `number`.
pub fn write_float(out: &mut String, number: f64) {
    if number.is_finite() {
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format_finite(number);
        out.push_str(text.strip_suffix(".0").unwrap_or(text));
    } else if number.is_nan() {
        out.push_str("NaN");
    } else {
        out.push_str(if number > 0.0 { "INF" } else { "-INF" });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_path_rounds_as_the_standard_library_does() {
        let mut state = 1_u64;
        for _ in 0..50_000 {
            state = state
                .wrapping_mul(6364136223846793005)
                .wrapping_add(1442695040888963407);
            let mut text = (state >> (18 + state % 40)).to_string();
            text.insert(1 + (state >> 8) as usize % text.len(), '.');
            assert_eq!(parse_float(&text), text.parse().ok(), "{text}");
            text.insert(0, '-');
            assert_eq!(parse_float(&text), text.parse().ok(), "{text}");
        }
        assert!(parse_float("-0").unwrap().is_sign_negative());
    }

    #[test]
    fn only_xml_schema_spellings_are_numbers() {
        for text in [
            "", ".", "1,5", "1.2.3", "inf", "nan", "infinity", "1e999", "0x10", "1 2",
        ] {
            assert_eq!(parse_float(text), None, "{text}");
        }
        assert_eq!(parse_float("-.5E1"), Some(-5.0));
    }
}
