//! Writes JSON that is safe to show on a terminal.

use std::io::{self, Write};

use mtconnect::printable;
use serde::Serialize;

/// A writer that escapes every character of a JSON text that could control a terminal. Each write
/// must consist of whole characters, as those of `serde_json` do.
struct Escaping<'a>(&'a mut dyn Write);

impl Write for Escaping<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|byte| *byte < 0x7f) {
            return self.0.write_all(bytes).map(|()| bytes.len());
        }
        for c in String::from_utf8_lossy(bytes).chars() {
            if printable(c.encode_utf8(&mut [0; 4])).starts_with(c) {
                write!(self.0, "{c}")?
            } else {
                write!(self.0, "\\u{:04x}", u32::from(c))?
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes JSON that is safe for a terminal.
pub fn write_json(out: &mut dyn Write, value: &impl Serialize, is_pretty: bool) -> io::Result<()> {
    if is_pretty {
        serde_json::to_writer_pretty(Escaping(out), value)?;
    } else {
        serde_json::to_writer(Escaping(out), value)?;
    }
    writeln!(out)
}
