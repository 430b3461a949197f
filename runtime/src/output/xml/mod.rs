//! Writes XML.

pub mod document;
mod location;
pub mod markup;
pub mod record;
