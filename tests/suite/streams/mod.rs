//! The Streams document.

mod against_probe;
mod conveniences;
mod observations;
mod state;
