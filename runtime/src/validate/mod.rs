//! Layer 5: matches the tape to the tables, and finds its faults.

pub mod bind;
mod by_release;
mod checks;
pub mod engine;
pub mod fault;
pub mod hint;
pub mod inspect;
mod kinds;
mod misplaced;
pub mod observations;
mod outdated;
mod plain;
mod ranges;
pub mod record;
pub mod repair;
pub mod report;
mod respelling;
mod structure;
mod tree;
mod type_name;
mod unknown;
mod values;
mod vendors;
pub mod xsd;
