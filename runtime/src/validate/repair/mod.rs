//! Turns the way to mend a fault into edits of the input's text.
//!
//! A rule describes a repair as changes to nodes, and knows nothing of the text. The reporter has
//! `edits` work out the text only for a caller who wants it.

pub mod change;
pub mod edits;
mod layout;
pub mod meant;
mod moves;
