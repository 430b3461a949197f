//! Replaces the Unicode classes in an XSD pattern with character ranges, so that the runtime needs
//! no Unicode tables.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// The Unicode blocks that schemas are known to use. `regex-syntax` knows categories, but no
/// blocks.
const BLOCKS: [(&str, char, char); 4] = [
    ("IsBasicLatin", '\0', '\u{7f}'),
    ("IsLatin-1Supplement", '\u{80}', '\u{ff}'),
    ("IsLatinExtended-A", '\u{100}', '\u{17f}'),
    ("IsLatinExtended-B", '\u{180}', '\u{24f}'),
];

/// Returns the pattern with each `\p{..}` and `\P{..}` written as ranges. An error names the class
/// that is not supported.
pub fn spell_out(pattern: &str) -> Result<String, String> {
    let mut spelt = String::new();
    let mut is_in_class = false;
    let mut chars = pattern.chars();
    while let Some(c) = chars.next() {
        if c != '\\' {
            is_in_class = c == '[' || (is_in_class && c != ']');
            spelt.push(c);
            continue;
        }
        match chars.next() {
            Some(kind @ ('p' | 'P')) => {
                let braced: String = chars.by_ref().take_while(|c| *c != '}').collect();
                let ranges = ranges(braced.trim_start_matches('{'), kind == 'P')?;
                spelt += &if is_in_class {
                    ranges
                } else {
                    format!("[{ranges}]")
                };
            }
            escaped => spelt.extend([c].into_iter().chain(escaped)),
        }
    }
    Ok(spelt)
}

fn ranges(name: &str, is_negated: bool) -> Result<String, String> {
    let mut class = class(name).ok_or_else(|| format!("the class `{name}`"))?;
    if is_negated {
        class.negate();
    }
    let range = |range: &ClassUnicodeRange| {
        format!(
            "{}-{}",
            range.start().escape_unicode(),
            range.end().escape_unicode()
        )
    };
    Ok(class.ranges().iter().map(range).collect())
}

fn class(name: &str) -> Option<ClassUnicode> {
    if let Some((_, first, last)) = BLOCKS.iter().find(|(block, ..)| *block == name) {
        return Some(ClassUnicode::new([ClassUnicodeRange::new(*first, *last)]));
    }
    match regex_syntax::parse(&format!(r"\p{{gc={name}}}"))
        .ok()?
        .into_kind()
    {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        // A category with a single character, such as `Zl`, is parsed as a literal.
        HirKind::Literal(literal) => {
            let only = std::str::from_utf8(&literal.0).ok()?.chars().next()?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(only, only)]))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_gets_brackets_only_outside_others() {
        assert_eq!(
            spell_out(r"\p{IsBasicLatin}[a\p{Zl}]").unwrap(),
            r"[\u{0}-\u{7f}][a\u{2028}-\u{2028}]"
        );
        assert_eq!(
            spell_out(r"\P{IsBasicLatin}").unwrap(),
            r"[\u{80}-\u{10ffff}]"
        );
    }

    #[test]
    fn other_escapes_are_left_alone() {
        assert_eq!(spell_out(r"\\p{2}\[\d").unwrap(), r"\\p{2}\[\d");
        assert_eq!(
            spell_out(r"\p{IsRunic}").unwrap_err(),
            "the class `IsRunic`"
        );
    }
}
