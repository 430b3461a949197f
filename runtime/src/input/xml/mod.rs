//! Scans XML onto the tape.

mod prolog;
pub mod scanner;
mod tag;
