//! Reads an XML document whole, as strictly as any other. The generator's sources and ISO 13399 data are read so.

use std::io::Read;

use super::resolver::Resolver;
use super::stop::{Progress, Stop};
use super::tape::{Kind, Tape};
use super::window::{Feed, Window};
use super::xml::scanner::XmlScanner;
use crate::value::finding::Position;
use crate::value::names::declared_prefix;
use crate::value::noun::Noun;
use crate::value::options::Limits;

/// A whole XML document. An element is known by a number, and the root is 0.
pub struct Document {
    pub(crate) tape: Tape,
    window: Window,
}

impl Document {
    /// Reads a document. The error has the cause and, if the input could be read, the position.
    pub fn read(
        input: &mut dyn Read,
        most_bytes: usize,
    ) -> Result<Self, (Option<Position>, String)> {
        let mut document = Self {
            tape: Tape::default(),
            window: Window::new(Limits::new().asset_bytes(most_bytes), Noun::ITEM, false),
        };
        let mut scanner = XmlScanner::new();
        loop {
            match scanner.next(
                &mut document.tape,
                &mut Feed {
                    input,
                    window: &mut document.window,
                },
            ) {
                Ok(Progress::End) => break,
                Ok(_) => {}
                Err(Stop::Io(error)) => return Err((None, error.to_string())),
                Err(Stop::Fatal(fatal)) => {
                    let hint = fatal
                        .hint
                        .map(|hint| format!("; {hint}"))
                        .unwrap_or_default();
                    let message = fatal.message.replace("one item or token", "the source");
                    return Err((
                        Some(
                            document
                                .window
                                .lines
                                .locate(&document.tape.source, fatal.at),
                        ),
                        message + &hint,
                    ));
                }
            }
        }
        Resolver::default().resolve(&mut document.tape, 0, &|_| false);
        Ok(document)
    }

    /// The namespace and the local name of an element.
    pub fn name(&self, element: usize) -> (&str, &str) {
        (self.tape.uri(element), self.tape.local(element))
    }

    /// Each attribute's namespace, local name and value.
    pub fn attributes(&self, element: usize) -> impl Iterator<Item = (&str, &str, &str)> {
        let tape = &self.tape;
        tape.children_of_kind(element, Kind::Attribute).map(|node| {
            (
                tape.uri(node),
                tape.local(node),
                tape.str(tape.node(node).text),
            )
        })
    }

    /// Each prefix that the element declares, and its namespace.
    pub fn declarations(&self, element: usize) -> impl Iterator<Item = (&str, &str)> {
        let tape = &self.tape;
        tape.children_of_kind(element, Kind::Declaration)
            .map(|node| {
                (
                    declared_prefix(tape.name(node)).unwrap_or_default(),
                    tape.str(tape.node(node).text),
                )
            })
    }

    /// The child elements of an element.
    pub fn children(&self, element: usize) -> Vec<usize> {
        self.tape.children_of_kind(element, Kind::Element).collect()
    }

    /// The text of an element, without the white space around it.
    pub fn text(&self, element: usize) -> String {
        self.tape.value(element).into_owned()
    }

    /// The line and column of an element. Asking in document order is quickest.
    pub fn position(&mut self, element: usize) -> Position {
        self.window
            .lines
            .locate(&self.tape.source, self.tape.node(element).at as usize)
    }
}
