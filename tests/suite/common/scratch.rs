//! Folders to generate into, and Cargo runs in them.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Outcome, root};

/// An empty folder whose path is the same in each run, so that Cargo's cache does not pile up.
pub fn folder(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::remove_dir_all(&path).ok();
    fs::create_dir_all(&path).unwrap();
    path
}

pub fn put(path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> PathBuf {
    fs::create_dir_all(path.as_ref().parent().unwrap()).unwrap();
    fs::write(&path, content).unwrap();
    path.as_ref().to_owned()
}

/// Replaces a text that must be there.
pub fn edit(path: impl AsRef<Path>, old: &str, new: &str) {
    let text = super::text(&path);
    assert!(
        text.contains(old),
        "{} has no `{old}`",
        path.as_ref().display()
    );
    put(path, text.replacen(old, new, 1));
}

/// A folder with a copy of `model/`.
pub fn checkout(name: &str) -> PathBuf {
    let path = folder(name);
    copy_folder(&root().join("model"), &path.join("model"));
    path
}

/// Copies the files below `source` to the same paths below `target`.
pub fn copy_folder(source: &Path, target: &Path) {
    for file in super::files_below(source) {
        put(
            target.join(file.strip_prefix(source).unwrap()),
            fs::read(&file).unwrap(),
        );
    }
}

/// Runs Cargo with the workspace's versions and one shared cache.
pub fn cargo(folder: &Path, arguments: &[&str]) -> Outcome {
    cargo_with_input(folder, arguments, b"")
}

pub fn cargo_with_input(folder: &Path, arguments: &[&str], input: &[u8]) -> Outcome {
    if !folder.join("Cargo.lock").exists() {
        fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    }
    let mut command = mtconnect_tests::cargo(folder);
    command
        .env(
            "CARGO_TARGET_DIR",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("target"),
        )
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "0");
    Outcome::of(
        command
            .args(["--offline", "--color", "never"])
            .args(arguments),
        input,
    )
}

/// Runs clippy on a crate. A test that calls this must be ignored unless `cfg(has_clippy)` is set.
pub fn lint(folder: &Path) {
    cargo(
        folder,
        &[
            "clippy",
            "--quiet",
            "--all-features",
            "--",
            "-D",
            "warnings",
        ],
    )
    .ok();
}

/// Builds and runs a program against the crate in `folder`, and gives its output.
pub fn run_program(folder: &Path, name: &str, source: &str) -> String {
    put(folder.join(format!("examples/{name}.rs")), source);
    cargo(folder, &["run", "--quiet", "--example", name])
        .ok()
        .out
}
