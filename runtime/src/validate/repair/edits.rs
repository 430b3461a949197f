//! Works out the edits of the text that make a repair.

use std::ops::Range;

use super::change::{Change, Repair};
use super::layout::Layout;
use super::moves::{gather, merge};
use crate::input::tape::Tape;
use crate::value::fix::{SuggestedFix, TextEdit};

/// Returns the fix for a repair, with offsets in the tape's window. Returns `None` if a change cannot be
/// made without losing something, as when a comment stands in the middle of a value.
pub fn suggested_fix(tape: &Tape, repair: Repair) -> Option<SuggestedFix> {
    let mut edits: Vec<TextEdit> = Vec::new();
    for change in &repair.changes {
        edits.extend(edits_of(Layout { tape }, change)?);
    }
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    Some(SuggestedFix {
        description: repair.description,
        is_noticeable: repair.is_noticeable,
        edits,
    })
}

fn edits_of(layout: Layout<'_>, change: &Change) -> Option<Vec<TextEdit>> {
    Some(match change {
        Change::SetValue(node, value) => {
            vec![TextEdit::new(value_of(layout, *node)?, escaped(value))]
        }
        Change::Rename(node, name) => rename(layout, *node, name),
        Change::AddAttribute {
            element,
            name,
            value,
        } => vec![add_attribute(layout, *element, name, value)?],
        Change::RemoveAttribute(attribute) => {
            let start = layout.start_of_space(layout.start(*attribute));
            vec![TextEdit::new(start..layout.end(*attribute)?, "")]
        }
        Change::RemoveTags(element) => remove_tags(layout, *element)?,
        Change::CommentOutText(element) => comment_out_text(layout, *element)?,
        Change::Gather {
            owner,
            list,
            members,
        } => gather(layout, *owner, list, members)?,
        Change::Merge { first, second } => merge(layout, *first, *second)?,
        Change::ReplaceInProlog(range, text) => vec![TextEdit::new(range.clone(), *text)],
    })
}

/// Escapes a value so that it can stand as text, or between either kind of quotes.
fn escaped(value: &str) -> String {
    value
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
        .replace('\'', "&apos;")
}

/// The value of an attribute, or the text of an element that has nothing else.
fn value_of(layout: Layout<'_>, node: usize) -> Option<Range<usize>> {
    if layout.is_in_tag(node) {
        layout.value(node)
    } else if layout.content(node).next().is_none() {
        Some(layout.trimmed(layout.inside(node)?))
    } else {
        None
    }
}

fn rename(layout: Layout<'_>, node: usize, name: &str) -> Vec<TextEdit> {
    let mut starts: Vec<usize> = vec![layout.name(node).start];
    if !layout.is_in_tag(node) {
        starts.extend(layout.end_tag(node).map(|tag| tag.start + "</".len()));
    }
    let (prefix, whole) = (
        usize::from(layout.tape.node(node).prefix),
        layout.name(node).len(),
    );
    starts
        .into_iter()
        .map(|start| TextEdit::new(start + prefix..start + whole, name))
        .collect()
}

/// Appends an attribute to a start tag, with the same kind of quotes as the attribute before it.
fn add_attribute(layout: Layout<'_>, element: usize, name: &str, value: &str) -> Option<TextEdit> {
    let end = layout.end_of_attributes(element)?;
    let quote = if layout.text()[..end].ends_with('\'') {
        '\''
    } else {
        '"'
    };
    Some(TextEdit::new(
        end..end,
        format!(" {name}={quote}{}{quote}", escaped(value)),
    ))
}

fn remove_tags(layout: Layout<'_>, element: usize) -> Option<Vec<TextEdit>> {
    let pieces: Vec<Range<usize>> = match layout.inside(element) {
        Some(inside) if !layout.trimmed(inside.clone()).is_empty() => {
            vec![layout.start_tag(element)?, layout.end_tag(element)?]
        }
        _ => std::iter::once(layout.start(element)..layout.end(element)?).collect(),
    };
    Some(
        pieces
            .into_iter()
            .map(|piece| TextEdit::new(layout.with_own_lines(piece), ""))
            .collect(),
    )
}

fn comment_out_text(layout: Layout<'_>, element: usize) -> Option<Vec<TextEdit>> {
    let inside = layout.inside(element)?;
    let mut gaps: Vec<Range<usize>> = Vec::new();
    let mut start = inside.start;
    for child in layout.content(element) {
        gaps.push(start..layout.start(child));
        start = layout.end(child)?;
    }
    gaps.push(start..inside.end);

    let texts = gaps
        .into_iter()
        .map(|gap| layout.trimmed(gap))
        .filter(|text| !text.is_empty());
    let as_comment = |text: Range<usize>| {
        // A comment must not have two hyphens in a row. The second pass is for a run of three or more.
        let safe = layout.text()[text.clone()]
            .replace("--", "- -")
            .replace("--", "- -");
        TextEdit::new(text, format!("<!-- {safe} -->"))
    };
    Some(texts.map(as_comment).collect())
}
