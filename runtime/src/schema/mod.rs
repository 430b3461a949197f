//! Layer 2: the tables that a generated crate describes its model with, and what is derived from
//! them.

pub mod agent;
pub mod arrangement;
pub mod check;
pub mod class;
pub mod document;
pub mod field_index;
pub mod inspection;
pub mod meaning;
pub mod namespace;
pub mod placement;
pub mod plan;
pub mod route;
mod setters;
pub mod type_table;
pub mod xsd;
