//! Bytes to text: byte-order marks, UTF-16, and declared legacy encodings.

use std::io::{self, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::charset::{Charset, decode_dos};
use crate::value::finding::quote;
use crate::value::text::{is_space, is_xml_char};

const CHUNK: usize = 64 << 10;

#[derive(Default)]
enum Mode {
    #[default]
    Undecided,
    Utf8,
    Other(encoding_rs::Decoder),
    /// A code page of DOS, with the characters of the bytes from 0x80 on.
    Dos(Vec<char>),
}

#[derive(Default)]
pub struct Decoder {
    mode: Mode,
    buffer: Vec<u8>,
    /// How many bytes at the front of `buffer` wait for the rest of their character.
    waiting: usize,
    pub bytes_read: u64,
    pub is_finished: bool,
    /// Why decoding stopped early, with a hint. The text before the fault is still delivered.
    pub failure: Option<(String, Option<&'static str>)>,
    /// The declaration says UTF-16 and the bytes are not, which a strict parser refuses.
    pub is_misdeclared: bool,
    /// The encoding, with the length of its byte-order mark, once it has been chosen.
    pub chosen: Option<(Charset, usize)>,
}

impl Decoder {
    /// Appends the text of one `read` to `text`.
    pub fn pull(&mut self, input: &mut dyn Read, text: &mut String) -> io::Result<()> {
        let mut buffer = std::mem::take(&mut self.buffer);
        // Small inputs are common, so the buffer grows with the input.
        buffer.resize(
            buffer
                .len()
                .max(self.waiting + (self.bytes_read as usize).clamp(4 << 10, CHUNK)),
            0,
        );
        let count = loop {
            match input.read(&mut buffer[self.waiting..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.bytes_read += count as u64;
        self.is_finished = count == 0;
        let filled = self.waiting + count;
        let before = text.len();
        let used = self.decode(&buffer[..filled], text);
        buffer.copy_within(used..filled, 0);
        self.waiting = filled - used;
        self.buffer = buffer;
        if let Some((offset, forbidden)) = find_forbidden(&text[before..]) {
            text.truncate(before + offset);
            self.fail(
                format!(
                    "the character U+{:04X} is not allowed",
                    u32::from(forbidden)
                ),
                None,
            );
        }
        Ok(())
    }

    fn fail(&mut self, message: String, hint: Option<&'static str>) {
        self.failure = Some((message, hint));
        self.is_finished = true;
    }

    /// Appends the text of `bytes` to `text`, and returns how many of the bytes it used.
    fn decode(&mut self, bytes: &[u8], text: &mut String) -> usize {
        match &mut self.mode {
            Mode::Undecided => self
                .decide(bytes)
                .map_or(0, |mark| mark + self.decode(&bytes[mark..], text)),
            Mode::Utf8 => self.decode_utf8(bytes, text),
            Mode::Dos(upper_half) => {
                text.extend(decode_dos(upper_half, bytes));
                bytes.len()
            }
            Mode::Other(decoder) => {
                text.reserve(bytes.len() * 3 + 16);
                let (result, used) =
                    decoder.decode_to_string_without_replacement(bytes, text, self.is_finished);
                if result != DecoderResult::InputEmpty {
                    let message =
                        format!("the bytes here are not valid {}", decoder.encoding().name());
                    self.fail(message, None);
                }
                used
            }
        }
    }

    fn decode_utf8(&mut self, bytes: &[u8], text: &mut String) -> usize {
        // `encoding_rs` validates UTF-8 several times as fast as the standard library does.
        if let Some(valid) = UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
            text.push_str(&valid);
            return bytes.len();
        }
        let valid = Encoding::utf8_valid_up_to(bytes);
        let is_cut_short =
            std::str::from_utf8(&bytes[valid..]).is_err_and(|error| error.error_len().is_none());
        text.push_str(&String::from_utf8_lossy(&bytes[..valid]));
        if !is_cut_short || self.is_finished {
            let hint = "if the file is in Latin-1 or Windows-1252, save it as UTF-8, or \
                name its encoding in the XML declaration";
            self.fail(
                format!("the byte 0x{:02X} is not valid UTF-8", bytes[valid]),
                Some(hint),
            );
        }
        valid
    }

    /// Chooses the encoding once enough bytes have arrived, and returns the length of the
    /// byte-order mark.
    fn decide(&mut self, bytes: &[u8]) -> Option<usize> {
        let has_first_tag =
            bytes.len() >= 4 && bytes.iter().any(|byte| matches!(byte, b'>' | b'{'));
        if !(has_first_tag || self.is_finished || bytes.len() >= CHUNK) {
            return None;
        }
        let (marked, mark) = match bytes {
            [0xff, 0xfe, 0, 0, ..]
            | [0, 0, 0xfe, 0xff, ..]
            | [_, 0, 0, 0, ..]
            | [0, 0, 0, _, ..] => {
                self.fail(
                    "the input is UTF-32 or binary".to_owned(),
                    Some("save it as UTF-8"),
                );
                return None;
            }
            [0, 1..=0x7f, ..] => (Some(UTF_16BE), 0),
            [1..=0x7f, 0, ..] => (Some(UTF_16LE), 0),
            _ => Encoding::for_bom(bytes)
                .map_or((None, 0), |(encoding, mark)| (Some(encoding), mark)),
        };
        let label = declared_encoding(&bytes[mark..]).map(String::from_utf8_lossy);
        let declared = label.as_deref().map(Charset::named);
        let is_wide = |charset: Charset| [UTF_16LE, UTF_16BE].map(Charset::Web).contains(&charset);
        self.is_misdeclared = declared.flatten().is_some_and(is_wide);
        let charset = match (marked, declared) {
            (Some(marked), _) => Charset::Web(marked),
            (None, Some(Some(declared))) if !self.is_misdeclared => declared,
            (None, Some(None)) => {
                let message = format!(
                    "the declared encoding {} is not known",
                    quote(&label.unwrap_or_default())
                );
                self.fail(message, Some("save the file as UTF-8"));
                return None;
            }
            _ => Charset::Web(UTF_8),
        };
        self.chosen = Some((charset, mark));
        self.mode = match charset {
            Charset::Web(encoding) if encoding == UTF_8 => Mode::Utf8,
            Charset::Web(encoding) => Mode::Other(encoding.new_decoder_without_bom_handling()),
            Charset::Dos(upper_half) => Mode::Dos(upper_half.chars().collect()),
        };
        Some(mark)
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    // Without a space after `<?xml`, this is an instruction such as `xml-stylesheet`.
    declaration.first().filter(|byte| is_space(**byte))?;
    let declaration = &declaration[..memchr::memchr(b'>', declaration)?];
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    rest.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)
}

/// The first character that neither XML nor JSON may have unescaped.
fn find_forbidden(text: &str) -> Option<(usize, char)> {
    // For each range of suspect bytes, find the smallest distance of any byte from its start.
    // Unlike a search, this loop is vectorised. 0xEF is the first byte of U+FFFE and U+FFFF.
    let [mut from_0, mut from_11, mut from_14, mut from_ef] = [u8::MAX; 4];
    for &byte in text.as_bytes() {
        from_0 = from_0.min(byte);
        from_11 = from_11.min(byte.wrapping_sub(11));
        from_14 = from_14.min(byte.wrapping_sub(14));
        from_ef = from_ef.min(byte.wrapping_sub(0xef));
    }
    if from_0 >= b'\t' && from_11 >= b'\r' - 11 && from_14 >= b' ' - 14 && from_ef > 0 {
        return None;
    }
    text.char_indices().find(|(_, c)| !is_xml_char(*c))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text and the failure, when the bytes arrive `step` at a time.
    fn decoded(bytes: &[u8], step: usize) -> (String, Option<String>) {
        let mut decoder = Decoder::default();
        let mut text = String::new();
        let mut pieces = bytes.chunks(step);
        while !decoder.is_finished {
            decoder
                .pull(&mut pieces.next().unwrap_or_default(), &mut text)
                .unwrap();
        }
        (text, decoder.failure.map(|(message, _)| message))
    }

    #[test]
    fn a_character_may_be_split_between_reads() {
        let text = "<a>é𝄞</a>";
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let marked = [b"\xef\xbb\xbf", text.as_bytes()].concat();
        for bytes in [text.as_bytes(), &wide, &marked] {
            for step in 1..6 {
                assert_eq!(decoded(bytes, step), (text.to_owned(), None));
            }
        }
    }

    #[test]
    fn exactly_the_characters_that_xml_forbids_are_found() {
        for c in ('\0'..='\u{ff}').chain('\u{fff0}'..='\u{10000}') {
            let expected = (!is_xml_char(c)).then_some((40, c));
            assert_eq!(find_forbidden(&format!("{:40}{c}{:40}", "", "")), expected);
        }
    }

    #[test]
    fn only_the_declaration_names_an_encoding() {
        assert_eq!(
            declared_encoding(b" <?xml version='1.0' encoding='latin1'?>"),
            Some(&b"latin1"[..])
        );
        assert_eq!(
            declared_encoding(b"<?xml-stylesheet encoding='latin1'?>"),
            None
        );
        assert_eq!(
            declared_encoding(b"<?xml version='1.0'?><a encoding='latin1'/>"),
            None
        );
    }

    #[test]
    fn the_text_before_a_fault_is_delivered() {
        let failed = |text: &str, message: &str| (text.to_owned(), Some(message.to_owned()));
        assert_eq!(
            decoded(b"<a>b\xe9c", 99),
            failed("<a>b", "the byte 0xE9 is not valid UTF-8")
        );
        assert_eq!(
            decoded(b"<a>b\x01c", 99),
            failed("<a>b", "the character U+0001 is not allowed")
        );
    }
}
