//! The test suite, with a folder for each subject. It is one binary, so that the workspace is linked
//! only once.

mod assets;
mod cli;
mod client;
mod common;
mod devices;
mod errors;
mod formats;
mod generator;
mod project;
mod streams;
mod validation;
