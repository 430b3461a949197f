//! The XML declaration and the document type. quick-xml finds where they end and checks nothing
//! inside, so their grammar is here.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::input::stop::Stop;
use crate::value::finding::id;
use crate::value::text::is_space_char;

/// The pieces that the patterns below are made of. A piece may use the pieces that follow it.
const PIECES: [(&str, &str); 6] = [
    ("EXTERNAL", r"(?:SYSTEM~+QUOTED|PUBLIC~+IDENTIFIER~+QUOTED)"),
    (
        "IDENTIFIER",
        r#"(?:"[-\w \r\n'()+,./:=?;!*#@$%]*"|'[-\w \r\n()+,./:=?;!*#@$%]*')"#,
    ),
    ("QUOTED", r#"(?:"[^"]*"|'[^']*')"#),
    (
        "NAME",
        r"[:A-Z_a-z\u{c0}-\u{effff}][-.:\w\u{b7}\u{c0}-\u{effff}]*",
    ),
    ("WORD", r"[-.:\w\u{b7}\u{c0}-\u{effff}]+"),
    ("~", r"[ \t\r\n]"),
];

/// Compiles a pattern that matches at the start of a text.
fn pattern(source: &str) -> Regex {
    let expanded = PIECES
        .iter()
        .fold(source.to_owned(), |text, (name, piece)| {
            text.replace(name, piece)
        });
    Regex::new(&format!("^(?:{expanded})")).expect("the patterns of this module are valid")
}

static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
    let setting = |name: &str, value: &str| format!(r#"(?:~+{name}~*=~*(?:"{value}"|'{value}'))"#);
    let version = setting("version", r"1\.[0-9]+");
    let encoding = setting("encoding", r"[A-Za-z][-.\w]*");
    let standalone = setting("standalone", "(?:yes|no)");
    pattern(&format!(r"<\?xml{version}{encoding}?{standalone}?~*\?>"))
});
static DOCTYPE_HEAD: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"<!DOCTYPE~+NAME(?:~+EXTERNAL)?~*"));
static COMMENT: LazyLock<Regex> = LazyLock::new(|| pattern(r"<!--(?:-?[^-])*-->"));
static INSTRUCTION: LazyLock<Regex> = LazyLock::new(|| pattern(r"<\?(NAME)(?:~(?s:.)*?)?\?>"));
static NOTATION: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"<!NOTATION~+NAME~+(?:EXTERNAL|PUBLIC~+IDENTIFIER)~*>"));
static ELEMENT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"<!ELEMENT~+NAME~+(?:EMPTY|ANY|\(~*#PCDATA(?:(?:~*\|~*NAME)*~*\)\*|~*\))|(\([^>]*))~*>",
    )
});
static PARTICLE: LazyLock<Regex> = LazyLock::new(|| pattern("NAME"));
static ATTRIBUTE_LIST: LazyLock<Regex> = LazyLock::new(|| {
    let kind =
        r"CDATA|ID(?:REFS?)?|ENTITY|ENTITIES|NMTOKENS?|(?:NOTATION~+)?\(~*WORD(?:~*\|~*WORD)*~*\)";
    pattern(&format!(
        r"<!ATTLIST~+NAME(?:~+NAME~+(?:{kind})~+(?:#REQUIRED|#IMPLIED|(?:#FIXED~+)?QUOTED))*~*>"
    ))
});

/// Checks the XML declaration `text`, which starts at the offset `at`.
pub fn check_declaration(text: &str, at: usize) -> Result<(), Stop> {
    // Compiling the pattern would take longer than reading a small document does.
    let is_usual = matches!(
        text.strip_prefix(r#"<?xml version="1.0""#),
        Some("?>" | r#" encoding="UTF-8"?>"# | r#" encoding="utf-8"?>"#)
    );
    if is_usual || DECLARATION.is_match(text) {
        return Ok(());
    }
    Err(Stop::malformed(at, "the XML declaration is faulty")
        .with_hint(r#"write it like <?xml version="1.0" encoding="UTF-8" standalone="yes"?>, in that order"#))
}

/// Checks the document type `text`, which starts at the offset `at`. One that would change the
/// content is refused.
pub fn check_document_type(text: &str, at: usize) -> Result<(), Stop> {
    let offset = |rest: &str| at + text.len() - rest.len();
    let faulty =
        |rest: &str| Stop::malformed(offset(rest), "the document type declaration is faulty here");
    let mut rest = &text[DOCTYPE_HEAD.find(text).ok_or_else(|| faulty(text))?.end()..];
    if let Some(subset) = rest.strip_prefix('[') {
        rest = subset.trim_start_matches(is_space_char);
        while !rest.starts_with(']') {
            let length = markup_length(rest, offset(rest))?.ok_or_else(|| faulty(rest))?;
            rest = rest[length..].trim_start_matches(is_space_char);
        }
        rest = rest[1..].trim_start_matches(is_space_char);
    }
    if rest == ">" {
        Ok(())
    } else {
        Err(faulty(rest))
    }
}

/// The length of the piece of an internal subset that `text` starts with; `None` if it is faulty.
fn markup_length(text: &str, at: usize) -> Result<Option<usize>, Stop> {
    if text.starts_with("<!ENTITY") || text.starts_with('%') {
        return Err(Stop::new(
            id::LIMIT_EXCEEDED,
            at,
            "the document declares DTD entities, which are never expanded",
        ));
    }
    if let Some(list) = ATTRIBUTE_LIST.find(text) {
        if list.as_str().contains(['"', '\'']) {
            let message = "the document's DTD gives an attribute a default, which is never applied";
            return Err(Stop::new(id::LIMIT_EXCEEDED, at, message)
                .with_hint("write the attribute on its elements"));
        }
        return Ok(Some(list.end()));
    }
    if let Some(element) = ELEMENT.captures(text) {
        let is_sound = element
            .get(1)
            .is_none_or(|model| is_content_model(model.as_str()));
        return Ok(is_sound.then_some(element[0].len()));
    }
    if let Some(instruction) = INSTRUCTION.captures(text) {
        return Ok((!instruction[1].eq_ignore_ascii_case("xml")).then_some(instruction[0].len()));
    }
    Ok(COMMENT
        .find(text)
        .or_else(|| NOTATION.find(text))
        .map(|found| found.end()))
}

/// Whether `text`, which starts with a bracket, is a content model such as `(a, (b | c)+)`. A
/// regular expression cannot match nested brackets.
fn is_content_model(mut text: &str) -> bool {
    // For each open bracket, its separator once it has had one.
    let mut open: Vec<Option<char>> = Vec::new();
    loop {
        text = text.trim_start_matches(is_space_char);
        if let Some(inside) = text.strip_prefix('(') {
            open.push(None);
            text = inside;
            continue;
        }
        let Some(name) = PARTICLE.find(text) else {
            return false;
        };
        text = after_occurrence(&text[name.end()..]);
        while let Some(after) = text.strip_prefix(')') {
            text = after_occurrence(after);
            open.pop();
            if open.is_empty() {
                return text.is_empty();
            }
        }
        match (text.chars().next(), open.last_mut()) {
            (Some(found @ (',' | '|')), Some(separator))
                if separator.is_none_or(|earlier| earlier == found) =>
            {
                *separator = Some(found);
                text = &text[1..];
            }
            _ => return false,
        }
    }
}

/// Skips a `?`, `*` or `+`, and the spaces after it.
fn after_occurrence(text: &str) -> &str {
    text.strip_prefix(['?', '*', '+'])
        .unwrap_or(text)
        .trim_start_matches(is_space_char)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_settings_of_a_declaration_have_one_order() {
        assert!(
            check_declaration(
                "<?xml version = '1.1' encoding='cp932' standalone=\"no\" ?>",
                0
            )
            .is_ok()
        );
        for text in [
            "<?xml encoding='UTF-8' version='1.0'?>",
            "<?xml?>",
            "<?xml version='1.0\"?>",
        ] {
            assert!(check_declaration(text, 0).is_err(), "{text}");
        }
    }

    #[test]
    fn a_content_model_has_matching_brackets_and_one_separator_in_each() {
        assert!(is_content_model("(a, (b | c)+, d?)*"));
        for text in ["(a, b | c)", "((a)", "(a))", "()", "(a,)"] {
            assert!(!is_content_model(text), "{text}");
        }
    }
}
