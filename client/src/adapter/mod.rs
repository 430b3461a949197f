//! The adapter's side of SHDR: a server that agents connect to.

mod condition;
mod encode;
mod handle;
mod listener;
mod model;
mod options;
mod peer;
mod present;
mod replay;

pub use condition::Condition;
pub use handle::Adapter;
pub use options::AdapterOptions;
pub use replay::Replay;
