//! Layer 5, second half: from generated types to text.

mod bindings;
pub mod draft;
mod json;
mod losses;
mod routing;
pub mod stream;
mod target;
mod unknown_item;
mod xml;
