//! Drives a reading: scan a unit, judge it, and hand it on. Nothing here depends on a Rust type.

mod by_xsd;
pub mod driver;
mod ids;
mod judging;
pub mod lists;
mod root;
