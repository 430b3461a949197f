//! `cargo bench -p mtconnect-tests [-- SECTION...]`: CPU time and memory, each as a ratio to a
//! peer in the same run. docs/performance.md has the sections and the method.

mod build;
mod busy_agent;
mod commands;
mod in_process;
mod last_release;
mod logs;
mod many_files;
mod measure;
mod scaling;
mod streams;
mod tool_data;
mod tools;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use mtconnect_tests::catalog::Catalog;
use mtconnect_tests::{build_binaries, shared_folder};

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
    println!("| Measure | Ours | Peer | Ratio |\n|---|---|---|---|");
    for (name, section) in [
        ("speed", Bench::speed as fn(&Bench)),
        ("streams", Bench::streams),
        ("many-files", Bench::many_files),
        ("logs", Bench::logs),
        ("tool-data", Bench::tool_data),
        ("commands", Bench::commands),
        ("scaling", Bench::scaling),
        ("shapes", Bench::shapes),
        ("stream-shapes", Bench::stream_shapes),
        ("build", Bench::build),
        ("last-release", Bench::last_release),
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

/// One of the library's jobs.
fn job(name: &str, file: &Path) -> Command {
    let program = std::env::current_exe().expect("the program has a path");
    command(program, &["--child", name], file)
}

/// `xmllint` with one of the official XSDs, if both are there.
fn xmllint(xsd: &str, flags: &[&str], file: &Path) -> Option<Command> {
    let xsd = shared_folder().join("standard").join(xsd);
    if !xsd.is_file() || Command::new("xmllint").arg("--version").output().is_err() {
        skip("the comparison needs xmllint and the official XSD");
        return None;
    }
    let xsd = xsd.to_string_lossy();
    Some(command(
        "xmllint",
        &[flags, &["--noout", "--schema", &xsd]].concat(),
        file,
    ))
}

fn skip(reason: &str) {
    println!("| Skipped: {reason} | | | |");
}

impl Bench {
    /// The catalog of the usual size, or the file that stands in for it.
    fn usual_catalog(&self) -> PathBuf {
        std::env::var_os("MTCONNECT_CATALOG").map_or_else(
            || self.catalog("usual.xml", Catalog::of(TOOLS)),
            PathBuf::from,
        )
    }

    fn mtconnect(&self, arguments: &[&str], file: &Path) -> Command {
        command(self.binaries.join("mtconnect"), arguments, file)
    }

    fn catalog(&self, name: &str, catalog: Catalog) -> PathBuf {
        let path = self.scratch.path().join(name);
        let mut out = BufWriter::new(File::create(&path).expect("a scratch file"));
        catalog
            .write(&mut out)
            .and_then(|()| out.flush())
            .expect("room for the catalog");
        path
    }

    /// A document with `count` items that a script among the reference files makes, if that can be run.
    fn made_by(&self, script: &str, count: usize) -> Option<PathBuf> {
        let path = self.scratch.path().join(script).with_extension("xml");
        let script =
            Some(shared_folder().join("tools").join(script)).filter(|script| script.is_file())?;
        let mut make = Command::new("python3");
        make.arg(script).arg(count.to_string());
        let status = make
            .stdout(File::create(&path).expect("a scratch file"))
            .status();
        status.ok()?.success().then_some(path)
    }

    fn validate(&self, file: &Path) -> Command {
        self.mtconnect(&["validate"], file)
    }
}
