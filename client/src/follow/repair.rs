//! Repairs a reply into which an agent has copied a machine's text without escaping it.
//!
//! One such message would otherwise block all observations after it, for as long as it is in the
//! agent's buffer.

/// The greatest length of an entity or a character reference, as in `&#x10FFFF;`.
const LONGEST_REFERENCE: usize = 12;

fn is_allowed(character: char) -> bool {
    !matches!(character, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}')
}

/// Returns the repaired document. Each byte that is not UTF-8 is read as Latin-1, and each
/// forbidden character is replaced by U+FFFD. In XML, each stray `&` and `<` is escaped.
pub fn repaired(bytes: &[u8]) -> Vec<u8> {
    // A byte-order mark overrules a declaration of another encoding.
    let mut text = String::from('\u{feff}');
    for chunk in bytes
        .strip_prefix(text.as_bytes())
        .unwrap_or(bytes)
        .utf8_chunks()
    {
        let valid = chunk.valid().chars();
        text.extend(valid.map(|character| {
            if is_allowed(character) {
                character
            } else {
                char::REPLACEMENT_CHARACTER
            }
        }));
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    let is_xml = text
        .trim_start_matches('\u{feff}')
        .trim_start()
        .starts_with('<');
    if is_xml {
        with_escapes(&text).into_bytes()
    } else {
        text.into_bytes()
    }
}

fn with_escapes(xml: &str) -> String {
    let mut escaped = String::with_capacity(xml.len());
    let mut rest = xml;
    while let Some(start) = rest.find(['&', '<']) {
        escaped.push_str(&rest[..start]);
        rest = &rest[start..];
        let (replacement, length) = if rest.starts_with('&') {
            at_ampersand(rest)
        } else {
            at_bracket(rest)
        };
        escaped.push_str(replacement);
        rest = &rest[length..];
    }
    escaped + rest
}

/// Handles a text that begins with `&`. Returns what to write, and how many bytes that replaces.
fn at_ampersand(text: &str) -> (&str, usize) {
    let end = text
        .bytes()
        .take(LONGEST_REFERENCE)
        .position(|byte| byte == b';');
    let Some(end) = end else {
        return ("&amp;", 1);
    };
    let name = &text[1..end];
    let code = match name.strip_prefix("#x") {
        Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16).ok(),
        None => name
            .strip_prefix('#')
            .and_then(|decimal| decimal.parse().ok()),
    };
    match code {
        Some(code) if char::from_u32(code).is_some_and(is_allowed) => ("&", 1),
        Some(_) => ("\u{fffd}", end + 1),
        None if ["amp", "lt", "gt", "quot", "apos"].contains(&name) => ("&", 1),
        None => ("&amp;", 1),
    }
}

/// Handles a text that begins with `<`. Returns what to write, and how many bytes that replaces.
fn at_bracket(text: &str) -> (&str, usize) {
    for (opening, closing) in [("<![CDATA[", "]]>"), ("<!--", "-->")] {
        if text.starts_with(opening) {
            let length = text
                .find(closing)
                .map_or(text.len(), |end| end + closing.len());
            return (&text[..length], length);
        }
    }
    let after = &text[1..];
    let starts_markup =
        after.starts_with(|first: char| first.is_alphabetic() || "_/?!".contains(first));
    let is_closed = after.bytes().find(|byte| b"<>".contains(byte)) == Some(b'>');
    (
        if starts_markup && is_closed {
            "<"
        } else {
            "&lt;"
        },
        1,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_wrong_is_changed() {
        let cases: [(&[u8], &str); 7] = [
            (
                b"<a>\x1b \xe4 \xc3\xbc</a>",
                "<a>\u{fffd} \u{e4} \u{fc}</a>",
            ),
            (b"<a>&#x1b;&#27;&#65;</a>", "<a>\u{fffd}\u{fffd}&#65;</a>"),
            (b"<a>R&D; &amp; & x</a>", "<a>R&amp;D; &amp; &amp; x</a>"),
            (b"<a>x<y, 1 < 2</a>", "<a>x&lt;y, 1 &lt; 2</a>"),
            (b"<a><![CDATA[a & <]]></a>", "<a><![CDATA[a & <]]></a>"),
            (b"\xef\xbb\xbf<a/>", "<a/>"),
            (b"{\"a\": \"< & \x1b\"}", "{\"a\": \"< & \u{fffd}\"}"),
        ];
        for (bytes, expected) in cases {
            assert_eq!(
                String::from_utf8(repaired(bytes)).unwrap(),
                format!("\u{feff}{expected}")
            );
        }
    }
}
