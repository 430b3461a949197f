//! Layer 6: the readers and writers that a generated crate offers.

pub mod convert;
pub mod converted_text;
pub mod converter;
pub mod document;
mod draft;
pub mod fix;
mod list_converter;
mod new_findings;
pub mod reader;
mod round_trip;
#[cfg(feature = "iso13399")]
pub mod tool_data;
pub mod writer;
