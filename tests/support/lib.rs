//! What the tests and the benchmark share.

pub mod awkward;
pub mod awkward_streams;
pub mod catalog;
pub mod positions;

use std::path::{Path, PathBuf};
use std::process::Command;

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("the tests are inside the checkout")
}

/// The folder of the official files and real documents, which are not ours to commit.
pub fn shared_folder() -> PathBuf {
    std::env::var_os("MTCONNECT_SHARED").map_or_else(|| root().join("../shared"), PathBuf::from)
}

/// Cargo, without what the Cargo that runs us has put into the environment for our own package.
pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder).env_remove("OUT_DIR");
    for (name, _) in std::env::vars()
        .filter(|(name, _)| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
    {
        command.env_remove(name);
    }
    command
}

/// Builds the binaries and the examples of the client in the profile of the running program, and gives their folder.
pub fn build_binaries() -> PathBuf {
    let program = std::env::current_exe().expect("the program has a path");
    let folder = program
        .ancestors()
        .nth(2)
        .expect("the program is in target/PROFILE/deps");
    let release = folder.ends_with("release").then_some("--release");
    let status = cargo(root())
        .args(["build", "--quiet", "--workspace", "--bins", "--examples"])
        .args(release)
        .status();
    assert!(
        status.is_ok_and(|status| status.success()),
        "the binaries do not build"
    );
    folder.to_owned()
}

/// Makes tests of the Rust in the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    mod readme {}
    #[doc = include_str!("../../client/README.md")]
    mod client_readme {}
    #[doc = include_str!("../../generated/README.md")]
    mod generated_readme {}
    #[doc = include_str!("../../docs/adapters.md")]
    mod adapters {}
    #[doc = include_str!("../../docs/agents.md")]
    mod agents {}
    #[doc = include_str!("../../docs/build-rs.md")]
    mod build_rs {}
    #[doc = include_str!("../../docs/cutting-tools.md")]
    mod cutting_tools {}
    #[doc = include_str!("../../docs/device-files.md")]
    mod device_files {}
    #[doc = include_str!("../../docs/devices.md")]
    mod devices {}
    #[doc = include_str!("../../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../../docs/streams.md")]
    mod streams {}
    #[doc = include_str!("../../docs/formats.md")]
    mod formats {}
    #[doc = include_str!("../../docs/tool-data.md")]
    mod tool_data {}
    #[doc = include_str!("../../docs/validation.md")]
    mod validation {}
}
