//! Reads ISO 13399 data for our own crates, from a file or from inside an asset.

use crate::iso13399::items::ToolData;
use crate::iso13399::read::{decoded, from_bytes, from_element, from_part_21, read_xml};
use crate::typed::capture;
use crate::value::error::Error;
use crate::value::options::Limits;
use crate::value::raw::{Markup, Node};

/// Reads a maker's file in either form.
pub fn read_file(bytes: &[u8], limits: &Limits) -> Result<ToolData, Error> {
    from_bytes(bytes, limits)
}

/// Reads the content of a tool's definition, which is an element or a text in either form.
pub fn read_markup(markup: &Markup, limits: &Limits) -> Result<ToolData, Error> {
    let text = markup.text();
    match markup.elements().next() {
        Some(root) => from_element(root, limits),
        None if text.trim_start().starts_with('<') => from_bytes(text.as_bytes(), limits),
        None => from_part_21(&text, limits, true),
    }
}

/// Returns a maker's file as the content of a tool's definition: its root element, or else its text.
pub fn as_markup(bytes: &[u8], limits: &Limits) -> Result<Markup, Error> {
    let text = decoded(bytes);
    if !text.trim_start().starts_with('<') {
        return Ok(text.trim().replace("\r\n", "\n").into());
    }
    let mut root = capture::element(&read_xml(bytes, limits)?.tape, 0);
    // An empty namespace keeps the element out of that of the asset around it.
    root.namespace.get_or_insert_default();
    Ok(vec![Node::Element(root)].into())
}
