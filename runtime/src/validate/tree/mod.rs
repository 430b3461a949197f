//! The rules of a tree of components and their data items, which [`TreeFacts`](crate::schema::inspection::TreeFacts) drive.

mod agent;
mod components;
mod data_items;
pub mod inspector;
mod members;
mod references;
