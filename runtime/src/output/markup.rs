//! Writes XML's pieces: tags, escaped text, and raw content.

use std::collections::HashSet;

use super::bindings::{Bindings, Pair};
use crate::finding::quote;
use crate::scalar::text::{is_name, is_qualified_name, is_xml_char};
use crate::{Element, Node};

#[derive(Clone)]
pub struct Xml {
    pub out: String,
    pub bindings: Bindings,
    pub is_one_line: bool,
    pub depth: usize,
    /// The first thing that XML cannot express.
    pub fault: Option<String>,
}

impl Xml {
    pub fn new(namespace: String, is_one_line: bool) -> Self {
        Self { out: String::new(), bindings: Bindings::new(namespace), is_one_line, depth: 0, fault: None }
    }

    #[inline]
    pub fn new_line(&mut self) {
        const INDENTED: &str = "\n                                                                ";
        if !self.is_one_line {
            self.out.push_str(&INDENTED[..(1 + 2 * self.depth).min(INDENTED.len())]);
        }
    }

    #[cold]
    fn refuse(&mut self, cause: String) {
        self.fault.get_or_insert(cause);
    }

    #[inline]
    pub fn escaped(&mut self, text: &str, is_attribute: bool) {
        // 0xEF starts U+FFFE and U+FFFF.
        if text.bytes().any(|byte| byte < b' ' || matches!(byte, b'&' | b'<' | b'>' | b'"' | b'|' | 0xef)) {
            self.escape_each(text, is_attribute);
        } else {
            self.out.push_str(text);
        }
    }

    fn escape_each(&mut self, text: &str, is_attribute: bool) {
        for c in text.chars() {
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
                _ if is_xml_char(c) => self.out.push(c),
                _ => self.refuse(format!("XML cannot hold the character U+{:04X} in {}", u32::from(c), quote(text))),
            }
        }
    }

    fn name(&mut self, name: &str) {
        if !is_qualified_name(name) {
            self.refuse(format!("{} is not a valid XML name", quote(name)));
        }
        self.out.push_str(name);
    }

    pub fn pairs<'a>(&mut self, pairs: impl IntoIterator<Item = Pair<'a>>) {
        let mut seen: HashSet<std::borrow::Cow<'a, str>> = HashSet::new();
        for (name, value) in pairs {
            self.out.push(' ');
            self.name(&name);
            self.out.push_str("=\"");
            self.escaped(&value, true);
            self.out.push('"');
            if let Some(repeated) = seen.replace(name) {
                self.refuse(format!("XML cannot hold the attribute {} twice", quote(&repeated)));
            }
        }
    }

    #[inline]
    pub fn end_tag(&mut self, name: &str) {
        self.out.push_str("</");
        self.out.push_str(name);
        self.out.push('>');
    }

    /// Writes the element as it was read, with no indentation of its own.
    pub fn element(&mut self, element: &Element) {
        let scope = self.bindings.enter();
        self.out.push('<');
        self.name(&element.name);
        let pairs = self.bindings.start_tag(scope, element);
        self.pairs(pairs);
        if element.children.is_empty() {
            self.out.push_str("/>");
        } else {
            self.out.push('>');
            self.nodes(&element.children);
            self.end_tag(&element.name);
        }
        self.bindings.leave(scope);
    }

    pub fn nodes(&mut self, nodes: &[Node]) {
        for node in nodes {
            match node {
                Node::Element(element) => self.element(element),
                Node::Text(text) => self.escaped(text, false),
                Node::Comment(text) => {
                    self.unescaped("<!--", text, "-->", !text.contains("--") && !text.ends_with('-'))
                }
                Node::Instruction(text) => self.unescaped(
                    "<?",
                    text,
                    "?>",
                    !text.contains("?>") && text.split_whitespace().next().is_some_and(is_name),
                ),
            }
        }
    }

    fn unescaped(&mut self, opening: &str, text: &str, closing: &str, is_valid: bool) {
        if !is_valid || !text.chars().all(is_xml_char) {
            self.refuse(format!("XML cannot hold {} between `{opening}` and `{closing}`", quote(text)));
        }
        let text = if self.is_one_line { text.replace(['\n', '\r', '|'], " ") } else { text.to_owned() };
        self.out.extend([opening, &text, closing]);
    }
}
