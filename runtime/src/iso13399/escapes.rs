//! Decodes the escapes in a string of Part 21.

use encoding_rs::Encoding;

/// Decodes the text between the apostrophes of a string. A backslash that starts no escape stands for itself, as it
/// does in the Windows paths of some files. The error says what is wrong with an escape.
pub fn decode(raw: &str) -> Result<String, &'static str> {
    // A line break is no part of a string, and may stand even inside an escape.
    let plain = raw.replace(['\r', '\n'], "").replace("''", "'");
    if !plain.contains('\\') {
        return Ok(plain);
    }
    let mut text = String::new();
    // The part of ISO 8859 that `\S\` takes its characters from.
    let mut page: u8 = 1;
    let mut rest = plain.as_str();
    while let Some((before, escape)) = rest.split_once('\\') {
        text += before;
        rest = match escape.as_bytes() {
            [b'\\', ..] => pushed(&mut text, '\\', &escape[1..]),
            [b'X', b'\\', ..] => {
                let code = escape
                    .get(2..4)
                    .and_then(hexadecimal)
                    .ok_or(r"`\X\` needs two hexadecimal digits")?;
                pushed(&mut text, char::from(code as u8), &escape[4..])
            }
            [b'X', width @ (b'2' | b'4'), b'\\', ..] => {
                let (digits, after) = escape[3..]
                    .split_once(r"\X0\")
                    .ok_or(r"`\X2\` and `\X4\` need an `\X0\` after their digits")?;
                text += &wide_characters(digits, *width == b'2')
                    .ok_or(r"the digits before `\X0\` are no characters of Unicode")?;
                after
            }
            [b'S', b'\\', lower @ b' '..=b'~', ..] => {
                pushed(&mut text, upper_half(*lower, page), &escape[3..])
            }
            [b'P', letter @ b'A'..=b'I', b'\\', ..] => {
                page = letter - b'A' + 1;
                &escape[3..]
            }
            // These two tell a printer where to break a line or a page.
            [b'N' | b'F', b'\\', ..] => &escape[2..],
            _ => pushed(&mut text, '\\', escape),
        };
    }
    Ok(text + rest)
}

fn pushed<'a>(text: &mut String, character: char, rest: &'a str) -> &'a str {
    text.push(character);
    rest
}

fn hexadecimal(digits: &str) -> Option<u32> {
    digits
        .chars()
        .try_fold(0, |sum, digit| Some(sum * 16 + digit.to_digit(16)?))
}

/// Decodes a run of 16-bit code units, or of 32-bit code points.
fn wide_characters(digits: &str, is_16_bit: bool) -> Option<String> {
    let width = if is_16_bit { 4 } else { 8 };
    let codes = (0..digits.len())
        .step_by(width)
        .map(|start| hexadecimal(digits.get(start..start + width)?));
    if is_16_bit {
        String::from_utf16(
            &codes
                .map(|code| Some(code? as u16))
                .collect::<Option<Vec<u16>>>()?,
        )
        .ok()
    } else {
        codes.map(|code| char::from_u32(code?)).collect()
    }
}

/// Returns the character of a part of ISO 8859 that is 128 places after `lower`.
fn upper_half(lower: u8, page: u8) -> char {
    let bytes = [lower + 128];
    let decoded = Encoding::for_label(format!("iso-8859-{page}").as_bytes())
        .map(|encoding| encoding.decode_without_bom_handling(&bytes).0);
    decoded
        .and_then(|text| text.chars().next())
        .unwrap_or(char::REPLACEMENT_CHARACTER)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_escape_is_decoded() {
        for (raw, expected) in [
            (r"it''s \\ \X\AE", r"it's \ ®"),
            (r"\X2\0142D83DDD27\X0\ \X4\0001F527\X0\", "ł🔧 🔧"),
            (r"\S\D \PE\\S\*\S\''", "Ä ЊЇ"),
            ("a\\N\\b\\X2\\01\r\n42\\X0\\", "abł"),
            (r"C:\tools\", r"C:\tools\"),
        ] {
            assert_eq!(decode(raw).as_deref(), Ok(expected));
        }
        for faulty in [
            r"\X\A",
            r"\X\é1",
            r"\X2\014\X0\",
            r"\X2\0142",
            r"\X2\D83D\X0\",
            r"\X4\00110000\X0\",
        ] {
            assert!(decode(faulty).is_err(), "{faulty}");
        }
    }
}
