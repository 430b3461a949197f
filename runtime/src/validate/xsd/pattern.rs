//! XML Schema's regular expressions.

use foldhash::HashMap;
use regex_lite::Regex;

const NAME_START: &str = r"_:A-Za-z\u{c0}-\u{effff}";
const NAME_REST: &str = r"\-.0-9\u{b7}";
/// The `\w` of XML Schema. Unlike the usual one it has no underscore, and it includes symbols and
/// most characters outside ASCII.
const WORD: &str = r"A-Za-z0-9$+<=>\^`|\~\u{c0}-\u{1fff}\u{2070}-\u{2dff}\u{3040}-\u{d7ff}";

/// Compiles an XSD pattern, or says which construct is not supported.
pub fn compile_pattern(pattern: &str) -> Result<Regex, String> {
    let mut translated = String::new();
    let mut chars = pattern.chars();
    let mut is_in_class = false;
    while let Some(c) = chars.next() {
        let mut set = |members: &str| {
            translated.push_str(&if is_in_class {
                members.to_owned()
            } else {
                format!("[{members}]")
            })
        };
        match c {
            '\\' => match chars.next() {
                Some('i') => set(NAME_START),
                Some('c') => set(&format!("{NAME_START}{NAME_REST}")),
                Some('w') => set(WORD),
                Some(escape @ ('p' | 'P' | 'I' | 'C' | 'W')) => {
                    return Err(format!("the escape `\\{escape}`"));
                }
                other => translated.extend(['\\'].into_iter().chain(other)),
            },
            '[' if is_in_class => return Err("subtraction of character classes".to_owned()),
            '$' => translated.push_str(r"\$"),
            '^' if !is_in_class => translated.push_str(r"\^"),
            _ => {
                is_in_class = c == '[' || (is_in_class && c != ']');
                translated.push(c);
            }
        }
    }
    Regex::new(&format!("^(?:{translated})$")).map_err(|error| error.to_string())
}

/// The most masks that a pattern remembers, and their greatest length.
const MOST_MASKS: usize = 1024;
const LONGEST_MASK: usize = 16;

struct Compiled {
    pattern: &'static str,
    regex: Option<Regex>,
    /// A pattern without a digit treats all digits alike. So it remembers its result for each
    /// *mask*, which is a text with 0 for every digit. Numbers have few masks.
    masks: Option<HashMap<[u8; LONGEST_MASK], bool>>,
}

impl Compiled {
    fn new(pattern: &'static str) -> Self {
        let has_digit = pattern.bytes().any(|byte| byte.is_ascii_digit());
        Self {
            pattern,
            regex: compile_pattern(pattern).ok(),
            masks: (!has_digit).then(HashMap::default),
        }
    }

    fn matches(&mut self, text: &str) -> bool {
        let is_match = || {
            self.regex
                .as_ref()
                .is_some_and(|regex| regex.is_match(text))
        };
        let masks = match &mut self.masks {
            Some(masks) if text.len() <= LONGEST_MASK => masks,
            _ => return is_match(),
        };
        // 0xFF pads the mask, since no UTF-8 text has that byte.
        let mut mask = [0xff; LONGEST_MASK];
        for (masked, byte) in mask.iter_mut().zip(text.bytes()) {
            *masked = if byte.is_ascii_digit() { b'0' } else { byte };
        }
        if masks.len() >= MOST_MASKS {
            masks.clear();
        }
        *masks.entry(mask).or_insert_with(is_match)
    }
}

/// The patterns used so far.
#[derive(Default)]
pub struct Patterns(Vec<Compiled>);

impl Patterns {
    pub fn matches(&mut self, pattern: &'static str, text: &str) -> bool {
        let known = self
            .0
            .iter()
            .position(|compiled| compiled.pattern == pattern);
        let index = known.unwrap_or_else(|| {
            self.0.push(Compiled::new(pattern));
            self.0.len() - 1
        });
        self.0[index].matches(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(pattern: &str, text: &str) -> bool {
        compile_pattern(pattern).unwrap().is_match(text)
    }

    #[test]
    fn a_pattern_covers_the_whole_text_and_has_no_anchors() {
        assert!(matches("a|b", "b"));
        assert!(!matches("a|b", "ab"));
        assert!(matches("^[^$]$", "^a$"));
    }

    #[test]
    fn the_classes_of_xml_work_inside_brackets_too() {
        assert!(matches(r"\i\c*", "é-1"));
        assert!(!matches(r"\i\c*", "1a"));
        assert!(matches(r"[\w ]+", "a +"));
        assert!(!matches(r"\w", "_"));
    }

    #[test]
    fn a_result_is_remembered_only_for_texts_that_the_pattern_cannot_tell_apart() {
        let mut patterns = Patterns::default();
        let texts = ["1.5", "7.0", "1,5", "1.55", "1."];
        assert_eq!(
            texts.map(|text| patterns.matches(r"\d\.\d", text)),
            [true, true, false, false, false]
        );
        assert_eq!(
            texts.map(|text| patterns.matches(r"[1-5]\.\d", text)),
            [true, false, false, false, false]
        );
    }

    #[test]
    fn what_is_not_supported_is_named() {
        assert_eq!(compile_pattern(r"\p{L}").unwrap_err(), r"the escape `\p`");
        assert_eq!(
            compile_pattern("[a-z-[b]]").unwrap_err(),
            "subtraction of character classes"
        );
    }
}
