//! Layer 5, first half: builds generated types from the tape, and views them for writing.

pub mod capture;
pub mod cell;
pub mod kept;
mod macros;
pub mod notes;
mod scalars;
mod slots;
pub mod traits;
