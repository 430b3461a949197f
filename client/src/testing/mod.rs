//! An agent that a test controls, for testing a program without a machine.

mod answers;
mod fake_agent;
mod memory;
mod server;

pub use fake_agent::FakeAgent;
