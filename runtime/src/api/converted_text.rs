//! The output of a conversion: the text of its items in scratch storage, and the text around them.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use foldhash::HashMap;

use crate::output::json::value::push_at_depth;
use crate::output::set_aside::{ItemLayout, PLACEHOLDER_MARK, Run};
use crate::value::options::Format;

/// Follows each item in the scratch storage. No XML or JSON text has this character.
const ITEM_END: char = '\0';

/// The items of the current list go to the scratch storage once they have this many bytes.
const MOST_PENDING: usize = 256 << 10;

/// Keeps the text of items in scratch storage, sorted into runs.
pub struct ItemStore<S> {
    scratch: S,
    /// Where the next text goes in the scratch storage.
    end: u64,
    /// For each run by its number, the parts of the scratch storage that have its items.
    chunks: Vec<Vec<Range<u64>>>,
    /// The runs of the current list, each with its text that is not stored yet.
    open_runs: Vec<(Run, String)>,
    /// The index in `open_runs` of each group.
    open_run_by_group: HashMap<String, usize>,
    pending_bytes: usize,
}

impl<S: Write + Seek> ItemStore<S> {
    pub fn new(mut scratch: S) -> io::Result<Self> {
        Ok(Self {
            end: scratch.stream_position()?,
            scratch,
            chunks: Vec::new(),
            open_runs: Vec::new(),
            open_run_by_group: HashMap::default(),
            pending_bytes: 0,
        })
    }

    /// Adds an item to the current list.
    pub fn add(&mut self, text: &str, layout: ItemLayout) -> io::Result<()> {
        if let Some(index) = self.open_run_by_group.get(&layout.group) {
            let (run, pending) = &mut self.open_runs[*index];
            run.layout.is_flat = false;
            pending.push_str(text);
            pending.push(ITEM_END);
        } else {
            self.open_run_by_group
                .insert(layout.group.clone(), self.open_runs.len());
            let number = self.chunks.len();
            self.chunks.push(Vec::new());
            self.open_runs
                .push((Run { number, layout }, format!("{text}{ITEM_END}")));
        }
        self.pending_bytes += text.len();
        // Many groups wait longer, so that the chunks do not become small and numerous.
        if self.pending_bytes >= MOST_PENDING.max(self.open_runs.len() << 10) {
            self.store_pending()?;
        }
        Ok(())
    }

    /// Ends the current list, and gives its runs.
    pub fn end_list(&mut self) -> io::Result<Vec<Run>> {
        self.store_pending()?;
        self.open_run_by_group.clear();
        Ok(self.open_runs.drain(..).map(|(run, _)| run).collect())
    }

    fn store_pending(&mut self) -> io::Result<()> {
        for (run, pending) in &mut self.open_runs {
            let text = std::mem::take(pending);
            if !text.is_empty() {
                self.scratch.write_all(text.as_bytes())?;
                let start = self.end;
                self.end += text.len() as u64;
                self.chunks[run.number].push(start..self.end);
            }
        }
        self.pending_bytes = 0;
        Ok(())
    }

    /// The output, given the text of the document with a placeholder for each run.
    pub fn into_text(
        mut self,
        outline: &str,
        format: Format,
        is_complete: bool,
    ) -> io::Result<ConvertedText<S>> {
        self.scratch.flush()?;
        let mut parts: Vec<Part> = Vec::new();
        let mut pieces = outline.split(PLACEHOLDER_MARK);
        while let Some(text) = pieces.next() {
            parts.push(Part::Text(text.to_owned()));
            let number: Option<usize> = pieces.next().and_then(|number| number.parse().ok());
            let chunks = number.and_then(|number| self.chunks.get(number));
            for (index, chunk) in chunks.into_iter().flatten().enumerate() {
                parts.push(Part::Items {
                    stored_at: chunk.clone(),
                    indentation: indentation_at_end(text),
                    starts_run: index == 0,
                });
            }
        }
        Ok(ConvertedText {
            scratch: self.scratch,
            parts,
            format,
            is_complete,
        })
    }
}

/// How many spaces the last line has, if it has nothing else.
fn indentation_at_end(text: &str) -> Option<usize> {
    let unindented = text.trim_end_matches(' ');
    unindented
        .ends_with('\n')
        .then_some(text.len() - unindented.len())
}

/// A stretch of the output.
enum Part {
    Text(String),
    Items {
        stored_at: Range<u64>,
        /// How many spaces come before each item. `None` if the items do not start on new lines.
        indentation: Option<usize>,
        /// Whether the first item takes the place of the placeholder, and needs no separator.
        starts_run: bool,
    },
}

/// A converted document that is ready to be written. Most of it waits in the scratch storage.
pub struct ConvertedText<S> {
    scratch: S,
    parts: Vec<Part>,
    format: Format,
    is_complete: bool,
}

impl<S> fmt::Debug for ConvertedText<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConvertedText")
            .field("format", &self.format)
            .field("is_complete", &self.is_complete)
            .finish_non_exhaustive()
    }
}

impl<S: Read + Seek> ConvertedText<S> {
    /// Whether nothing was lost and nothing required is lacking.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Whether there is no text. That happens if the input was one bare item, and the release or
    /// the format can hold nothing of it.
    pub fn is_empty(&self) -> bool {
        matches!(&self.parts[..], [Part::Text(text)] if text.is_empty())
    }

    /// The format of the text.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Writes the text to `output`.
    ///
    /// # Errors
    ///
    /// If the scratch storage or `output` fails.
    pub fn write_to(&mut self, mut output: impl Write) -> io::Result<()> {
        for index in 0..self.parts.len() {
            output.write_all(self.text_of_part(index)?.as_bytes())?;
        }
        output.flush()
    }

    /// Reads the text from its start, for example to validate it before it is written.
    pub fn reader(&mut self) -> impl Read + '_ {
        TextReader {
            text: self,
            next_part: 0,
            current: io::Cursor::default(),
        }
    }

    fn text_of_part(&mut self, index: usize) -> io::Result<String> {
        let (stored_at, indentation, starts_run) = match &self.parts[index] {
            Part::Text(text) => return Ok(text.clone()),
            Part::Items {
                stored_at,
                indentation,
                starts_run,
            } => (stored_at, *indentation, *starts_run),
        };
        let mut stored: Vec<u8> = vec![0; (stored_at.end - stored_at.start) as usize];
        self.scratch.seek(SeekFrom::Start(stored_at.start))?;
        self.scratch.read_exact(&mut stored)?;
        let stored = String::from_utf8(stored).map_err(io::Error::other)?;

        let is_json = self.format != Format::Xml;
        let mut separator = String::from(if is_json { "," } else { "" });
        if let Some(spaces) = indentation {
            separator += &format!("\n{:spaces$}", "");
        }
        let mut text = String::with_capacity(stored.len() * 2);
        let mut start: usize = 0;
        for end in memchr::memchr_iter(ITEM_END as u8, stored.as_bytes()) {
            if start > 0 || !starts_run {
                text.push_str(&separator);
            }
            let item = &stored[start..end];
            start = end + 1;
            match indentation {
                Some(spaces) if is_json => push_at_depth(&mut text, item, spaces / 2),
                _ => text.push_str(item),
            }
        }
        Ok(text)
    }
}

struct TextReader<'a, S> {
    text: &'a mut ConvertedText<S>,
    next_part: usize,
    current: io::Cursor<String>,
}

impl<S: Read + Seek> Read for TextReader<'_, S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.current.read(buffer)?;
            if length > 0 || buffer.is_empty() || self.next_part == self.text.parts.len() {
                return Ok(length);
            }
            self.current = io::Cursor::new(self.text.text_of_part(self.next_part)?);
            self.next_part += 1;
        }
    }
}
