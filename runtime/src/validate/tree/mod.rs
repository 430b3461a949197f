//! The rules of a tree of components and their data items, which [`TreeFacts`](crate::schema::inspection::TreeFacts) drive.

mod agent;
mod components;
mod data_items;
mod hints;
mod identifiable;
pub mod inspector;
mod members;
mod references;
mod repairs;
mod replacements;
mod units;
