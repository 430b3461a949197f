//! The Streams document.

mod conveniences;
mod observations;
mod state;
