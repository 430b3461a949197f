//! Guesses at what a writer meant.

use crate::value::finding::quote;
use crate::value::indices::parse_ranges;
use crate::value::number::parse_float;
use crate::value::timestamp::Timestamp;

/// A longer list of what is allowed is not spelt out.
const MOST_LISTED: usize = 24;

pub const OWN_NAMESPACE: &str = "an extension needs a namespace of its own";

/// The bytes of a name that count when names are compared: lower case, without separators.
fn significant_bytes(name: &str) -> impl Iterator<Item = u8> {
    name.bytes()
        .filter(|byte| !matches!(byte, b'_' | b'-' | b' '))
        .map(|byte| byte.to_ascii_lowercase())
}

/// A set with one bit for each character that occurs in the name.
fn character_set(name: &str) -> u128 {
    significant_bytes(name).fold(0, |set, byte| set | 1 << byte.min(127))
}

/// A hint that suggests the one of `allowed` that `found` is probably a misspelling of.
pub fn nearest(found: &str, allowed: &[&str]) -> Option<String> {
    if found.len() > 64 {
        return None;
    }
    let simplify = |text: &str| text.to_ascii_lowercase().replace(['_', '-', ' '], "");
    if let Some(exact) = allowed
        .iter()
        .find(|name| name.eq_ignore_ascii_case(found) && **name != found)
    {
        return Some(format!("case matters: did you mean `{exact}`?"));
    }
    let simple = simplify(found);
    let tolerance = found.len() / 4;
    let found_characters = character_set(found);
    // An edit brings in at most one character and takes away at most one. That rules out most
    // names far more cheaply than their edit distance would.
    let may_be_near = |name: &str| {
        let characters = character_set(name);
        let gained = (characters & !found_characters).count_ones();
        let lost = (found_characters & !characters).count_ones();
        gained.max(lost) as usize <= tolerance
    };
    let candidates = allowed.iter().filter(|name| {
        name.len().abs_diff(found.len()) <= tolerance + 1 && **name != found && may_be_near(name)
    });
    let (distance, name) = candidates
        .map(|name| (strsim::osa_distance(&simple, &simplify(name)), name))
        .min()?;
    (distance <= tolerance).then(|| format!("did you mean `{name}`?"))
}

/// A hint with the one of `allowed` that is nearest to `found`, or else with the list of them if it
/// is short.
pub fn choose(found: &str, mut allowed: Vec<&str>) -> Option<String> {
    nearest(found, &allowed).or_else(|| {
        allowed.sort_unstable();
        allowed.dedup();
        (1..=MOST_LISTED)
            .contains(&allowed.len())
            .then(|| format!("allowed here: {}", allowed.join(", ")))
    })
}

pub fn at_most(max: u32) -> String {
    if max == 1 {
        "only one".to_owned()
    } else {
        format!("at most {max} of")
    }
}

/// Joins names for a message, as in `` `a`, `b` or `c` ``.
pub fn either<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names: Vec<String> = names.into_iter().map(|name| format!("`{name}`")).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() {
        last
    } else {
        format!("{} or {last}", names.join(", "))
    }
}

pub fn number(text: &str) -> Option<String> {
    let without_marks = text.replace([',', '.', ' ', '\'', '\u{a0}', '\u{202f}'], "");
    let leading = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    Some(if parse_float(text).is_some() {
        "write a whole number, with no point or exponent".to_owned()
    } else if parse_float(&text.replacen(',', ".", 1)).is_some() {
        "a decimal comma is not allowed: write a point, and no thousands separator".to_owned()
    } else if parse_float(&without_marks).is_some() {
        "write one number, with a decimal point and no thousands separator".to_owned()
    } else if parse_float(leading).is_some() {
        format!(
            "write the number alone, without {}",
            quote(text[leading.len()..].trim())
        )
    } else {
        return nearest(text, &["INF", "-INF", "NaN"]);
    })
}

pub fn timestamp(text: &str) -> Option<String> {
    let starts_with_year = text
        .as_bytes()
        .first_chunk::<5>()
        .is_some_and(|start| start[..4].iter().all(u8::is_ascii_digit) && start[4] == b'-');
    let hint = if Timestamp::parse(&text.replacen(' ', "T", 1)).is_some() {
        "put a `T` between the date and the time"
    } else if Timestamp::parse(&format!("{text}T00:00:00")).is_some() {
        "the time of day is missing"
    } else if !starts_with_year && text.matches(['/', '.', '-']).count() >= 2 {
        "this is a local date format, in which day and month are ambiguous: write year-month-day"
    } else {
        return None;
    };
    Some(hint.to_owned())
}

pub fn indices(text: &str) -> Option<String> {
    let is_valid = |text: &str| parse_ranges(text).all(|range| range.is_some());
    let is_backwards = |part: &str| {
        part.split_once('-')
            .is_some_and(|(high, low)| !is_valid(part) && is_valid(&format!("{low}-{high}")))
    };
    if is_valid(&text.replace(' ', "")) {
        Some("spaces are not allowed".to_owned())
    } else {
        text.split(',')
            .find(|part| is_backwards(part))
            .map(|part| format!("the range {} runs backwards", quote(part)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_guessed_and_a_stranger_is_not() {
        let allowed = ["ToolLife", "Location"];
        assert_eq!(
            nearest("toollife", &allowed).unwrap(),
            "case matters: did you mean `ToolLife`?"
        );
        assert_eq!(
            nearest("Loaction", &allowed).unwrap(),
            "did you mean `Location`?"
        );
        assert_eq!(nearest("Colour", &allowed), None);
    }

    #[test]
    fn a_name_with_as_many_new_characters_as_are_tolerated_is_still_guessed() {
        assert!(nearest("Lxcatiyn", &["Location"]).is_some());
        assert!(nearest("Lxcaziyn", &["Location"]).is_none());
    }
}
