//! Layer 4: a tool maker's data in the form of ISO 13399.
//!
//! Both forms, [`part21`] text and [`part28`] XML, are read into a [`graph`] of instances. [`extract`] finds the
//! [`items`] in that graph, and [`sizes`] says which of their properties are MTConnect's measurements.

mod entities;
mod escapes;
mod extract;
mod graph;
pub mod items;
mod lexer;
mod part21;
pub mod part28;
pub mod read;
pub mod sizes;
