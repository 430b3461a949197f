//! Writes XML's pieces: tags, escaped text, and raw content.

use crate::output::bindings::{Bindings, Pair};
use crate::output::losses::Losses;
use crate::value::finding::quote;
use crate::value::names::split_name;
use crate::value::raw::{Element, Node};
use crate::value::text::{is_name, is_qualified_name, is_xml_char};

/// In an adapter's line, this word announces a body on the lines that follow.
pub const MULTILINE: &str = "--multiline--";

/// The XML that has been written so far, and the state that is needed to continue it.
#[derive(Clone)]
pub struct Xml {
    pub out: String,
    pub bindings: Bindings,
    pub is_one_line: bool,
    pub depth: usize,
    /// What could not be written as XML.
    pub losses: Losses,
}

impl Xml {
    pub fn new(namespace: String, is_one_line: bool) -> Self {
        Self {
            out: String::new(),
            bindings: Bindings::new(namespace),
            is_one_line,
            depth: 0,
            losses: Losses::default(),
        }
    }

    #[inline]
    pub fn new_line(&mut self) {
        const INDENTED: &str = "\n                                                                ";
        if !self.is_one_line {
            self.out
                .push_str(&INDENTED[..(1 + 2 * self.depth).min(INDENTED.len())]);
        }
    }

    /// Writes a text or the value of an attribute, and escapes the characters that need it.
    #[inline]
    pub fn escaped(&mut self, text: &str, is_attribute: bool) {
        // 0xEF is the first byte of U+FFFE and U+FFFF.
        if text
            .bytes()
            .any(|byte| byte < b' ' || matches!(byte, b'&' | b'<' | b'>' | b'"' | b'|' | 0xef))
            || (self.is_one_line && text.contains(MULTILINE))
        {
            self.escape_each(text, is_attribute);
        } else {
            self.out.push_str(text);
        }
    }

    fn escape_each(&mut self, text: &str, is_attribute: bool) {
        let mut unwritable: Option<char> = None;
        for (index, c) in text.char_indices() {
            match c {
                '&' => self.out.push_str("&amp;"),
                '<' => self.out.push_str("&lt;"),
                '>' => self.out.push_str("&gt;"),
                '\r' => self.out.push_str("&#13;"),
                '"' if is_attribute => self.out.push_str("&quot;"),
                '\t' if is_attribute => self.out.push_str("&#9;"),
                '\n' if is_attribute || self.is_one_line => self.out.push_str("&#10;"),
                // An adapter's line is split at each bar.
                '|' if self.is_one_line => self.out.push_str("&#124;"),
                '-' if self.is_one_line && text[index..].starts_with(MULTILINE) => {
                    self.out.push_str("&#45;")
                }
                _ if is_xml_char(c) => self.out.push(c),
                _ => unwritable = unwritable.or(Some(c)),
            }
        }
        if let Some(c) = unwritable {
            self.losses.add(format!(
                "XML cannot hold the character U+{:04X} in {}",
                u32::from(c),
                quote(text)
            ));
        }
    }

    /// Whether `name` is a valid XML name. If not, a loss is recorded.
    fn admits(&mut self, name: &str) -> bool {
        let is_valid = is_qualified_name(name);
        if !is_valid {
            self.losses
                .add(format!("{} is not a valid XML name", quote(name)));
        }
        is_valid
    }

    /// Writes attributes, each as ` name="value"`.
    pub fn pairs<'a>(&mut self, pairs: impl IntoIterator<Item = Pair<'a>>) {
        for (name, value) in pairs {
            if self.admits(&name) {
                self.out.extend([" ", &name, "=\""]);
                self.escaped(&value, true);
                self.out.push('"');
            }
        }
    }

    #[inline]
    pub fn end_tag(&mut self, name: &str) {
        self.out.push_str("</");
        self.out.push_str(name);
        self.out.push('>');
    }

    /// Whether an element may have that name. If not, a loss is recorded.
    pub fn admits_element(&mut self, name: &str) -> bool {
        let is_reserved = split_name(name).0 == "xmlns";
        if is_reserved {
            self.losses
                .add(format!("XML reserves the prefix of {}", quote(name)));
        }
        !is_reserved && self.admits(name)
    }

    /// Writes the element as it was read, with no indentation of its own.
    pub fn element(&mut self, element: &Element) {
        if !self.admits_element(&element.name) {
            return;
        }
        let scope = self.bindings.enter();
        let mark = self.losses.mark();
        self.out.extend(["<", &element.name]);
        let pairs = self.bindings.start_tag(scope, element, &mut self.losses);
        self.pairs(pairs);
        if element.children.is_empty() {
            self.out.push_str("/>");
        } else {
            self.out.push('>');
            self.nodes(&element.children);
            self.end_tag(&element.name);
        }
        self.bindings.leave(scope);
        self.losses.prefix_paths(mark, &element.name);
    }

    pub fn nodes(&mut self, nodes: &[Node]) {
        for node in nodes {
            match node {
                Node::Element(element) => self.element(element),
                Node::Text(text) => self.escaped(text, false),
                Node::Comment(text) => self.unescaped(
                    "<!--",
                    text,
                    "-->",
                    !text.contains("--") && !text.ends_with('-'),
                ),
                Node::Instruction(text) => self.unescaped(
                    "<?",
                    text,
                    "?>",
                    !text.contains("?>") && text.split_whitespace().next().is_some_and(is_name),
                ),
            }
        }
    }

    /// Writes a comment or a processing instruction, in which nothing can be escaped.
    fn unescaped(&mut self, opening: &str, text: &str, closing: &str, is_valid: bool) {
        if !is_valid || !text.chars().all(is_xml_char) {
            return self.losses.add(format!(
                "XML cannot hold {} between `{opening}` and `{closing}`",
                quote(text)
            ));
        }
        let whole = [opening, text, closing].concat();
        if self.is_one_line {
            // Nothing can be escaped here, so what would end an adapter's line becomes a space.
            self.out.push_str(
                &whole
                    .replace(['\n', '\r', '|'], " ")
                    .replace("--multiline", "-- multiline"),
            );
        } else {
            self.out.push_str(&whole);
        }
    }
}
