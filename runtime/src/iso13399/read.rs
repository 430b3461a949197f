//! Reads ISO 13399 data in either form, and places its faults.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::graph::{Fault, Graph};
use super::items::ToolData;
use super::part28::{self, Node};
use super::{extract, part21};
use crate::input::whole_xml;
use crate::value::error::Error;
use crate::value::finding::{Finding, Position, id, quote};
use crate::value::options::Limits;

fn error(rule: &'static str, position: Option<Position>, message: String) -> Error {
    let mut finding = Finding::unplaced(rule, message);
    finding.position = position;
    Error::Input(Box::new(finding))
}

fn tool_data(
    (graph, time_stamp): (Graph, Option<String>),
    limits: &Limits,
) -> Result<ToolData, Fault> {
    Ok(ToolData {
        items: extract::items(&graph, limits.asset_bytes)?,
        timestamp: time_stamp.and_then(|text| text.parse().ok()),
    })
}

/// Decodes a file. The first two editions of Part 21 allow only ASCII, and the third UTF-8. Bytes that are neither are
/// taken for the usual code page of Windows.
pub fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (Some((encoding, _)), _) => encoding.decode_with_bom_removal(bytes).0,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Reads a file in either form.
pub fn from_bytes(bytes: &[u8], limits: &Limits) -> Result<ToolData, Error> {
    if bytes.len() > limits.asset_bytes {
        return Err(error(
            id::LIMIT_EXCEEDED,
            None,
            format!(
                "the file is past the limit of {} bytes for one product",
                limits.asset_bytes
            ),
        ));
    }
    let text = decoded(bytes);
    if text.trim_start().starts_with('<') {
        return from_xml(read_xml(bytes, limits)?, limits);
    }
    from_part_21(&text, limits, false)
}

/// Reads the text of Part 21. If it `may_be_bare`, its instances alone are enough.
pub fn from_part_21(text: &str, limits: &Limits, may_be_bare: bool) -> Result<ToolData, Error> {
    let data =
        part21::parse(text, limits.depth, may_be_bare).and_then(|parsed| tool_data(parsed, limits));
    data.map_err(|fault| {
        let before = &text[..fault.place];
        let line = before.bytes().filter(|byte| *byte == b'\n').count() as u64 + 1;
        let column = before
            .rsplit('\n')
            .next()
            .unwrap_or_default()
            .chars()
            .count() as u64
            + 1;
        error(fault.rule, Some(Position { line, column }), fault.message)
    })
}

/// Reads the root element of Part 28. An error names its instance, and has no position.
pub fn from_element(root: impl Node, limits: &Limits) -> Result<ToolData, Error> {
    from_root(root, limits).map_err(|fault| error(fault.rule, None, fault.message))
}

fn from_root(root: impl Node, limits: &Limits) -> Result<ToolData, Fault> {
    if root.local_name() != part28::ROOT {
        let message = format!(
            "the root is {}, and that of ISO 13399 data is `{}`",
            quote(root.local_name()),
            part28::ROOT
        );
        return Err(Fault {
            place: root.place(),
            rule: id::WRONG_DOCUMENT,
            message,
        });
    }
    tool_data(part28::parse(root)?, limits)
}

pub fn read_xml(mut bytes: &[u8], limits: &Limits) -> Result<whole_xml::Document, Error> {
    whole_xml::Document::read(&mut bytes, limits.asset_bytes)
        .map_err(|(position, message)| error(id::MALFORMED, position, message))
}

pub fn from_xml(mut document: whole_xml::Document, limits: &Limits) -> Result<ToolData, Error> {
    from_root((&document.tape, 0), limits).map_err(|fault| {
        error(
            fault.rule,
            Some(document.position(fault.place)),
            fault.message,
        )
    })
}
