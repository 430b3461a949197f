//! The last pass: works out what follows from the corrected types, such as layouts, checks and docs.

mod advice;
mod agent;
pub mod checks;
mod choices;
pub mod docs;
pub mod document;
pub mod inspection;
mod known_names;
pub mod layouts;
pub mod packages;
pub mod presence;
pub mod units;
