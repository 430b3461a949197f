//! What generating and compiling cost.

use std::fs;
use std::path::Path;
use std::process::Command;

use mtconnect_tests::{cargo, root, shared_folder};

use crate::measure::{Usage, median_of, report};
use crate::{Bench, command};

/// Cleans one package, and builds it in debug. Its dependencies stay built in `target`.
pub fn clean_build(folder: &Path, target: &Path, package: &str, flags: &[&str]) -> [Command; 2] {
    [
        &["clean", "-p", package],
        &[&["build", "-p", package], flags].concat()[..],
    ]
    .map(|arguments| {
        let mut command = cargo(folder);
        command
            .args(arguments)
            .env("CARGO_TARGET_DIR", target)
            .env("CARGO_INCREMENTAL", "0");
        command
    })
}

impl Bench {
    /// Builds the example with a build script from nothing, with all its dependencies.
    fn cold_build(&self, syn: Usage) {
        let run = |action: &str| {
            let mut command = cargo(&root().join("examples/vendor-schema"));
            command
                .arg(action)
                .env("CARGO_TARGET_DIR", self.scratch.path().join("cold"));
            command
        };
        let [_, _, ours] = median_of(1, 0, [run("fetch"), run("clean"), run("build")]);
        report(
            "Cold build of `examples/vendor-schema`, against that `syn` build",
            ours,
            syn,
        );
    }

    pub fn build(&self) {
        let peer = self.scratch.path().join("peer");
        let manifest = "[package]\nname = 'peer'\nedition = '2024'\n[dependencies]\nsyn = { version = '3', features = ['full'] }\n";
        fs::create_dir_all(peer.join("src"))
            .and_then(|()| fs::write(peer.join("src/lib.rs"), ""))
            .and_then(|()| fs::write(peer.join("Cargo.toml"), manifest))
            .expect("a scratch crate");
        let unoptimised = self.scratch.path().join("target");
        let [clean_syn, syn] = clean_build(&peer, &unoptimised, "syn", &[]);
        let [clean_assets, assets] = clean_build(root(), &unoptimised, "mtconnect-assets", &[]);
        let [clean_all, all] = clean_build(
            root(),
            &unoptimised,
            "mtconnect-assets",
            &["--features", "streams,errors"],
        );
        // The first round builds the dependencies too, which does not move the median.
        let [_, syn, _, assets, _, all] =
            median_of(5, 0, [clean_syn, syn, clean_assets, assets, clean_all, all]);
        report(
            "Debug build of `mtconnect-assets`, against `syn` with `full`",
            assets,
            syn,
        );
        report("The same with all documents", all, syn);
        let mut build = cargo(root());
        build
            .args(["build", "-p", "mtconnect-codegen"])
            .env("CARGO_TARGET_DIR", &unoptimised);
        median_of(1, 0, [build]);
        let out = self.scratch.path().join("crate");
        let generate = |folder: &Path| {
            command(
                folder.join("mtconnect-codegen"),
                &["generate", "--out"],
                &out,
            )
        };
        let of_assets = |folder: &Path| {
            let mut command = generate(folder);
            command.args(["--document", "assets"]);
            command
        };
        let runs = [
            of_assets(&self.binaries),
            of_assets(&unoptimised.join("debug")),
            generate(&self.binaries),
        ];
        let [fast, slow, all] = median_of(5, 0, runs);
        report(
            "`generate` of assets, optimised, against that `syn` build",
            fast,
            syn,
        );
        report("The same unoptimised, as in a build script", slow, syn);
        report(
            "`generate` of all documents, optimised, against that `syn` build",
            all,
            syn,
        );
        let model = shared_folder().join("standard/sysml/MTConnectSysMLModel_2.6.mdzip");
        if model.is_file() {
            let mut from_model = generate(&self.binaries);
            from_model.arg(model);
            median_of(1, 0, [from_model])[0]
                .report_memory("`generate` from the 2.6 `.mdzip`: memory");
        }
        self.cold_build(syn);
    }
}
