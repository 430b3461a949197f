//! Finds where nodes stand in the text of an XML input, and how that text is laid out in lines.
//!
//! The tape records only where each node starts, which keeps scanning fast. The other places are
//! found here by looking at the text again, which is known to be well-formed.

use std::ops::Range;

use crate::input::tape::{Kind, Tape};
use crate::value::text::is_space_char;

const BLANKS: [char; 2] = [' ', '\t'];
const LINE_ENDS: [char; 2] = ['\r', '\n'];

#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub tape: &'a Tape,
}

impl<'a> Layout<'a> {
    pub fn text(self) -> &'a str {
        &self.tape.source
    }

    pub fn start(self, node: usize) -> usize {
        self.tape.node(node).at as usize
    }

    /// The offset just after the first `pattern` at or after `from`.
    fn after(self, from: usize, pattern: &str) -> Option<usize> {
        Some(from + self.text().get(from..)?.find(pattern)? + pattern.len())
    }

    pub fn is_in_tag(self, node: usize) -> bool {
        matches!(
            self.tape.node(node).kind,
            Kind::Attribute | Kind::Declaration
        )
    }

    /// The elements, comments and instructions that are directly in an element.
    pub fn content(self, element: usize) -> impl Iterator<Item = usize> + use<'a> {
        self.tape
            .children(element)
            .filter(move |child| !self.is_in_tag(*child))
    }

    pub fn last_attribute(self, element: usize) -> Option<usize> {
        self.tape
            .children(element)
            .take_while(|child| self.is_in_tag(*child))
            .last()
    }

    /// The name of an attribute, or that in an element's start tag, with its prefix.
    pub fn name(self, node: usize) -> Range<usize> {
        let start = self.start(node) + usize::from(!self.is_in_tag(node));
        start..start + self.tape.name(node).len()
    }

    /// The text between an attribute's quotes.
    pub fn value(self, attribute: usize) -> Option<Range<usize>> {
        let name_end = self.name(attribute).end;
        let opening = name_end + self.text().get(name_end..)?.find(['"', '\''])?;
        let quote = &self.text()[opening..=opening];
        Some(opening + 1..self.after(opening + 1, quote)? - 1)
    }

    /// The offset after an element's last attribute, or after its name if it has none.
    pub fn end_of_attributes(self, element: usize) -> Option<usize> {
        match self.last_attribute(element) {
            Some(attribute) => self.end(attribute),
            None => Some(self.name(element).end),
        }
    }

    pub fn start_tag(self, element: usize) -> Option<Range<usize>> {
        Some(self.start(element)..self.after(self.end_of_attributes(element)?, ">")?)
    }

    /// The element's end tag. Returns `None` if it has none, as `<Empty/>` has not.
    pub fn end_tag(self, element: usize) -> Option<Range<usize>> {
        let start_tag = self.start_tag(element)?;
        if self.text()[start_tag.clone()].ends_with("/>") {
            return None;
        }
        let mut from = match self.content(element).last() {
            Some(last) => self.end(last)?,
            None => start_tag.end,
        };
        loop {
            let markup = self.after(from, "<")? - 1;
            if !self.text()[markup..].starts_with("<![CDATA[") {
                return Some(markup..self.after(markup, ">")?);
            }
            from = self.after(markup, "]]>")?;
        }
    }

    /// All that is between an element's tags.
    pub fn inside(self, element: usize) -> Option<Range<usize>> {
        Some(self.start_tag(element)?.end..self.end_tag(element)?.start)
    }

    /// The offset just after a node.
    pub fn end(self, node: usize) -> Option<usize> {
        match self.tape.node(node).kind {
            Kind::Attribute | Kind::Declaration => Some(self.value(node)?.end + 1),
            Kind::Element => Some(self.end_tag(node).or_else(|| self.start_tag(node))?.end),
            Kind::Comment => self.after(self.start(node) + "<!--".len(), "-->"),
            Kind::Instruction => self.after(self.start(node), "?>"),
            Kind::Text | Kind::Cut => None,
        }
    }

    /// The range without the white space at its two ends.
    pub fn trimmed(self, range: Range<usize>) -> Range<usize> {
        let without_end = self.text()[range.clone()].trim_end_matches(is_space_char);
        let end = range.start + without_end.len();
        end - without_end.trim_start_matches(is_space_char).len()..end
    }

    /// The offset at which the white space before `offset` begins.
    pub fn start_of_space(self, offset: usize) -> usize {
        self.text()[..offset].trim_end_matches(is_space_char).len()
    }

    /// The indentation before `offset`. Returns `None` if something else is before it on its line.
    pub fn indentation(self, offset: usize) -> Option<&'a str> {
        let before = self.text()[..offset].trim_end_matches(BLANKS);
        (before.is_empty() || before.ends_with(LINE_ENDS))
            .then(|| &self.text()[before.len()..offset])
    }

    /// The line end of the first line, which new lines get as well.
    pub fn line_end(self) -> &'static str {
        let first = self
            .text()
            .find(LINE_ENDS)
            .map_or("", |at| &self.text()[at..]);
        let mut known = ["\r\n", "\r"].into_iter();
        known
            .find(|line_end| first.starts_with(line_end))
            .unwrap_or("\n")
    }

    /// What to delete in order to remove `range`. If it has its lines to itself, they go as well.
    pub fn with_own_lines(self, range: Range<usize>) -> Range<usize> {
        let after = self.text()[range.end..].trim_start_matches(BLANKS);
        let ends_line = after.starts_with(LINE_ENDS);
        let (Some(indentation), true) = (self.indentation(range.start), ends_line) else {
            return range;
        };
        let before = &self.text()[..range.start - indentation.len()];
        let line_end = if before.ends_with("\r\n") { 2 } else { 1 };
        before.len().saturating_sub(line_end)..self.text().len() - after.len()
    }
}
