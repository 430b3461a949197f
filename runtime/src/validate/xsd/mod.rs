//! The profile `xsd`: validation by a release's XSD alone, as libxml2 does it.

mod attributes;
mod content;
pub mod memory;
pub mod pattern;
mod primitive;
pub mod simple;
pub mod validator;
