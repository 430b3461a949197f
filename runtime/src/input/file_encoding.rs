//! Remembers how a file is encoded, so that an edited text can be written back in the same way.

use encoding_rs::{UTF_16BE, UTF_16LE};

use super::charset::Charset;
use super::decode::Decoder;

pub struct FileEncoding {
    charset: Charset,
    /// The byte-order mark, which is empty if the file has none.
    mark: Vec<u8>,
}

impl FileEncoding {
    /// Decodes a whole file. Returns `None` if its bytes are not valid in its encoding.
    pub fn decode(bytes: &[u8]) -> Option<(Self, String)> {
        let mut decoder = Decoder::default();
        let mut text = String::new();
        let mut unread = bytes;
        while !decoder.is_finished {
            decoder.pull(&mut unread, &mut text).ok()?;
        }
        if decoder.failure.is_some() {
            return None;
        }
        let (charset, mark) = decoder.chosen?;
        Some((
            Self {
                charset,
                mark: bytes[..mark].to_vec(),
            },
            text,
        ))
    }

    /// Encodes a text of XML. A character that the encoding lacks becomes a character reference.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mut bytes = self.mark.clone();
        match self.charset {
            // `encoding_rs` decodes UTF-16, but does not encode it.
            Charset::Web(encoding) if encoding == UTF_16LE => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes))
            }
            Charset::Web(encoding) if encoding == UTF_16BE => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
            }
            Charset::Web(encoding) => bytes.extend_from_slice(&encoding.encode(text).0),
            Charset::Dos(upper_half) => text
                .chars()
                .for_each(|c| push_dos(upper_half, c, &mut bytes)),
        }
        bytes
    }
}

fn push_dos(upper_half: &str, character: char, bytes: &mut Vec<u8>) {
    let in_upper_half = || {
        (0x80..=0xff)
            .zip(upper_half.chars())
            .find(|(_, other)| *other == character)
    };
    if character.is_ascii() {
        bytes.push(character as u8);
    } else if let Some((byte, _)) = in_upper_half() {
        bytes.push(byte);
    } else {
        bytes.extend(format!("&#{};", u32::from(character)).bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_that_the_encoding_lacks_becomes_a_reference() {
        for (label, byte) in [("latin1", 0xe9), ("cp850", 0x82)] {
            let declaration = format!("<?xml version='1.0' encoding='{label}'?>");
            let (encoding, _) = FileEncoding::decode(declaration.as_bytes()).unwrap();
            assert_eq!(encoding.encode("é軸"), [&[byte], &b"&#36600;"[..]].concat());
        }
    }
}
