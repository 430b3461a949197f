//! Drives a reading: scans a segment, validates it, and hands it on. Nothing here depends on a
//! generated type.

mod by_agent;
mod by_xsd;
mod conversion;
pub mod driver;
mod ids;
mod json;
pub mod lists;
mod ordinals;
mod root;
mod scanning;
mod segments;
