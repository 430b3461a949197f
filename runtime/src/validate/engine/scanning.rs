//! Feeds the input to the scanner of its format, and explains a failure to scan.

use std::io::Read;

use super::driver::{Engine, Scanner};
use crate::input::json::scanner::JsonScanner;
use crate::input::stop::{Progress, Stop};
use crate::input::tape::{Kind, NO_NODE, Node};
use crate::input::window::Feed;
use crate::input::xml::scanner::XmlScanner;
use crate::validate::fault::Fault;
use crate::validate::report::Item;
use crate::value::error::Error;
use crate::value::text::is_space;

impl Engine {
    /// Scans until the input reaches the next point of interest. The first call chooses the scanner.
    pub(super) fn scan(&mut self, input: &mut dyn Read) -> Result<Progress, Stop> {
        let mut feed = Feed {
            input,
            window: &mut self.window,
        };
        let mut blank = 0;
        loop {
            match &mut self.scanner {
                Scanner::Xml(scanner) => return scanner.next(&mut self.tape, &mut feed),
                Scanner::Json(scanner) => return scanner.next(&mut self.tape, &mut feed),
                Scanner::Undecided => {}
            }
            match self
                .tape
                .source
                .bytes()
                .skip(blank)
                .find(|byte| !is_space(*byte))
            {
                Some(b'<') => self.scanner = Scanner::Xml(XmlScanner::new()),
                Some(b'{' | b'[') => self.scanner = Scanner::Json(JsonScanner::new(self.schema)),
                Some(_) => {
                    let at = self
                        .tape
                        .source
                        .bytes()
                        .take_while(|byte| is_space(*byte))
                        .count();
                    return Err(Stop::malformed(
                        at,
                        "this is neither XML nor JSON, which start with `<` or `{`",
                    ));
                }
                None => {
                    blank = self.tape.source.len();
                    if !feed.more(&mut self.tape.source, blank)? {
                        return Err(Stop::malformed(0, "the input is empty"));
                    }
                }
            }
        }
    }

    /// Turns the reason why scanning stopped into an error with a position and a path.
    pub(super) fn describe(&mut self, stop: Stop) -> Error {
        let fatal = match stop {
            Stop::Io(error) => return Error::Io(error),
            Stop::Fatal(fatal) => *fatal,
        };
        let is_open = |node: &Node| node.kind == Kind::Element && node.end == NO_NODE;
        let node = fatal
            .node
            .or_else(|| self.tape.nodes.list.iter().rposition(is_open));
        let item = self.unfinished_item(node);
        let fault = Fault::error(0, fatal.rule, fatal.message).hint(fatal.hint);
        Error::Input(Box::new(self.reporter(item).finding(fatal.at, node, fault)))
    }

    /// The item that the scan stopped in, at `node`.
    fn unfinished_item(&self, node: Option<usize>) -> Option<Item> {
        let Some(list) = self.position.list else {
            let has_begun = self.is_bare && !self.tape.nodes.list.is_empty();
            return has_begun.then_some(Item {
                node: 0,
                ordinal: None,
            });
        };
        let node = self
            .tape
            .ancestry(node?)
            .find(|step| self.tape.parent(*step) == Some(list.wrapper))?;
        let earlier = self
            .position
            .ordinals
            .count_of(self.tape.name(node).as_bytes());
        Some(Item {
            node,
            ordinal: Some(earlier + 1),
        })
    }
}
