//! Layer 6: the readers and writers that a generated crate offers.

pub mod convert;
pub mod converter;
pub mod document;
mod new_findings;
pub mod reader;
mod review;
pub mod writer;
