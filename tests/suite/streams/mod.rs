//! The Streams document.

mod observations;
mod state;
