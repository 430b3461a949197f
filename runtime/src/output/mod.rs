//! Layer 5, second half: from generated types to text.

mod bindings;
pub mod draft;
pub mod json;
mod losses;
mod routing;
pub mod set_aside;
mod target;
pub mod text_writer;
mod unknown_item;
mod xml;
