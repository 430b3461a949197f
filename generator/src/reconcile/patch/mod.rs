//! The third pass: applies the overlay's corrections to the IR.

pub mod additions;
pub mod base_enums;
mod field_patches;
pub mod kinds;
pub mod patches;
mod renames;
mod vendors_names;
