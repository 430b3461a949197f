//! Layer 6: the readers and writers that a generated crate offers.

pub mod convert;
pub mod converter;
mod new_findings;
pub mod reader;
mod review;
pub mod writer;
