//! Generates Rust types, tables and validators for MTConnect from the standard's XSDs and
//! SysML model, or from the snapshot of them that this crate carries.
//!
//! In `build.rs`, call [`compile`] for the common case, or use [`Config`] for more control:
//!
//! ```no_run
//! fn main() -> Result<(), mtconnect_codegen::Error> {
//!     mtconnect_codegen::compile(&["schema/vendor.xsd"])
//! }
//! ```
//!
//! Include the output in any module of a crate that depends on `mtconnect-runtime`:
//! `include!(concat!(env!("OUT_DIR"), "/mtconnect_assets.rs"));`
#![warn(missing_docs)]

mod commands;
mod config;
mod document;
mod emit;
mod error;
mod ir;
mod model;
mod output;
mod overlay;
mod pattern;
mod project;
mod read;
mod reconcile;
mod report;
mod snapshot;
mod tree;
mod workspace;

pub use commands::Report;
pub use config::Config;
pub use document::Document;
pub use error::{Error, ErrorKind};
pub use output::Change;
pub use report::DiffFormat;

/// Extends the bundled snapshot with `sources`, and writes `mtconnect_assets.rs` into `OUT_DIR`.
pub fn compile(sources: &[impl AsRef<std::path::Path>]) -> Result<(), Error> {
    Config::new()
        .sources(sources)
        .extend(true)
        .compile()
        .map(drop)
}
