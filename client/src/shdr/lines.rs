//! The lines of a log, in UTF-8 or, with a byte-order mark, UTF-16.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

pub struct Line {
    pub number: u64,
    /// Without the space at its end, which the agent drops.
    pub text: String,
    pub is_utf8: bool,
    /// It is past the limit, and `text` is its start.
    pub is_cut: bool,
}

pub struct Lines<R> {
    input: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    longest: usize,
    number: u64,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R, longest: usize) -> Self {
        let decoded = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(input);
        Self {
            input: BufReader::new(decoded),
            longest,
            number: 0,
        }
    }

    pub fn next(&mut self) -> io::Result<Option<Line>> {
        let mut bytes: Vec<u8> = Vec::new();
        let most = (self.longest as u64).saturating_add(1);
        if self
            .input
            .by_ref()
            .take(most)
            .read_until(b'\n', &mut bytes)?
            == 0
        {
            return Ok(None);
        }
        let is_cut = bytes.len() > self.longest && !bytes.ends_with(b"\n");
        if is_cut {
            self.input.skip_until(b'\n')?;
        }
        self.number += 1;
        let bytes = bytes.trim_ascii_end();
        Ok(Some(Line {
            number: self.number,
            text: String::from_utf8_lossy(bytes).into_owned(),
            is_utf8: str::from_utf8(bytes).is_ok(),
            is_cut,
        }))
    }
}

/// Whether the first line with any text is a command to the agent, or has fields of which the first
/// can be a time. Any other text is a fault, and not a log without assets.
pub fn starts_like_a_log(start: &[u8]) -> bool {
    let mut lines = Lines::new(start, start.len());
    let first = std::iter::from_fn(|| lines.next().ok()?).find(|line| !line.text.is_empty());
    first.is_some_and(|line| {
        let text = line.text.trim_start();
        let can_be_time = |own: &str| {
            own.is_empty() || own.starts_with('@') || own.starts_with(|c: char| c.is_ascii_digit())
        };
        text.starts_with("* ")
            || text
                .split_once('|')
                .is_some_and(|(first, _)| can_be_time(first))
    })
}
