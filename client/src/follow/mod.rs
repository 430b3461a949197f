//! Following an agent, as a state machine without any I/O.

mod event;
mod follower;
mod mirror;
mod options;

pub use event::{AssetChange, Event, Observed, Step};
pub use follower::Follower;
pub use options::FollowOptions;
