//! Writes XML.

pub mod document;
pub mod markup;
pub mod record;
