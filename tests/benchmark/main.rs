//! `cargo bench -p mtconnect-tests [-- SECTION...]`: CPU time and memory, each as a ratio to a
//! peer in the same run. The sections are `speed`, `scaling`, `shapes` and `build`.
//! docs/performance.md has the method.

mod in_process;
mod measure;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use measure::{Usage, best_of, report};
use mtconnect_tests::awkward::SHAPES;
use mtconnect_tests::catalog::Catalog;
use mtconnect_tests::{build_binaries, cargo, root, shared_folder};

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

    fn speed(&self) {
        let large = std::env::var_os("MTCONNECT_CATALOG").map_or_else(
            || self.catalog("large.xml", Catalog::of(TOOLS)),
            PathBuf::from,
        );
        let job = |job: &str| {
            command(
                std::env::current_exe().expect("the program has a path"),
                &["--child", job],
                &large,
            )
        };
        let [bare, read, write, json, validate] = best_of(
            21,
            0,
            [
                job("bare"),
                job("read"),
                job("write"),
                job("read-json"),
                self.validate(&large),
            ],
        );
        report("`validate`, against the bare loop", validate, bare, "");
        report(
            "Read into typed values, against the bare loop",
            read,
            bare,
            "3",
        );
        report("Write XML, against the bare loop", write, bare, "2");
        report(
            "Read JSON version 2, against reading the XML",
            json,
            read,
            "1",
        );
        let xsd = shared_folder().join("standard/xsd/MTConnectAssets_2.7_1.0.xsd");
        if !xsd.is_file() || Command::new("xmllint").arg("--version").output().is_err() {
            return println!(
                "| Skipped: the comparisons need xmllint and the official XSD | | | | |"
            );
        }
        let xmllint = |flags: &[&str], file: &Path| {
            command(
                "xmllint",
                &[flags, &["--noout", "--schema", &xsd.to_string_lossy()]].concat(),
                file,
            )
        };
        let [ours, theirs] = best_of(
            7,
            0,
            [self.validate(&large), xmllint(&["--stream"], &large)],
        );
        report(
            "`validate`, against `xmllint --stream`",
            ours,
            theirs,
            "0.5",
        );
        let small = self.catalog("small.xml", Catalog::of(1));
        let [ours, theirs] = best_of(50, 0, [self.validate(&small), xmllint(&[], &small)]);
        report(
            "`validate` of one tool, against `xmllint`",
            ours,
            theirs,
            "0.2",
        );
    }

    fn scaling(&self) {
        let base = Catalog::of(TOOLS);
        let tenth = Catalog::of(TOOLS / 10);
        let items = |items: usize, is_faulty: bool| Catalog {
            tools: 1,
            items,
            is_faulty,
            is_one_line: is_faulty,
        };
        for (title, small, large) in [
            (
                "200,000 tools, against 20,000",
                base,
                Catalog::of(TOOLS * 10),
            ),
            (
                "20,000 tools with findings in each, against 2,000",
                Catalog {
                    is_faulty: true,
                    ..tenth
                },
                Catalog {
                    is_faulty: true,
                    ..base
                },
            ),
            (
                "The same on one line",
                Catalog {
                    is_faulty: true,
                    is_one_line: true,
                    ..tenth
                },
                Catalog {
                    is_faulty: true,
                    is_one_line: true,
                    ..base
                },
            ),
            (
                "100,000 items in one tool, against 10,000",
                items(10_000, false),
                items(100_000, false),
            ),
            (
                "The same on one line, with a finding in each",
                items(10_000, true),
                items(100_000, true),
            ),
        ] {
            let files = [
                self.catalog("small.xml", small),
                self.catalog("large.xml", large),
            ];
            let [before, after] = best_of(
                9,
                small.is_faulty.into(),
                files.map(|file| self.validate(&file)),
            );
            report(&format!("`validate`: {title}"), after, before, "12");
            if large.tools > TOOLS {
                after.report_memory("`validate`: memory for 200,000 tools", "48 MiB");
            }
        }
    }

    fn shapes(&self) {
        for shape in &SHAPES {
            let sizes = [shape.size / 10, shape.size];
            let commands = sizes.map(|size| {
                let file = self.scratch.path().join(format!("{size}.xml"));
                fs::write(&file, shape.text(size)).expect("room for the document");
                command(
                    self.binaries.join("mtconnect-assets"),
                    shape.arguments,
                    &file,
                )
            });
            let [small, large] = best_of(3, shape.exit_status, commands);
            let title = format!("`{}`: {}", shape.arguments[0], shape.title);
            report(
                &format!("{title}, N = {} against {}", sizes[1], sizes[0]),
                large,
                small,
                "12",
            );
            large.report_memory(&format!("Its memory at N = {}", shape.size), "256 MiB");
        }
    }

    /// A clean debug build of one package, whose dependencies are built already.
    fn clean_build(&self, folder: &Path, package: &str) -> Usage {
        let run = |arguments: &[&str]| {
            let mut command = cargo(folder);
            command
                .args(arguments)
                .env("CARGO_TARGET_DIR", self.scratch.path().join("target"))
                .env("CARGO_INCREMENTAL", "0");
            command
        };
        best_of(1, 0, [run(&["build", "-p", package])]);
        best_of(
            3,
            0,
            [
                run(&["clean", "-p", package]),
                run(&["build", "-p", package]),
            ],
        )[1]
    }

    fn build(&self) {
        let peer = self.scratch.path().join("peer");
        let manifest = "[package]\nname = 'peer'\nedition = '2024'\n[dependencies]\nsyn = { version = '3', features = ['full'] }\n";
        fs::create_dir_all(peer.join("src"))
            .and_then(|()| fs::write(peer.join("src/lib.rs"), ""))
            .and_then(|()| fs::write(peer.join("Cargo.toml"), manifest))
            .expect("a scratch crate");
        let syn = self.clean_build(&peer, "syn");
        report(
            "Debug build of `mtconnect-assets`, against `syn` with `full`",
            self.clean_build(root(), "mtconnect-assets"),
            syn,
            "1.3",
        );
        let unoptimised = self.scratch.path().join("target");
        let mut build = cargo(root());
        build
            .args(["build", "-p", "mtconnect-codegen"])
            .env("CARGO_TARGET_DIR", &unoptimised);
        best_of(1, 0, [build]);
        let out = self.scratch.path().join("crate");
        let generate = |folder: &Path| {
            command(
                folder.join("mtconnect-codegen"),
                &["generate", "--out"],
                &out,
            )
        };
        let [fast, slow] = best_of(
            5,
            0,
            [
                generate(&self.binaries),
                generate(&unoptimised.join("debug")),
            ],
        );
        report(
            "`generate`, optimised, against that `syn` build",
            fast,
            syn,
            "0.05",
        );
        report(
            "`generate`, unoptimised, against that `syn` build",
            slow,
            syn,
            "0.5",
        );
        let model = shared_folder().join("standard/sysml/MTConnectSysMLModel_2.6.mdzip");
        if model.is_file() {
            let mut from_model = generate(&self.binaries);
            from_model.arg(model);
            best_of(1, 0, [from_model])[0]
                .report_memory("`generate` from the 2.6 `.mdzip`: memory", "100 MiB");
        }
    }
}
