//! The Assets document: its typed values, and the helpers for tools, files and stock.

mod accessors;
mod archetypes;
mod building;
mod catalogues;
mod conversion;
mod inspections;
mod readiness;
mod reading;
mod reference_agent;
mod store;
mod tables;
mod tool_data;
mod tools;
mod traits;
