//! Writes the reference agent's JSON.

pub mod document;
mod plain;
pub mod raw;
pub mod record;
mod table;
pub mod value;
