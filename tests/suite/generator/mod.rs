//! The generator.

mod all_documents;
mod bad_input;
mod breaks;
mod constructs;
mod diff_accuracy;
mod facts_by_release;
mod foreign;
mod inspection;
mod needs;
mod official;
mod output;
mod overlays;
mod provisional;
mod reports;
mod revision;
mod subtypes;
mod vendor;
mod vendors_kinds;

use std::path::Path;

use mtconnect_codegen::Config;

use crate::common::root;

/// A crate of its own name, which shares the checkout's runtime so that Cargo builds that once.
fn config(name: &str, out: &Path) -> Config {
    Config::new()
        .name(name)
        .out_dir(out)
        .runtime(root().join("runtime"))
}
