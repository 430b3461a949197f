//! Writes JSON that is safe to show on a terminal.

use std::io::{self, BufWriter, Write};

use mtconnect::printable;
use serde::Serialize;

/// Room for the line of a finding.
const BUFFER_BYTES: usize = 1000;

/// A writer that escapes every character of a JSON text that could control a terminal. Each write
/// must consist of whole characters, as those of `serde_json` do.
pub struct Escaping<'a>(pub &'a mut dyn Write);

impl Write for Escaping<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.is_ascii() && memchr::memchr(0x7f, bytes).is_none() {
            return self.0.write_all(bytes).map(|()| bytes.len());
        }
        let text = String::from_utf8_lossy(bytes);
        // serde_json has escaped the control characters below these, apart from its own line breaks.
        let is_unsafe =
            |c: char| c >= '\u{7f}' && !printable(c.encode_utf8(&mut [0; 4])).starts_with(c);
        let mut written: usize = 0;
        for (offset, c) in text.char_indices().filter(|(_, c)| is_unsafe(*c)) {
            write!(self.0, "{}\\u{:04x}", &text[written..offset], u32::from(c))?;
            written = offset + c.len_utf8();
        }
        self.0
            .write_all(&text.as_bytes()[written..])
            .map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes JSON that is safe for a terminal.
pub fn write_json(out: &mut dyn Write, value: &impl Serialize, is_pretty: bool) -> io::Result<()> {
    // serde_json writes each quote and comma by itself. The buffer joins those writes, and splits none.
    let mut buffered = BufWriter::with_capacity(BUFFER_BYTES, Escaping(out));
    if is_pretty {
        serde_json::to_writer_pretty(&mut buffered, value)?;
    } else {
        serde_json::to_writer(&mut buffered, value)?;
    }
    buffered.write_all(b"\n")?;
    // Unlike `flush`, this leaves `out` unflushed.
    buffered
        .into_inner()
        .map(drop)
        .map_err(io::IntoInnerError::into_error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unsafe_characters_are_escaped_in_a_text_of_any_length() {
        let texts: Vec<String> = (0..BUFFER_BYTES)
            .step_by(7)
            .map(|length| "é".repeat(length) + "\u{9b}\u{202e}\u{7f}\n.")
            .collect();
        let mut out = Vec::new();
        write_json(&mut out, &texts, true).unwrap();
        let out = String::from_utf8(out).unwrap();
        assert!(out.starts_with("[\n  \"\\u009b\\u202e\\u007f\\n.\",\n  \"ééééééé\\u009b"));
        assert!(!out.contains(['\u{9b}', '\u{202e}', '\u{7f}']));
        assert_eq!(serde_json::from_str::<Vec<String>>(&out).unwrap(), texts);
    }
}
