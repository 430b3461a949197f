//! Start tags and character data. quick-xml leaves names, quoting and spacing unchecked, so they
//! are scanned here, once, strictly.

use std::collections::HashSet;

use quick_xml::escape::{EscapeError, unescape};

use crate::input::stop::Stop;
use crate::input::tape::{Kind, Nodes, Span};
use crate::value::finding::quote;
use crate::value::names::declared_prefix;
use crate::value::text::{
    is_qualified_name, is_space, is_xml_char, normalize_line_ends, skip_space,
};
use crate::value::word::{Word, find_byte};

/// Attributes beyond this many are checked for repeats with a set.
const FEW_ATTRIBUTES: usize = 32;

/// The result of scanning a token. It is `Ok(None)` if the window ends before the token does.
pub type Scanned<T> = Result<Option<T>, Stop>;

#[inline(always)]
fn ends_name(byte: u8) -> bool {
    is_space(byte) || matches!(byte, b'=' | b'/' | b'>' | b'<' | b'"' | b'\'')
}

/// The first byte from `position` on that is `<`, or makes the text need decoding.
#[inline(always)]
pub fn skip_plain_text(bytes: &[u8], position: usize) -> usize {
    find_byte(bytes, position, |word| {
        word.equal(b'<') | word.equal(b'&') | word.equal(b']') | word.equal(b'\r')
    })
}

/// The end of the name at `start`, and the length of its prefix.
#[inline(always)]
fn name(source: &str, start: usize) -> Scanned<(usize, usize)> {
    let bytes = source.as_bytes();
    let end = skip_letters(bytes, start);
    match bytes.get(end) {
        Some(byte) if ends_name(*byte) && end > start => Ok(Some((end, 0))),
        _ => unusual_name(source, start),
    }
}

#[inline(always)]
fn skip_letters(bytes: &[u8], position: usize) -> usize {
    find_byte(bytes, position, Word::no_letter)
}

/// Scans a name that has more than plain letters, such as one with a prefix or a digit.
fn unusual_name(source: &str, start: usize) -> Scanned<(usize, usize)> {
    let end = start
        + source[start..]
            .bytes()
            .take_while(|byte| !ends_name(*byte))
            .count();
    match &source[start..end] {
        _ if end == source.len() => Ok(None),
        "" => Err(Stop::malformed(start, "a name is missing here")
            .with_hint("in text, write `<` as `&lt;`")),
        name if is_qualified_name(name) => {
            Ok(Some((end, name.find(':').map_or(0, |colon| colon + 1))))
        }
        name => Err(Stop::malformed(
            start,
            format!("{} is not a valid name", quote(name)),
        )),
    }
}

/// Puts the start tag at `at` on the tape. Returns its end, and whether it closes itself.
#[inline]
pub fn start_tag(
    source: &str,
    at: usize,
    parent: u32,
    nodes: &mut Nodes,
) -> Scanned<(usize, bool)> {
    let bytes = source.as_bytes();
    let Some((mut position, prefix)) = name(source, at + 1)? else {
        return Ok(None);
    };
    let element = nodes.push(
        Kind::Element,
        at,
        Span::new(at + 1, position),
        Span::default(),
        parent,
    );
    if prefix > 0 {
        nodes.note_name(element, prefix, false);
    }
    let mut names = Repeats::default();
    while let Some((name_end, end)) = plain_attribute(bytes, position) {
        let name = Span::new(position + 1, name_end);
        let value = Span::new(name_end + 2, end - 1);
        nodes.push(Kind::Attribute, position + 1, name, value, element as u32);
        names.note(&bytes[position + 1..name_end]);
        position = end;
    }
    let ending = match bytes[position..] {
        [b'>', ..] => Some((position + 1, false)),
        [b'/', b'>', ..] => Some((position + 2, true)),
        _ => rest_of_tag(source, position, element, &mut names, nodes)?,
    };
    if names.may_have_one && ending.is_some() {
        refuse_repeated_attribute(source, element, nodes)?;
    }
    Ok(ending)
}

/// A cheap filter for repeated attribute names. It nearly always shows that there is none.
#[derive(Default)]
struct Repeats {
    seen: u64,
    may_have_one: bool,
}

impl Repeats {
    #[inline(always)]
    fn note(&mut self, name: &[u8]) {
        let second = name.get(1).copied().unwrap_or_default();
        let bit = 1 << ((usize::from(name[0]) + usize::from(second) * 3 + name.len() * 7) % 64);
        self.may_have_one |= self.seen & bit != 0;
        self.seen |= bit;
    }
}

/// The end of the name and the end of the value, if the attribute at `position` is written as
/// agents write it: after one space, with a name of letters that declares nothing, and with a value
/// that needs no decoding.
#[inline(always)]
fn plain_attribute(bytes: &[u8], position: usize) -> Option<(usize, usize)> {
    let [b' ', first, ..] = bytes[position..] else {
        return None;
    };
    let name_end = skip_letters(bytes, position + 1);
    if first == b'x' || name_end == position + 1 || !bytes[name_end..].starts_with(b"=\"") {
        return None;
    }
    let end = find_byte(bytes, name_end + 2, |word| {
        word.quote_or_ampersand() | word.equal(b'<') | word.below(b' ')
    });
    (bytes.get(end) == Some(&b'"')).then_some((name_end, end + 1))
}

/// Scans the attributes from `position` on, however they are written, and the end of the tag.
fn rest_of_tag(
    source: &str,
    mut position: usize,
    element: usize,
    names: &mut Repeats,
    nodes: &mut Nodes,
) -> Scanned<(usize, bool)> {
    let bytes = source.as_bytes();
    loop {
        let start = skip_space(bytes, position);
        match &bytes[start..] {
            [] | [b'/'] => return Ok(None),
            [b'>', ..] => return Ok(Some((start + 1, false))),
            [b'/', b'>', ..] => return Ok(Some((start + 2, true))),
            [b'/' | b'<' | b'=' | b'"' | b'\'', ..] => {
                return Err(Stop::malformed(
                    start,
                    "expected an attribute, or the `>` that ends the tag",
                ));
            }
            _ if start == position => {
                return Err(Stop::malformed(
                    start,
                    "a space is missing before this attribute",
                ));
            }
            _ => {}
        }
        let Some((name_end, prefix)) = name(source, start)? else {
            return Ok(None);
        };
        let Some((value, end)) = attribute_value(source, name_end, nodes)? else {
            return Ok(None);
        };
        let name = Span::new(start, name_end);
        let index = nodes.push(Kind::Attribute, start, name, value, element as u32);
        if prefix > 0 || bytes[start] == b'x' {
            nodes.note_name(
                index,
                prefix,
                declared_prefix(&source[start..name_end]).is_some(),
            );
        }
        names.note(&bytes[start..name_end]);
        position = end;
    }
}

/// The value after the attribute name that ends at `position`, and where it ends.
fn attribute_value(source: &str, position: usize, nodes: &mut Nodes) -> Scanned<(Span, usize)> {
    let bytes = source.as_bytes();
    let equals = skip_space(bytes, position);
    let opening = skip_space(bytes, equals + 1);
    let quote_mark = match (bytes.get(equals), bytes.get(opening)) {
        (None, _) | (Some(b'='), None) => return Ok(None),
        (Some(b'='), Some(mark @ (b'"' | b'\''))) => *mark,
        (Some(b'='), _) => {
            return Err(Stop::malformed(
                opening,
                "an attribute's value must be in straight quotes",
            ));
        }
        _ => {
            return Err(Stop::malformed(
                equals,
                "expected `=` after the attribute's name",
            ));
        }
    };
    let start = opening + 1;
    let Some(end) = memchr::memchr2(quote_mark, b'<', &bytes[start..]).map(|length| start + length)
    else {
        return Ok(None);
    };
    if bytes[end] == b'<' {
        return Err(
            Stop::malformed(end, "`<` is not allowed in an attribute's value")
                .with_hint("close the quote before it, or write `&lt;`"),
        );
    }
    let needs_decoding = |word: Word| word.equal(b'&') | word.below(b' ');
    if find_byte(&bytes[..end], start, needs_decoding) == end {
        return Ok(Some((Span::new(start, end), end + 1)));
    }
    let from = nodes.decoded.len();
    let spaced = normalize_line_ends(&source[start..end]).replace(['\n', '\t'], " ");
    push_unescaped(&spaced, start, &mut nodes.decoded)?;
    Ok(Some((nodes.decoded_since(from), end + 1)))
}

fn refuse_repeated_attribute(source: &str, element: usize, nodes: &Nodes) -> Result<(), Stop> {
    let attributes = &nodes.list[element + 1..];
    let name = |index: usize| nodes.bytes(source, attributes[index].name);
    let mut seen: HashSet<&[u8]> = HashSet::new();
    let is_repeat = |index: &usize| {
        if attributes.len() > FEW_ATTRIBUTES {
            !seen.insert(name(*index))
        } else {
            (0..*index).any(|earlier| name(earlier) == name(*index))
        }
    };
    match (0..attributes.len())
        .find(is_repeat)
        .map(|index| &attributes[index])
    {
        Some(repeat) => Err(Stop::malformed(
            repeat.at as usize,
            format!(
                "the attribute {} is given twice",
                quote(nodes.str(source, repeat.name))
            ),
        )),
        None => Ok(()),
    }
}

/// Decodes the character data in `start..end`, which may have CDATA sections.
pub fn decode_text(
    source: &str,
    mut start: usize,
    end: usize,
    nodes: &mut Nodes,
) -> Result<Span, Stop> {
    let from = nodes.decoded.len();
    while start < end {
        let rest = &source[start..end];
        if let Some((section, after)) = rest
            .strip_prefix("<![CDATA[")
            .and_then(|rest| rest.split_once("]]>"))
        {
            nodes.decoded.push_str(&normalize_line_ends(section));
            start = end - after.len();
            continue;
        }
        let plain = rest
            .split("<![CDATA[")
            .next()
            .filter(|plain| !plain.is_empty())
            .unwrap_or(rest);
        if let Some(offset) = plain.find("]]>") {
            return Err(
                Stop::malformed(start + offset, "`]]>` is not allowed in text")
                    .with_hint("write `]]&gt;`"),
            );
        }
        push_unescaped(plain, start, &mut nodes.decoded)?;
        start += plain.len();
    }
    Ok(nodes.decoded_since(from))
}

/// Appends a text with its references resolved. `at` is the text's offset in the input, from which
/// an error's position is worked out.
fn push_unescaped(escaped: &str, at: usize, out: &mut String) -> Result<(), Stop> {
    let normalized = normalize_line_ends(escaped);
    let fault = match unescape(&normalized) {
        // The decoder has checked all characters but those that a reference gives by number.
        Ok(text) if !normalized.contains('#') || text.chars().all(is_xml_char) => {
            out.push_str(&text);
            return Ok(());
        }
        Ok(_) | Err(EscapeError::InvalidCharRef(_)) => {
            "a character reference names a character that XML does not allow".to_owned()
        }
        Err(EscapeError::UnrecognizedEntity(_, name)) if is_qualified_name(&name) => {
            format!("the entity {} is not defined", quote(&format!("&{name};")))
        }
        Err(_) => "this `&` starts no entity".to_owned(),
    };
    let is_faulty = |offset: &usize| {
        let reference = escaped[*offset..]
            .split_inclusive(';')
            .next()
            .unwrap_or_default();
        !unescape(reference).is_ok_and(|text| text.chars().all(is_xml_char))
    };
    let offset = escaped
        .match_indices('&')
        .map(|(offset, _)| offset)
        .find(is_faulty)
        .unwrap_or(0);
    Err(Stop::malformed(at + offset, fault)
        .with_hint("write `&amp;` for an ampersand, and other characters as themselves"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The name and the value of each attribute; `None` if the tag is cut short.
    fn attributes(tag: &str) -> Result<Option<Vec<String>>, String> {
        let mut nodes = Nodes::default();
        match start_tag(tag, 0, 0, &mut nodes) {
            Ok(ending) => Ok(ending.map(|_| {
                let attributes = nodes.list[1..].iter();
                attributes
                    .map(|node| {
                        format!(
                            "{}={}",
                            nodes.str(tag, node.name),
                            nodes.str(tag, node.text)
                        )
                    })
                    .collect()
            })),
            Err(Stop::Fatal(fatal)) => Err(format!("{}: {}", fatal.at, fatal.message)),
            Err(Stop::Io(error)) => panic!("{error}"),
        }
    }

    #[test]
    fn values_are_unescaped_and_a_tag_is_never_taken_before_its_end() {
        let tag = "<a b=\"1\" x:c = 'd&amp;\r\n&#10;>'/>";
        assert_eq!(attributes(tag).unwrap().unwrap(), ["b=1", "x:c=d& \n>"]);
        for end in 1..tag.len() {
            assert_eq!(attributes(&tag[..end]), Ok(None), "{end}");
        }
    }

    #[test]
    fn a_faulty_tag_is_refused_at_its_fault() {
        for (tag, fault) in [
            (
                "<a b='1'c='2'>",
                "8: a space is missing before this attribute",
            ),
            ("<a b='1' b='2'>", "9: the attribute `b` is given twice"),
            (
                "<a b=1>",
                "5: an attribute's value must be in straight quotes",
            ),
            ("<a b='&c;'>", "6: the entity `&c;` is not defined"),
            ("<1a>", "1: `1a` is not a valid name"),
        ] {
            assert_eq!(attributes(tag), Err(fault.to_owned()));
        }
    }

    #[test]
    fn a_cdata_section_is_not_unescaped() {
        let text = "a&lt;<![CDATA[&lt;\r\n]]>b";
        let mut nodes = Nodes::default();
        let span = decode_text(text, 0, text.len(), &mut nodes).unwrap();
        assert_eq!(nodes.str(text, span), "a<&lt;\nb");
    }
}
