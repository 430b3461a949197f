//! Layer 6, first half: builds generated types from the tape, and views them for writing.

pub mod capture;
pub mod cell;
mod enum_macros;
pub mod kept;
pub mod notes;
mod scalars;
mod setter_macros;
mod slots;
pub mod streamed;
mod struct_macros;
pub mod traits;
