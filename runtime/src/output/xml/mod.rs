//! Writes XML.

mod location;
pub mod markup;
pub mod record;
