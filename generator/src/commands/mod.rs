//! The methods of [`Config`](crate::Config) that do something, a module for each command.

mod audit;
mod diff;
mod generate;
mod guard;
mod import;
mod maker;
mod outcome;
mod run;

pub use outcome::Report;
