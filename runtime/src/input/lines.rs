//! Lines and columns, worked out only for findings and for text that leaves the window.

use crate::value::finding::{Excerpt, Position, printable};
use crate::value::text::is_space_char;

/// The most characters that an excerpt shows before its mark, in it, and after it.
const CONTEXT: usize = 44;

#[derive(Clone, Copy)]
struct Anchor {
    offset: usize,
    position: Position,
    /// The number of bytes before the offset that have been dropped from the window.
    dropped: usize,
}

const START: Anchor = Anchor {
    offset: 0,
    position: Position { line: 1, column: 1 },
    dropped: 0,
};

pub struct Lines {
    /// The start of the input, and each place at which text has been dropped from the window.
    seams: Vec<Anchor>,
    /// The position that was located last. Findings come in order, so no text is counted twice.
    cursor: Anchor,
}

impl Default for Lines {
    fn default() -> Self {
        Self {
            seams: vec![START],
            cursor: START,
        }
    }
}

impl Lines {
    fn seam_before(&self, offset: usize) -> usize {
        self.seams.partition_point(|seam| seam.offset <= offset) - 1
    }

    /// The number of bytes to add to an offset in the window, to get the offset in the whole text.
    pub fn dropped_before(&self, offset: usize) -> usize {
        self.seams[self.seam_before(offset)].dropped
    }

    pub fn locate(&mut self, source: &str, offset: usize) -> Position {
        let offset = boundary(source, offset);
        let base = self.seams[self.seam_before(offset)];
        let from = if (base.offset..=offset).contains(&self.cursor.offset) {
            self.cursor
        } else {
            base
        };
        let stretch = &source[from.offset..offset];
        let position = match line_breaks(source, from.offset, offset) {
            Some((count, last)) => Position {
                line: from.position.line + count,
                column: characters(&source[last..offset]),
            },
            None => Position {
                column: from.position.column + characters(stretch),
                ..from.position
            },
        };
        self.cursor = Anchor {
            offset,
            position,
            ..base
        };
        position
    }

    /// Removes `start..end` from the window, and remembers the line and column at which it ended.
    pub fn drop_text(&mut self, source: &mut String, start: usize, end: usize) {
        self.cursor = Anchor {
            offset: start,
            position: self.locate(source, end),
            dropped: self.dropped_before(end) + (end - start),
        };
        self.seams.pop_if(|last| last.offset == start);
        self.seams.push(self.cursor);
        source.drain(start..end);
    }

    pub fn excerpt(&self, source: &str, offset: usize) -> Excerpt {
        let offset = boundary(source, offset);
        let seam_index = self.seam_before(offset);
        let seam = self.seams[seam_index];
        let floor = seam.offset;
        let ceiling = self
            .seams
            .get(seam_index + 1)
            .map_or(source.len(), |next| next.offset);
        let is_break = |c: char| c == '\n' || c == '\r';
        let before = source[floor..offset]
            .char_indices()
            .rev()
            .take(CONTEXT)
            .take_while(|(_, c)| !is_break(*c));
        let start = before.last().map_or(offset, |(index, _)| floor + index);
        let mark_end = offset + token_length(&source[offset..ceiling]);
        let end = mark_end + line_length(&source[mark_end..ceiling]);
        let is_cut_before = if start == floor {
            floor > 0 && seam.position.column > 1
        } else {
            !source[..start].ends_with(is_break)
        };
        let is_cut_after = end < source.len() && !source[end..].starts_with(is_break);
        let mut text = format!(
            "{}{}",
            if is_cut_before { "..." } else { "" },
            printable(&source[start..offset])
        );
        let mark_start = text.len();
        text.push_str(&printable(&source[offset..mark_end]));
        let mark = mark_start..text.len();
        text.push_str(&printable(&source[mark_end..end]));
        text.push_str(if is_cut_after { "..." } else { "" });
        Excerpt { text, mark }
    }
}

/// The number of characters in a text. An agent's document is one long line, so all of it is counted.
fn characters(text: &str) -> u64 {
    let count = if text.is_ascii() {
        text.len()
    } else {
        text.chars().count()
    };
    count as u64
}

/// How many lines end in `start..end`, and where the last one does. LF, CRLF and CR each end one.
fn line_breaks(source: &str, start: usize, end: usize) -> Option<(u64, usize)> {
    let bytes = source.as_bytes();
    let stretch = &bytes[start..end];
    let mut count = memchr::memchr_iter(b'\n', stretch).count() as u64;
    let mut last = memchr::memrchr(b'\n', stretch);
    for index in memchr::memchr_iter(b'\r', stretch) {
        if bytes.get(start + index + 1) != Some(&b'\n') {
            count += 1;
            last = last.max(Some(index));
        }
    }
    Some((count, start + last?))
}

fn boundary(source: &str, offset: usize) -> usize {
    (0..=offset.min(source.len()))
        .rfind(|offset| source.is_char_boundary(*offset))
        .unwrap_or(0)
}

/// The bytes in the first `CONTEXT` characters of the line that `text` starts in.
fn line_length(text: &str) -> usize {
    text.chars()
        .take(CONTEXT)
        .take_while(|c| !matches!(c, '\n' | '\r'))
        .map(char::len_utf8)
        .sum()
}

/// The length of the tag name, attribute or JSON key that `text` starts with.
fn token_length(text: &str) -> usize {
    let line = &text[..line_length(text)];
    let mut quote: Option<char> = None;
    for (index, c) in line.char_indices() {
        match quote {
            Some(open) if c == open => return index + 1,
            Some(_) => {}
            None if c == '"' || c == '\'' => quote = Some(c),
            None if index > 0 && (is_space_char(c) || matches!(c, '>' | '<' | ',')) => {
                return line[..index].trim_end_matches('/').len();
            }
            None => {}
        }
    }
    line.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line_and_column(lines: &mut Lines, source: &str, text: &str) -> (u64, u64) {
        let position = lines.locate(source, source.find(text).unwrap());
        (position.line, position.column)
    }

    #[test]
    fn each_kind_of_line_end_counts_once_in_any_order_of_asking() {
        let source = "a\nb\r\nc\réd";
        let mut lines = Lines::default();
        let found = ["d", "b", "c", "a"].map(|text| line_and_column(&mut lines, source, text));
        assert_eq!(found, [(4, 2), (2, 1), (3, 1), (1, 1)]);
    }

    #[test]
    fn dropped_text_is_still_counted() {
        let mut source = "head\n1\n22 rest".to_owned();
        let mut lines = Lines::default();
        lines.drop_text(&mut source, 5, 10);
        assert_eq!(source, "head\nrest");
        assert_eq!(line_and_column(&mut lines, &source, "rest"), (3, 4));
        assert_eq!([4, 5].map(|offset| lines.dropped_before(offset)), [0, 5]);
        assert_eq!(lines.excerpt(&source, 5).text, "...rest");
    }
}
