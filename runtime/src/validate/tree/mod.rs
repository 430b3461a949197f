//! The rules of a tree of components and their data items, which [`TreeFacts`](crate::schema::inspection::TreeFacts) drive.

mod agent;
mod components;
mod data_items;
mod hints;
pub mod inspector;
mod members;
mod references;
mod replacements;
mod units;
