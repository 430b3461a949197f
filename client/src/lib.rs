//! MTConnect for a Rust program, as one dependency.
//!
//! | Module | Document | Start at |
//! |---|---|---|
//! | [`assets`] | Cutting tools, files, raw material and more | [`assets::CuttingTool`] |
//! | [`devices`] | The machines, and what they report | [`devices::Component`] |
//! | [`streams`] | What they have reported | [`streams::Observation`], [`streams::State`] |
//! | [`errors`] | An agent's refusals | [`errors::AgentError`] |
//!
//! Each module reads, validates and writes its document. [`Kind::of`] tells which an input is.
//!
//! The features `serde`, `jiff` and `chrono` are those of [`assets`].

#![warn(missing_docs, clippy::missing_errors_doc)]

mod kind;

pub use kind::Kind;
pub use mtconnect_assets as assets;
pub use mtconnect_assets::devices::Role;
pub use mtconnect_assets::{
    Conversion, Error, Finding, Findings, Format, Limits, Parsed, Profile, ReadOptions, Release,
    Severity, Timestamp, WriteOptions, devices, errors, streams, units,
};
