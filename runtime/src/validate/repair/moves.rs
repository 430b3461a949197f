//! Moves elements into a list, with their comments, and indents them to fit their new place.

use std::ops::Range;

use super::layout::Layout;
use crate::input::tape::Kind;
use crate::value::fix::TextEdit;

/// One step of indentation, for a file that shows none to imitate.
const USUAL_STEP: &str = "  ";

/// A stretch of whole nodes that is to be moved.
struct Piece {
    text: Range<usize>,
    /// The indices of the nodes in the stretch.
    nodes: Range<usize>,
}

#[derive(Clone, Copy)]
enum End {
    Front,
    Back,
}

/// Moves the `members` into the owner's list called `name`. Those that stand before the list go to its
/// front and the others to its back, so that the order of the document stays.
pub fn gather(
    layout: Layout<'_>,
    owner: usize,
    name: &str,
    members: &[usize],
) -> Option<Vec<TextEdit>> {
    let tape = layout.tape;
    let pieces = pieces_of(layout, members)?;
    let mut lists = tape.children_of_kind(owner, Kind::Element);
    let Some(list) = lists.find(|child| tape.own_name(*child) == name) else {
        return make_list(layout, owner, name, &pieces);
    };
    let mut edits: Vec<TextEdit> = pieces.iter().map(|piece| removal(layout, piece)).collect();
    let before_list = match layout.content(list).next() {
        Some(_) => pieces.partition_point(|piece| piece.nodes.start < list),
        None => 0,
    };
    for (end, pieces) in [
        (End::Front, &pieces[..before_list]),
        (End::Back, &pieces[before_list..]),
    ] {
        if !pieces.is_empty() {
            edits.push(insertion(layout, list, end, pieces)?);
        }
    }
    Some(edits)
}

/// Moves the content of the `second` list to the back of the `first`, and removes the second.
pub fn merge(layout: Layout<'_>, first: usize, second: usize) -> Option<Vec<TextEdit>> {
    let whole = layout.start(second)..layout.end(second)?;
    let mut edits = vec![TextEdit::new(layout.with_own_lines(whole), "")];
    let content = layout.inside(second).map(|inside| layout.trimmed(inside));
    if let Some(text) = content.filter(|text| !text.is_empty()) {
        let nodes = second + 1..layout.tape.end(second);
        edits.push(insertion(
            layout,
            first,
            End::Back,
            &[Piece { text, nodes }],
        )?);
    }
    Some(edits)
}

/// Returns each member together with the comments on the lines just above it, and with a comment that
/// follows it on its last line.
fn pieces_of(layout: Layout<'_>, members: &[usize]) -> Option<Vec<Piece>> {
    let tape = layout.tape;
    let is_comment = |node: usize| tape.node(node).kind == Kind::Comment;
    let begins_line = |node: usize| layout.indentation(layout.start(node)).is_some();
    let touch = |earlier: usize, later: usize| {
        layout.end(earlier) == Some(layout.start_of_space(layout.start(later)))
    };
    let mut pieces: Vec<Piece> = Vec::new();
    for &member in members {
        let (mut first, mut last) = (member, member);
        // A comment has no nodes in it, so the node before an element is the comment above it, if any.
        while is_comment(first - 1) && begins_line(first - 1) && touch(first - 1, first) {
            first -= 1;
        }
        let next = tape.end(member);
        if next < tape.end(tape.parent(member)?)
            && is_comment(next)
            && !begins_line(next)
            && touch(member, next)
        {
            last = next;
        }
        pieces.push(Piece {
            text: layout.start(first)..layout.end(last)?,
            nodes: first..tape.end(last),
        });
    }
    Some(pieces)
}

fn removal(layout: Layout<'_>, piece: &Piece) -> TextEdit {
    TextEdit::new(layout.with_own_lines(piece.text.clone()), "")
}

/// The step by which an element is indented more than its parent.
fn step_at(layout: Layout<'_>, element: usize) -> &str {
    let indentation = |node: usize| layout.indentation(layout.start(node));
    let step = || indentation(element)?.strip_prefix(indentation(layout.tape.parent(element)?)?);
    step().unwrap_or(USUAL_STEP)
}

/// Begins a line with the `indentation`. With none, the text is not laid out in lines.
fn new_line(layout: Layout<'_>, indentation: Option<&str>) -> String {
    indentation.map_or_else(String::new, |indentation| {
        format!("{}{indentation}", layout.line_end())
    })
}

/// The text of the pieces, each on a new line with the `indentation`.
fn lines_of(layout: Layout<'_>, pieces: &[Piece], indentation: Option<&str>) -> String {
    let new_line = new_line(layout, indentation);
    let line = |piece: &Piece| match layout.indentation(piece.text.start).zip(indentation) {
        Some((old, new)) => new_line.clone() + &reindented(layout, piece, old, new),
        None => new_line.clone() + &layout.text()[piece.text.clone()],
    };
    pieces.iter().map(line).collect()
}

/// The text of a piece with the indentation `old` replaced by `new`. Only the lines that begin with markup
/// change, since the lines of a comment or of an element's text are content.
fn reindented(layout: Layout<'_>, piece: &Piece, old: &str, new: &str) -> String {
    let tape = layout.tape;
    let has_text = |element: usize| tape.node(element).has_text;
    let mut markup_starts: Vec<usize> = Vec::new();
    for node in piece.nodes.clone() {
        if layout.is_in_tag(node) || !tape.parent(node).is_some_and(has_text) {
            markup_starts.push(layout.start(node));
        }
        if tape.node(node).kind == Kind::Element && !has_text(node) {
            markup_starts.extend(layout.end_tag(node).map(|tag| tag.start));
        }
    }
    markup_starts.sort_unstable();

    let mut text = String::new();
    let mut copied = piece.text.start;
    for start in markup_starts
        .into_iter()
        .filter(|start| *start > piece.text.start)
    {
        if let Some(indentation) = layout
            .indentation(start)
            .filter(|found| found.starts_with(old))
        {
            let line_start = start - indentation.len();
            text.push_str(&layout.text()[copied..line_start]);
            text.push_str(new);
            copied = line_start + old.len();
        }
    }
    text + &layout.text()[copied..piece.text.end]
}

/// Adds the pieces at one end of a list.
fn insertion(layout: Layout<'_>, list: usize, end: End, pieces: &[Piece]) -> Option<TextEdit> {
    let outer = layout.indentation(layout.start(list));
    let first_member = layout.tape.children_of_kind(list, Kind::Element).next();
    let inner: Option<String> = match first_member {
        Some(member) => layout.indentation(layout.start(member)).map(str::to_owned),
        None => outer.map(|outer| format!("{outer}{}", step_at(layout, list))),
    };
    let lines = lines_of(layout, pieces, inner.as_deref());
    let Some(inside) = layout.inside(list) else {
        let closing = layout.end_of_attributes(list)?..layout.end(list)?;
        let end_tag = format!("{}</{}>", new_line(layout, outer), layout.tape.name(list));
        return Some(TextEdit::new(closing, format!(">{lines}{end_tag}")));
    };
    let at = match end {
        End::Front => inside.start,
        End::Back => layout.start_of_space(inside.end),
    };
    let before_end_tag = if inside.is_empty() {
        new_line(layout, outer)
    } else {
        String::new()
    };
    Some(TextEdit::new(at..at, lines + &before_end_tag))
}

/// Makes the owner's list called `name` around the first piece, and moves the other pieces into it. If the
/// first piece is in another list of the owner, the new list comes before that one.
fn make_list(
    layout: Layout<'_>,
    owner: usize,
    name: &str,
    pieces: &[Piece],
) -> Option<Vec<TextEdit>> {
    let tape = layout.tape;
    let first = pieces.first()?;
    let member = first
        .nodes
        .clone()
        .find(|node| tape.node(*node).kind == Kind::Element)?;
    let other_list = tape.parent(member).filter(|parent| *parent != owner);
    let start = other_list.map_or(first.text.start, |list| layout.start(list));

    let outer = layout.indentation(start);
    let inner =
        outer.map(|outer| format!("{outer}{}", step_at(layout, other_list.unwrap_or(member))));
    let prefix = &tape.name(member)[..usize::from(tape.node(member).prefix)];
    let (lines, new_line) = (
        lines_of(layout, pieces, inner.as_deref()),
        new_line(layout, outer),
    );
    let list = format!("<{prefix}{name}>{lines}{new_line}</{prefix}{name}>");

    let (creation, moved) = match other_list {
        Some(_) => (TextEdit::new(start..start, list + &new_line), pieces),
        None => (TextEdit::new(first.text.clone(), list), &pieces[1..]),
    };
    let removals = moved.iter().map(|piece| removal(layout, piece));
    Some(removals.chain([creation]).collect())
}
