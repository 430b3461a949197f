//! The snapshot: a document's part of the SysML model as plain XMI, and the XSDs' facts on a stereotype.
//! It is read as any other source is, by `read`.

mod fact;
mod uml;
mod wire;
mod write;

pub use fact::Fact;
pub use write::{FORMAT, write};
