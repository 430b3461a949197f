//! Writes a snapshot. It has a document's part of the SysML model as plain XMI, and the facts of
//! the XSDs in a stereotype. The module `read` reads it like any other source.

pub mod additions;
mod fact;
mod uml;
mod wire;
mod write;

pub use fact::Fact;
pub use write::{FORMAT, write};
