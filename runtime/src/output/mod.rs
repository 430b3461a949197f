//! Layer 5, second half: from generated types to text.

mod bindings;
pub mod draft;
pub mod json;
mod losses;
mod routing;
pub mod set_aside;
pub mod stream;
mod target;
mod unknown_item;
mod xml;
