//! Drives a reading: scans a segment, validates it, and hands it on. Nothing here depends on a
//! generated type.

mod by_xsd;
pub mod driver;
mod ids;
pub mod lists;
mod root;
mod segments;
