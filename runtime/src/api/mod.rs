//! Layer 6: the readers and writers that a generated crate offers.

pub mod convert;
pub mod reader;
pub mod writer;
