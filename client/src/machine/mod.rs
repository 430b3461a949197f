//! The view of one machine, which joins its description, its present values and its tools.

mod active_tool;
mod commanded;
mod reading;
mod view;

pub use active_tool::{ActiveTool, ToolMatch};
pub use commanded::Commanded;
pub use reading::Reading;
pub use view::Machine;
