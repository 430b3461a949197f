//! `cargo bench -p mtconnect-tests [-- SECTION...]`: CPU time and memory, each as a ratio to a
//! peer in the same run. The sections are `speed`, `scaling`, `shapes` and `build`.
//! docs/performance.md has the method.

mod build;
mod in_process;
mod measure;
mod scaling;
mod tools;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use mtconnect_tests::build_binaries;
use mtconnect_tests::catalog::Catalog;

const TOOLS: usize = 20_000;

struct Bench {
    binaries: PathBuf,
    scratch: tempfile::TempDir,
}

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    if let [flag, job, file] = &arguments[..]
        && flag == "--child"
    {
        return in_process::run(job, Path::new(file));
    }
    let bench = Bench {
        binaries: build_binaries(),
        scratch: tempfile::tempdir().expect("a scratch folder"),
    };
    println!("| Measure | Ours | Peer | Result | Target |\n|---|---|---|---|---|");
    for (name, section) in [
        ("speed", Bench::speed as fn(&Bench)),
        ("scaling", Bench::scaling),
        ("shapes", Bench::shapes),
        ("build", Bench::build),
    ] {
        if arguments.is_empty() || arguments.iter().any(|wanted| wanted == name) {
            section(&bench);
        }
    }
}

fn command(program: impl AsRef<std::ffi::OsStr>, arguments: &[&str], file: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).arg(file);
    command
}

impl Bench {
    fn catalog(&self, name: &str, catalog: Catalog) -> PathBuf {
        let path = self.scratch.path().join(name);
        let mut out = BufWriter::new(File::create(&path).expect("a scratch file"));
        catalog
            .write(&mut out)
            .and_then(|()| out.flush())
            .expect("room for the catalog");
        path
    }

    fn validate(&self, file: &Path) -> Command {
        command(self.binaries.join("mtconnect-assets"), &["validate"], file)
    }
}
