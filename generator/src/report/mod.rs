//! Reports on a reconciled model, for the people who review a revision.

mod audit;
mod change;
mod diff;
mod diff_formats;
mod dump;
mod facets;
mod things;

pub use audit::audit;
pub use diff::{Section, Side};
pub use diff_formats::{DiffFormat, diff};
pub use dump::dump;

use crate::model::bound;
