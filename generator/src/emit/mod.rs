//! Emits Rust from the IR. No code here knows a class of the standard by name.

mod emitter;
mod enums;
mod helpers;
mod look_up;
mod module;
mod modules;
mod names;
mod packaging;
mod pages;
mod part;
mod rust_types;
mod setters;
mod structs;
mod surface;
mod tables;
mod template;

pub use helpers::Templates;
pub use names::check_crate_name;
pub use packaging::{Package, Published, in_place, package, single_file};
pub use pages::pages;
pub use part::Part;
pub use surface::{Break, Surface};
pub use template::Template;
