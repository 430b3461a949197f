//! JSON values that have no counterpart in XML, such as a matrix. Each is kept as an element whose
//! text is the JSON, under an attribute that says so.

use super::tokens::{Cursor, Tokens};
use crate::input::stop::Stop;
use crate::input::tape::{Kind, Mark, Span, Tape};
use crate::input::window::{Feed, Window};
use crate::value::names::{JSON_NAMESPACE, split_name};
use crate::value::noun::Noun;
use crate::value::options::Limits;
use crate::value::raw::{Element, Node};

const MARK: &str = "encoded";

/// Deeper JSON stays text on the way out, so that the document around it stays within the limit.
const MOST_LEVELS: usize = 64;

/// The place where a value began, so that the scanner can go back and read it in another way.
#[derive(Clone, Copy)]
pub struct Attempt {
    cursor: Cursor,
    mark: Mark,
}

impl Attempt {
    /// Marks the current place, which must be the first byte of a value.
    #[inline]
    pub fn begin(tokens: &Tokens<'_, '_>) -> Self {
        Self {
            cursor: tokens.cursor,
            mark: tokens.tape.nodes.mark(),
        }
    }

    /// Forgets what has been made of the value so far.
    pub fn undo(self, tokens: &mut Tokens<'_, '_>) {
        tokens.cursor = self.cursor;
        tokens.tape.nodes.rewind(self.mark);
    }
}

/// Makes the value that comes next the text of `element`, which is the last node.
pub fn encode(tokens: &mut Tokens<'_, '_>, element: usize) -> Result<(), Stop> {
    let start = tokens.cursor.position;
    tokens.skip_value()?;
    let compact = without_space(&tokens.tape.source[start..tokens.cursor.position]);
    let nodes = &mut tokens.tape.nodes;
    nodes.list[element].text = nodes.store(&compact);
    nodes.list[element].has_text = true;
    nodes.list[element].is_split = false;
    let truth = nodes.store("true");
    let mark = nodes.push(
        Kind::Attribute,
        start,
        Span::default(),
        truth,
        element as u32,
    );
    nodes.rename_as_json(mark, MARK);
    Ok(())
}

/// The JSON that an element holds, if it is one that [`encode`] made.
pub fn decode(element: &Element) -> Option<&str> {
    let [Node::Text(json)] = &element.children[..] else {
        return None;
    };
    let mut attributes = element
        .attributes
        .iter()
        .filter(|attribute| attribute.declared_prefix().is_none());
    let (Some(mark), None) = (attributes.next(), attributes.next()) else {
        return None;
    };
    let is_marked =
        mark.namespace.as_deref() == Some(JSON_NAMESPACE) && split_name(&mark.name).1 == MARK;
    (is_marked && is_one_value(json)).then_some(json)
}

fn is_one_value(json: &str) -> bool {
    // The scanner knows that a word has ended only when something follows it, hence the space.
    let mut tape = Tape {
        source: format!("{json} "),
        ..Tape::default()
    };
    let mut window = Window::new(Limits::new().depth(MOST_LEVELS), Noun::ITEM, false);
    let mut feed = Feed {
        input: &mut std::io::empty(),
        window: &mut window,
    };
    let mut tokens = Tokens {
        tape: &mut tape,
        feed: &mut feed,
        cursor: Cursor::default(),
    };
    let is_irregular = json == "null" || json.starts_with(['[', '{']);
    is_irregular
        && tokens.skip_value().is_ok()
        && tokens.cursor.position == json.len()
        && json == without_space(json)
}

fn without_space(json: &str) -> String {
    let mut is_in_string = false;
    let mut is_escaped = false;
    let is_kept = |c: &char| {
        let is_kept = is_in_string || !c.is_ascii_whitespace();
        is_in_string ^= *c == '"' && !is_escaped;
        is_escaped = *c == '\\' && !is_escaped;
        is_kept
    };
    json.chars().filter(is_kept).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn space_goes_outside_strings_only() {
        assert_eq!(
            without_space("[ \"a \\\" b\\\\\" ,\n 1 ]"),
            "[\"a \\\" b\\\\\",1]"
        );
    }

    #[test]
    fn only_whole_json_is_taken_for_json() {
        assert!(
            ["null", "[[1],2]", "{\"1\":[]}"]
                .into_iter()
                .all(is_one_value)
        );
        assert!(
            !["[1", "[1],2", "[1, 2]", "\"text\"", ""]
                .into_iter()
                .any(is_one_value)
        );
    }
}
