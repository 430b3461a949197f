//! The methods of [`Config`](crate::Config) that run a command, with a module for each command.

mod audit;
mod diff;
mod generate;
mod guard;
mod import;
mod inputs;
mod misapplied;
mod models;
mod outcome;
mod run;

pub use outcome::Report;
