//! What generating and compiling cost.

use std::fs;
use std::path::Path;

use mtconnect_tests::{cargo, root, shared_folder};

use crate::measure::{Usage, best_of, report};
use crate::{Bench, command};

impl Bench {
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

    pub fn build(&self) {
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
