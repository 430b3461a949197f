//! The sliding window over the input, and the size limits.

use std::io::Read;

use super::decode::Decoder;
use super::lines::Lines;
use super::stop::Stop;
use super::tape::Tape;
use crate::value::finding::id;
use crate::value::noun::Noun;
use crate::value::options::Limits;

/// The highest limit for one item. It keeps every offset in the window within the 31 bits of a
/// span.
const MOST_ITEM_BYTES: usize = 512 << 20;
const MOST_LOOK_AHEAD: usize = 1 << 30;

/// Used text is dropped once there is this much of it.
const DROP_AFTER: usize = 64 << 10;
/// The used text at the end of a list is dropped, unless that would move more than this many times
/// as much other text.
const LAST_CHANCE_SHARE: usize = 256;

/// Copies of namespaces may take this many bytes however small the input is.
const FREE_COPIES: u64 = 16 << 20;

pub struct Window {
    /// The bytes that typing has spent on copies of namespaces.
    copied: u64,
    /// The bytes of the items that stay in memory, although the document is read one item at a time.
    kept_item_bytes: u64,
    decoder: Decoder,
    pub lines: Lines,
    pub limits: Limits,
    pub noun: Noun,
    /// Whether the caller keeps the whole document, whose size is then limited too.
    is_whole: bool,
    /// The offset at which the current segment starts. A segment is an item, or the text between
    /// two items.
    pub segment_start: usize,
    /// The length of the text before the first item of the current list, which stays in the window.
    pub kept: usize,
    pub has_many_lists: bool,
}

impl Window {
    pub fn new(limits: Limits, noun: Noun, is_whole: bool) -> Self {
        let limits = limits.asset_bytes(limits.asset_bytes.min(MOST_ITEM_BYTES));
        Self {
            copied: 0,
            kept_item_bytes: 0,
            decoder: Decoder::default(),
            lines: Lines::default(),
            limits,
            noun,
            is_whole,
            segment_start: 0,
            kept: 0,
            has_many_lists: false,
        }
    }

    pub fn is_misdeclared(&self) -> bool {
        self.decoder.is_misdeclared
    }

    /// Keeps the text up to `end`, where a list of items begins.
    pub fn keep_until(&mut self, end: usize) -> Result<(), Stop> {
        self.kept = end;
        self.check_size(if self.has_many_lists { end } else { 0 })
    }

    /// Starts a new segment at `position`, and drops used text if there is enough of it. Returns
    /// the offset that `position` has afterwards.
    pub fn release(&mut self, source: &mut String, position: usize) -> usize {
        let used = position - self.kept;
        self.segment_start = position;
        let rest = &source.as_bytes()[position..];
        // Text that is not dropped at the end of a list would stay in the window for good.
        let is_last_chance = || {
            used * LAST_CHANCE_SHARE >= rest.len()
                && matches!(rest.trim_ascii_start(), [b'<', b'/', ..] | [b']', ..])
        };
        if (used >= DROP_AFTER && used >= rest.len()) || (self.has_many_lists && is_last_chance()) {
            self.lines.drop_text(source, self.kept, position);
            self.segment_start = self.kept;
        }
        self.segment_start
    }

    /// Whether the document is read whole, and is too large for that.
    pub fn is_over_limit(&self) -> bool {
        self.is_whole && self.decoder.bytes_read > self.limits.document_bytes
    }

    /// Accounts for the namespaces that typing the nodes from `first` on will copy.
    pub fn charge_namespaces(&mut self, tape: &Tape, first: usize) -> Result<(), Stop> {
        let times = self.limits.namespace_copies;
        let allowed = self
            .decoder
            .bytes_read
            .saturating_mul(times)
            .saturating_add(FREE_COPIES);
        for node in first..tape.nodes.list.len() {
            let in_value = tape
                .declaration_for_value(node)
                .map_or(0, |declaration| tape.str(tape.node(declaration).text).len());
            let in_name = if tape.node(node).is_foreign {
                tape.uri(node).len()
            } else {
                0
            };
            self.copied += (in_name + in_value) as u64;
            if self.copied > allowed {
                let message = format!(
                    "with its namespaces spelt out, the input is past the limit of {times} \
                     times its size"
                );
                return Err(Stop::at_node(id::LIMIT_EXCEEDED, tape, node, message)
                    .with_hint("use a shorter namespace"));
            }
        }
        Ok(())
    }

    /// Accounts for the item at `first`, which is the last on the tape and will stay in memory.
    pub fn charge_kept_item(&mut self, tape: &Tape, first: usize) -> Result<(), Stop> {
        for node in &tape.nodes.list[first..] {
            let spans = [node.name, node.text, node.tail];
            self.kept_item_bytes += spans
                .map(|span| tape.bytes(span).len() as u64)
                .iter()
                .sum::<u64>();
        }
        if self.kept_item_bytes <= self.limits.document_bytes {
            return Ok(());
        }
        let message = format!(
            "the {} that cannot be read are larger than the limit of {} for a whole document",
            self.noun.several,
            size(self.limits.document_bytes)
        );
        Err(Stop::at_node(id::LIMIT_EXCEEDED, tape, first, message))
    }

    pub fn check_segment(&self, end: usize) -> Result<(), Stop> {
        self.check_size(end - self.segment_start)
    }

    pub fn check_size(&self, bytes: usize) -> Result<(), Stop> {
        if bytes <= self.limits.asset_bytes {
            return Ok(());
        }
        let limit = size(self.limits.asset_bytes as u64);
        let message = format!(
            "one {} or token is larger than the limit of {limit}",
            self.noun.one
        );
        Err(Stop::new(id::LIMIT_EXCEEDED, self.segment_start, message))
    }
}

fn size(bytes: u64) -> String {
    match bytes {
        1.. if bytes.is_multiple_of(1 << 30) => format!("{} GiB", bytes >> 30),
        1.. if bytes.is_multiple_of(1 << 20) => format!("{} MiB", bytes >> 20),
        _ => format!("{bytes} bytes"),
    }
}

/// A window with the input that fills it.
pub struct Feed<'a> {
    pub input: &'a mut dyn Read,
    pub window: &'a mut Window,
}

impl Feed<'_> {
    /// Appends more input to `source`, whose unfinished token starts at `token`. Returns false at
    /// the end of the input.
    #[cold]
    pub fn more(&mut self, source: &mut String, token: usize) -> Result<bool, Stop> {
        self.window.check_segment(source.len())?;
        // A long token is scanned again after each refill; doubling keeps that linear.
        let pending = source.len() - token;
        let room = self.window.limits.asset_bytes + 1 - (source.len() - self.window.segment_start);
        self.pull(source, if pending < 1024 { 1 } else { pending.min(room) })
    }

    /// Brings the rest of the input into the window.
    pub fn rest(&mut self, source: &mut String) -> Result<(), Stop> {
        let was_whole = std::mem::replace(&mut self.window.is_whole, true);
        let limit = self.window.limits.document_bytes;
        self.window.limits.document_bytes = limit.min(MOST_LOOK_AHEAD as u64);
        let pulled = self.pull(source, MOST_LOOK_AHEAD);
        self.window.is_whole = was_whole;
        self.window.limits.document_bytes = limit;
        pulled.map(drop)
    }

    fn pull(&mut self, source: &mut String, wanted: usize) -> Result<bool, Stop> {
        let window = &mut *self.window;
        let before = source.len();
        while source.len() - before < wanted && !window.decoder.is_finished {
            window.decoder.pull(self.input, source).map_err(Stop::Io)?;
            if window.is_over_limit() {
                let limit = size(window.limits.document_bytes);
                let message = format!(
                    "the document is larger than the limit of {limit} for reading it whole"
                );
                let hint = format!("read it one {} at a time", window.noun.one);
                return Err(
                    Stop::new(id::LIMIT_EXCEEDED, window.segment_start, message).with_hint(hint)
                );
            }
        }
        match &window.decoder.failure {
            Some((message, Some(hint))) if source.len() == before => {
                Err(Stop::malformed(before, message).with_hint(*hint))
            }
            Some((message, None)) if source.len() == before => {
                Err(Stop::malformed(before, message))
            }
            _ => Ok(source.len() > before),
        }
    }
}
