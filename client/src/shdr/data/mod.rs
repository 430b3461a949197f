//! What the reference agent makes of data lines.
//!
//! [`DataLines`] takes one line at a time. It finds each key's data item in the [`model`], [reads](values) the
//! fields after the key, drops [repeats](memory) and applies [filters]. What passes is [checked](checks).

pub mod checks;
mod clock;
mod commands;
pub mod entries;
mod filters;
mod guess;
pub mod item;
mod line;
mod memory;
pub mod model;
mod numbers;
mod output;
pub mod sent;
mod unknown_keys;
mod values;

pub use guess::keys_and_texts;
pub use line::DataLines;
pub use numbers::leading_number;
pub use output::Output;
