//! Scans XML onto the tape, pausing after each streamed item.

use quick_xml::errors::{Error as XmlError, SyntaxError};
use quick_xml::events::Event;

use super::prolog::{check_declaration, check_document_type};
use super::tag::{Scanned, decode_text, skip_plain_text, start_tag};
use crate::input::stop::{Progress, Stop};
use crate::input::tape::{Kind, Mark, NO_NODE, Nodes, Span, Tape};
use crate::input::window::{Feed, Window};
use crate::schema::document::Level;
use crate::value::finding::quote;
use crate::value::name_index::is_same_name;
use crate::value::noun::Noun;
use crate::value::options::Limits;
use crate::value::text::{is_blank, is_name, is_space_char, skip_space};

pub struct XmlScanner {
    position: usize,
    /// The innermost open element.
    open: u32,
    /// The latest child of the open element. Text that follows becomes its tail.
    previous: u32,
    depth: usize,
    /// The elements around the items.
    levels: Vec<Level>,
    /// How many of the `levels` are open.
    entered: usize,
    /// For each level, the names of the wrappers that the open element above it has had.
    taken: Vec<Vec<&'static str>>,
    wrapper: u32,
    /// The tape as it was before the current item.
    before_item: Option<Mark>,
    /// Whether the XML declaration came after white space, which a strict parser refuses.
    pub has_late_declaration: bool,
    has_document_type: bool,
}

impl XmlScanner {
    pub fn new() -> Self {
        Self {
            position: 0,
            open: NO_NODE,
            previous: NO_NODE,
            depth: 0,
            levels: Vec::new(),
            entered: 0,
            taken: Vec::new(),
            wrapper: NO_NODE,
            before_item: None,
            has_late_declaration: false,
            has_document_type: false,
        }
    }

    /// Scans a whole text that is already decoded.
    pub fn scan_all(text: String, limits: Limits) -> Result<Tape, Stop> {
        let mut tape = Tape {
            source: text,
            ..Tape::default()
        };
        let mut feed = Feed {
            input: &mut std::io::empty(),
            window: &mut Window::new(limits, Noun::ITEM, false),
        };
        let mut scanner = Self::new();
        while scanner.next(&mut tape, &mut feed)? != Progress::End {}
        Ok(tape)
    }

    pub fn next(&mut self, tape: &mut Tape, feed: &mut Feed<'_>) -> Result<Progress, Stop> {
        if let Some(mark) = self.before_item.take() {
            tape.nodes.rewind(mark);
            self.position = feed.window.release(&mut tape.source, self.position);
        }
        loop {
            if let Some(progress) = self.scan(&tape.source, &mut tape.nodes, feed.window)? {
                feed.window.check_segment(self.position)?;
                return Ok(progress);
            }
            if !feed.more(&mut tape.source, self.position)? {
                return self.finish(tape);
            }
        }
    }

    /// From now on, pauses after each item that is inside the `levels`.
    pub fn split_items_at(&mut self, levels: Vec<Level>) {
        self.taken = vec![Vec::new(); levels.len()];
        self.levels = levels;
    }

    /// Takes back the wrapper that has just opened, because it is a foreign element with the same
    /// local name.
    pub fn refuse_wrapper(&mut self) {
        self.entered -= 1;
        self.taken[self.entered].pop();
        self.wrapper = NO_NODE;
    }

    fn finish(&self, tape: &Tape) -> Result<Progress, Stop> {
        let rest = skip_space(tape.source.as_bytes(), self.position);
        if self.open != NO_NODE {
            let message = format!(
                "the input ends before {} is closed",
                quote(tape.name(self.open as usize))
            );
            Err(
                Stop::malformed(tape.source.trim_end_matches(is_space_char).len(), message)
                    .with_hint("it may have been cut short"),
            )
        } else if rest < tape.source.len() {
            Err(Stop::malformed(
                rest,
                "the input ends in the middle of this markup",
            ))
        } else if tape.nodes.list.is_empty() {
            Err(Stop::malformed(0, "the input has no element"))
        } else {
            Ok(Progress::End)
        }
    }

    /// Goes on from the last whole token until there is progress or the window ends.
    fn scan(&mut self, source: &str, nodes: &mut Nodes, window: &mut Window) -> Scanned<Progress> {
        let bytes = source.as_bytes();
        loop {
            let Some(at) = self.text(source, nodes, window)? else {
                return Ok(None);
            };
            self.position = at;
            let progress = match bytes.get(at + 1) {
                Some(b'/') => self.end_tag(source, nodes)?,
                Some(b'!' | b'?') => self.other_markup(source, nodes)?.map(|()| None),
                _ => self.start_tag(source, nodes, window)?,
            };
            match progress {
                Some(None) => {}
                Some(progress) => return Ok(progress),
                None => return Ok(None),
            }
        }
    }

    /// Records the text up to the next markup, and returns the offset of that markup.
    #[inline]
    fn text(&mut self, source: &str, nodes: &mut Nodes, window: &Window) -> Scanned<usize> {
        let bytes = source.as_bytes();
        let start = self.position;
        let first = skip_space(bytes, start);
        if self.open == NO_NODE {
            return match bytes.get(first) {
                Some(b'<') | None => Ok((first < bytes.len()).then_some(first)),
                _ => Err(Stop::malformed(
                    first,
                    "text is not allowed outside the root element",
                )),
            };
        }
        // Most text is only the indentation of the next tag.
        let end = if bytes.get(first) == Some(&b'<') {
            first
        } else {
            skip_plain_text(bytes, first)
        };
        let is_plain = matches!(&bytes[end..], [b'<', next, ..] if *next != b'!')
            && (first == end || !bytes[start..first].contains(&b'\r'));
        if !is_plain {
            return self.unusual_text(source, end, nodes, window);
        }
        if start < end {
            self.record_text(source, Span::new(start, end), first < end, nodes, window)?;
        }
        Ok(Some(end))
    }

    fn unusual_text(
        &mut self,
        source: &str,
        mut end: usize,
        nodes: &mut Nodes,
        window: &Window,
    ) -> Scanned<usize> {
        const CDATA: &[u8] = b"<![CDATA[";
        let bytes = source.as_bytes();
        loop {
            let Some(length) = memchr::memchr(b'<', &bytes[end..]) else {
                return Ok(None);
            };
            end += length;
            if CDATA.starts_with(&bytes[end..]) {
                return Ok(None);
            } else if !bytes[end..].starts_with(CDATA) {
                break;
            }
            let Some(length) = memchr::memmem::find(&bytes[end..], b"]]>") else {
                return Ok(None);
            };
            end += length;
            nodes.list[self.open as usize].has_cdata = true;
        }
        let span = if is_blank(&source[self.position..end]) {
            Span::new(self.position, end)
        } else {
            decode_text(source, self.position, end, nodes)?
        };
        if !span.is_empty() {
            self.record_text(
                source,
                span,
                !is_blank(nodes.str(source, span)),
                nodes,
                window,
            )?;
        }
        Ok(Some(end))
    }

    #[inline]
    fn record_text(
        &mut self,
        source: &str,
        span: Span,
        has_text: bool,
        nodes: &mut Nodes,
        window: &Window,
    ) -> Result<(), Stop> {
        if self.open == self.wrapper {
            return if has_text {
                self.keep_stray_text(source, span, nodes, window)
            } else {
                Ok(())
            };
        }
        let open = &mut nodes.list[self.open as usize];
        open.has_text |= has_text;
        if self.previous == NO_NODE {
            open.text = span;
        } else {
            open.is_split |= has_text;
            nodes.list[self.previous as usize].tail = span;
        }
        Ok(())
    }

    /// Keeps text that stands between items. It outlives its part of the window, so it is copied.
    #[cold]
    fn keep_stray_text(
        &mut self,
        source: &str,
        span: Span,
        nodes: &mut Nodes,
        window: &Window,
    ) -> Result<(), Stop> {
        let text = nodes.str(source, span).to_owned();
        let wrapper = &mut nodes.list[self.wrapper as usize];
        wrapper.has_text = true;
        wrapper.is_split = true;
        let index = nodes.push(
            Kind::Text,
            0,
            Span::default(),
            Span::default(),
            self.wrapper,
        );
        nodes.list[index].tail = nodes.store(&text);
        window.check_size(nodes.decoded.len() + size_of_val(&nodes.list[..]))
    }

    #[inline]
    fn start_tag(
        &mut self,
        source: &str,
        nodes: &mut Nodes,
        window: &mut Window,
    ) -> Scanned<Option<Progress>> {
        let at = self.position;
        let mark = nodes.mark();
        let Some((end, is_empty)) = start_tag(source, at, self.open, nodes)? else {
            nodes.rewind(mark);
            return Ok(None);
        };
        if self.depth >= window.limits.depth {
            return Err(Stop::too_deep(at, window.limits.depth));
        }
        let progress = if self.depth <= self.entered + 1 {
            self.outer_start(source, mark, (end, is_empty), nodes, window)?
        } else {
            None
        };
        self.position = end;
        self.open = mark.nodes as u32;
        self.previous = NO_NODE;
        self.depth += 1;
        Ok(Some(if is_empty {
            self.close(nodes).or(progress)
        } else {
            progress
        }))
    }

    /// Handles a start tag near the top of the document: the root, an item, or an element around
    /// the items.
    fn outer_start(
        &mut self,
        source: &str,
        mark: Mark,
        (end, is_empty): (usize, bool),
        nodes: &Nodes,
        window: &mut Window,
    ) -> Scanned<Progress> {
        if self.depth == 0 {
            if mark.nodes > 0 {
                let hint = format!(
                    "put several {} into one document, or into a file each",
                    window.noun.several
                );
                return Err(
                    Stop::malformed(self.position, "a second root element is not allowed")
                        .with_hint(hint),
                );
            }
            return Ok(Some(Progress::Root));
        }
        if self.open == self.wrapper {
            window.check_segment(self.position)?;
            window.segment_start = self.position;
            self.before_item = Some(mark);
            return Ok(None);
        }
        let element = &nodes.list[mark.nodes];
        let local = nodes.str(source, element.name.skip(element.prefix.into()));
        let Some(level) = self.levels.get(self.entered) else {
            return Ok(None);
        };
        let taken = &mut self.taken[self.entered];
        let Some(name) = level
            .names
            .iter()
            .find(|name| **name == local && !taken.contains(name))
        else {
            return Ok(None);
        };
        // A second wrapper is kept raw, unless the root has only had an empty one.
        if level.is_wrapper && !(is_empty && self.levels.len() == 1) {
            taken.push(name);
        }
        if is_empty {
            return Ok(None);
        }
        self.entered += 1;
        if let Some(below) = self.taken.get_mut(self.entered) {
            below.clear();
            return Ok(None);
        }
        self.wrapper = mark.nodes as u32;
        window.keep_until(end)?;
        Ok(Some(Progress::Opened(mark.nodes)))
    }

    #[inline]
    fn close(&mut self, nodes: &mut Nodes) -> Option<Progress> {
        let closed = self.open as usize;
        nodes.close(closed);
        self.previous = self.open;
        self.open = nodes.list[closed].parent;
        self.depth -= 1;
        if self.depth == self.entered {
            self.entered = self.entered.saturating_sub(1);
        }
        (self.open == self.wrapper && self.depth > 0).then_some(Progress::Item(closed))
    }

    #[inline]
    fn end_tag(&mut self, source: &str, nodes: &mut Nodes) -> Scanned<Option<Progress>> {
        let bytes = source.as_bytes();
        let start = self.position + 2;
        if let Some(open) = nodes.list.get(self.open as usize) {
            let name = nodes.bytes(source, open.name);
            let name_end = start + name.len();
            let end = skip_space(bytes, name_end);
            if bytes.get(end) == Some(&b'>') && is_same_name(&bytes[start..name_end], name) {
                self.position = end + 1;
                return Ok(Some(self.close(nodes)));
            }
        }
        let Some((found, _)) = source[start..].split_once('>') else {
            return Ok(None);
        };
        let found = quote(&format!("</{found}>"));
        Err(match nodes.list.get(self.open as usize) {
            Some(open) => Stop::malformed(
                self.position,
                format!(
                    "expected {}, found {found}",
                    quote(&format!("</{}>", nodes.str(source, open.name)))
                ),
            ),
            None => Stop::malformed(self.position, format!("{found} closes nothing")),
        })
    }

    /// Scans a comment, a processing instruction, the XML declaration or a document type.
    fn other_markup(&mut self, source: &str, nodes: &mut Nodes) -> Scanned<()> {
        let at = self.position;
        let rest = &source[self.position..];
        let is_cut_short = ["<!--", "<!DOCTYPE"]
            .iter()
            .any(|opening| opening.starts_with(rest));
        if !(is_cut_short
            || ["<?", "<!--", "<!DOCTYPE"]
                .iter()
                .any(|opening| rest.starts_with(opening)))
        {
            return Err(Stop::malformed(at, "this markup is not allowed here"));
        }
        let mut reader = quick_xml::Reader::from_str(rest);
        reader.config_mut().check_comments = true;
        let event = match reader.read_event() {
            Ok(event) => event,
            Err(XmlError::Syntax(error))
                if is_cut_short || error != SyntaxError::InvalidBangMarkup =>
            {
                return Ok(None);
            }
            Err(error) => return Err(Stop::malformed(at, error.to_string())),
        };
        let end = at + reader.buffer_position() as usize;
        let is_prolog = nodes.list.is_empty();
        let (kind, inside) = match event {
            Event::Comment(_) => (Kind::Comment, Span::new(at + 4, end - 3)),
            Event::PI(instruction)
                if is_name(instruction.target())
                    && !instruction.target().eq_ignore_ascii_case("xml") =>
            {
                (Kind::Instruction, Span::new(at + 2, end - 2))
            }
            Event::Decl(_) if is_prolog && is_blank(&source[..at]) => {
                check_declaration(&source[at..end], at)?;
                self.has_late_declaration = at > 0;
                (Kind::Instruction, Span::default())
            }
            Event::Decl(_) => {
                return Err(Stop::malformed(at, "the XML declaration must come first"));
            }
            Event::DocType(_) if is_prolog && !self.has_document_type => {
                check_document_type(&source[at..end], at)?;
                self.has_document_type = true;
                (Kind::Comment, Span::default())
            }
            _ => return Err(Stop::malformed(at, "this markup is not allowed here")),
        };
        if self.open != NO_NODE && self.open != self.wrapper {
            self.previous = nodes.push(kind, at, Span::default(), inside, self.open) as u32;
        }
        self.position = end;
        Ok(Some(()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scanned(xml: &str) -> Result<Tape, Stop> {
        XmlScanner::scan_all(xml.to_owned(), Limits::new().depth(3))
    }

    #[test]
    fn the_tape_has_the_tree_and_the_text_around_children() {
        let tape = scanned("<a k='v'>x<b><c/></b>y<!--z--><d/></a>").unwrap();
        let children: Vec<&str> = tape
            .children_of_kind(0, Kind::Element)
            .map(|child| tape.name(child))
            .collect();
        assert_eq!(children, ["b", "d"]);
        assert_eq!(tape.value(0), "xy");
        assert_eq!(
            tape.ancestry(3)
                .map(|node| tape.name(node))
                .collect::<Vec<_>>(),
            ["c", "b", "a"]
        );
    }

    #[test]
    fn what_is_not_one_tree_is_refused() {
        for xml in [
            "",
            "<a>",
            "<a></b>",
            "<a/><b/>",
            "<a/>text",
            "<a><b><c><d/></c></b></a>",
        ] {
            assert!(scanned(xml).is_err(), "{xml}");
        }
    }
}
