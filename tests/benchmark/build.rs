//! What generating and compiling cost.

use std::fs;
use std::path::Path;
use std::process::Command;

use mtconnect_tests::{cargo, root, shared_folder};

use crate::measure::{best_of, report};
use crate::{Bench, command, skip};

const FIRST_RELEASE: &str = "fcb167b";

impl Bench {
    /// Cleans one package, and builds it in debug. Its dependencies stay built.
    fn clean_build(&self, folder: &Path, package: &str, flags: &[&str]) -> [Command; 2] {
        [
            &["clean", "-p", package],
            &[&["build", "-p", package], flags].concat()[..],
        ]
        .map(|arguments| {
            let mut command = cargo(folder);
            command
                .args(arguments)
                .env("CARGO_TARGET_DIR", self.scratch.path().join("target"))
                .env("CARGO_INCREMENTAL", "0");
            command
        })
    }

    /// The example with a build script, from nothing, here and in the first release.
    fn cold_build(&self) {
        let released = self.scratch.path().join("released");
        let mut clone = Command::new("git");
        clone
            .args(["clone", "--quiet", "--no-checkout"])
            .arg(root())
            .arg(&released);
        let mut check_out = Command::new("git");
        check_out
            .args(["checkout", "--quiet", FIRST_RELEASE])
            .current_dir(&released);
        if ![clone, check_out]
            .iter_mut()
            .all(|step| step.status().is_ok_and(|status| status.success()))
        {
            return skip("the cold build needs git and the project's history");
        }
        let run = |checkout: &Path, action: &str| {
            let mut command = cargo(&checkout.join("examples/vendor-schema"));
            command
                .arg(action)
                .env("CARGO_TARGET_DIR", self.scratch.path().join("cold"));
            command
        };
        best_of(1, 0, [run(root(), "fetch"), run(&released, "fetch")]);
        let steps = [
            run(root(), "clean"),
            run(root(), "build"),
            run(&released, "clean"),
            run(&released, "build"),
        ];
        let [_, ours, _, theirs] = best_of(2, 0, steps);
        report(
            &format!("Cold build of `examples/vendor-schema`, against commit {FIRST_RELEASE}"),
            ours,
            theirs,
            "1.25",
        );
    }

    pub fn build(&self) {
        let peer = self.scratch.path().join("peer");
        let manifest = "[package]\nname = 'peer'\nedition = '2024'\n[dependencies]\nsyn = { version = '3', features = ['full'] }\n";
        fs::create_dir_all(peer.join("src"))
            .and_then(|()| fs::write(peer.join("src/lib.rs"), ""))
            .and_then(|()| fs::write(peer.join("Cargo.toml"), manifest))
            .expect("a scratch crate");
        let [clean_syn, syn] = self.clean_build(&peer, "syn", &[]);
        let [clean_assets, assets] = self.clean_build(root(), "mtconnect-assets", &[]);
        let [clean_all, all] = self.clean_build(
            root(),
            "mtconnect-assets",
            &["--features", "streams,errors"],
        );
        // The first round builds the dependencies too, and so is not the least.
        let [_, syn, _, assets, _, all] =
            best_of(8, 0, [clean_syn, syn, clean_assets, assets, clean_all, all]);
        report(
            "Debug build of `mtconnect-assets`, against `syn` with `full`",
            assets,
            syn,
            "1",
        );
        report("The same with all documents", all, syn, "2.5");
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
        let [fast, slow, all] = best_of(5, 0, runs);
        report(
            "`generate` of assets, optimised, against that `syn` build",
            fast,
            syn,
            "0.05",
        );
        report(
            "The same unoptimised, as in a build script",
            slow,
            syn,
            "0.5",
        );
        report(
            "`generate` of all documents, optimised, against that `syn` build",
            all,
            syn,
            "",
        );
        let model = shared_folder().join("standard/sysml/MTConnectSysMLModel_2.6.mdzip");
        if model.is_file() {
            let mut from_model = generate(&self.binaries);
            from_model.arg(model);
            best_of(1, 0, [from_model])[0]
                .report_memory("`generate` from the 2.6 `.mdzip`: memory", "100 MiB");
        }
        self.cold_build();
    }
}
