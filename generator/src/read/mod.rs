//! Reads source files into a [`Model`](crate::model::Model).

mod effects;
mod prose;
mod reader;
mod root;
mod sorting;
mod sources;
mod stored;
mod wire;
mod xmi;
mod xsd;

pub use effects::Effects;
pub use reader::{Reader, SOURCE_LIMIT};
pub use sorting::{Sorted, sort};
pub use sources::snapshot;
