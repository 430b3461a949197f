//! Reads the lines of a log, in UTF-8 or in UTF-16 with a byte-order mark.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use mtconnect_assets::Timestamp;

pub struct Line {
    pub number: u64,
    /// The line's text without trailing white space, which the agent drops.
    pub text: String,
    pub is_utf8: bool,
    /// Whether the line exceeds the limit, so that `text` is only its start.
    pub is_cut: bool,
}

impl Line {
    pub fn new(number: u64, mut bytes: Vec<u8>, is_cut: bool) -> Self {
        bytes.truncate(bytes.trim_ascii_end().len());
        let (text, is_utf8) = match String::from_utf8(bytes) {
            Ok(text) => (text, true),
            Err(error) => (
                String::from_utf8_lossy(error.as_bytes()).into_owned(),
                false,
            ),
        };
        Self {
            number,
            text,
            is_utf8,
            is_cut,
        }
    }
}

/// A log, or the connection to an adapter.
pub trait LineSource {
    /// Returns the next line, or `None` at the end.
    fn next_line(&mut self) -> io::Result<Option<Line>>;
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
}

impl<R: Read> LineSource for Lines<R> {
    fn next_line(&mut self) -> io::Result<Option<Line>> {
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
        Ok(Some(Line::new(self.number, bytes, is_cut)))
    }
}

/// Whether a text is a log, judging by its first lines. Any other text must be reported as a fault,
/// and not read as a log without assets.
///
/// A terminal may have put a banner before the log, or the capture may begin in the middle of a
/// line. So a later line counts too, if only a log could have it.
pub fn starts_like_a_log(start: &[u8]) -> bool {
    let mut lines = Lines::new(start, start.len());
    let mut texts = std::iter::from_fn(|| lines.next_line().ok()?)
        .map(|line| line.text)
        .filter(|text| !text.is_empty());
    texts
        .next()
        .is_some_and(|first| may_be_of_a_log(first.trim_start()))
        || texts.any(|later| must_be_of_a_log(&later))
}

/// Whether a line is a command to the agent, or has fields of which the first could be a time.
fn may_be_of_a_log(line: &str) -> bool {
    let can_be_time = |field: &str| {
        field.is_empty() || field.starts_with(|first: char| first == '@' || first.is_ascii_digit())
    };
    line.starts_with("* ")
        || line
            .split_once('|')
            .is_some_and(|(first, _)| can_be_time(first))
}

fn must_be_of_a_log(line: &str) -> bool {
    let Some((first, rest)) = line.trim_start().split_once('|') else {
        return line.starts_with("* PONG");
    };
    let time = first.split('@').next().unwrap_or_default().trim();
    // A row of a Markdown table has a space after its first `|`, so it does not match.
    let starts_with_a_key =
        rest.starts_with(|first: char| first.is_alphabetic() || first == '@') && rest.contains('|');
    time.parse::<Timestamp>().is_ok() || (first.is_empty() && starts_with_a_key)
}
