//! Installing, compiling and `watch`, against the same at the commit of the last release.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use mtconnect_tests::{cargo, root};

use crate::build::clean_build;
use crate::measure::{median_by, median_of, report, run_until, side_by_side};
use crate::{Bench, busy_agent, skip};

const LAST_RELEASE: &str = "d6396d3";
const WATCHED_OBSERVATIONS: u64 = 200_000;

impl Bench {
    /// Unpacks the last release from the history of the repository.
    fn unpack_last_release(&self) -> Option<PathBuf> {
        let archive = self.scratch.path().join("release.tar");
        let folder = self.scratch.path().join("release");
        fs::create_dir(&folder).expect("a scratch folder");
        let succeeds =
            |command: &mut Command| command.status().is_ok_and(|status| status.success());
        let is_unpacked = succeeds(
            Command::new("git")
                .current_dir(root())
                .args(["archive", LAST_RELEASE, "-o"])
                .arg(&archive),
        ) && succeeds(
            Command::new("tar")
                .current_dir(&folder)
                .arg("-xf")
                .arg(&archive),
        );
        is_unpacked.then_some(folder)
    }

    /// Installs the command line of a checkout into `destination`, with nothing built before.
    fn install(checkout: &Path, destination: &Path) -> Command {
        let mut fetch = cargo(checkout);
        fetch.args(["fetch", "--locked"]);
        median_of(1, 0, [fetch]);
        let mut install = cargo(checkout);
        install
            .args([
                "install", "--locked", "--jobs", "1", "--path", "cli", "--root",
            ])
            .arg(destination)
            .env("CARGO_TARGET_DIR", destination.join("target"));
        install
    }

    pub fn last_release(&self) {
        let Some(release) = self.unpack_last_release() else {
            return skip("the comparison needs git, tar and the history of the repository");
        };
        let [ours, theirs] =
            ["installed-now", "installed-then"].map(|name| self.scratch.path().join(name));
        let [now, then] = side_by_side([
            Self::install(root(), &ours),
            Self::install(&release, &theirs),
        ]);
        report("`cargo install --path cli`", now, then);

        for per_part in [10, 100] {
            let url = busy_agent::start(WATCHED_OBSERVATIONS, per_part);
            let watches = [&ours, &theirs].map(|installed| {
                let mut watch = Command::new(installed.join("bin/mtconnect"));
                watch.args(["watch", "--format", "json", &url]);
                watch
            });
            let [now, then] = median_by(7, watches, |watch| {
                run_until(
                    watch,
                    r#"{"event":"observation""#,
                    WATCHED_OBSERVATIONS as usize,
                )
            });
            report(
                &format!("`watch --format json` of 200,000 observations, {per_part} in each part"),
                now,
                then,
            );
        }

        for (flags, title) in [
            (&[][..], "Debug build of `mtconnect-assets`"),
            (
                &["--features", "streams,errors"],
                "The same with all documents",
            ),
        ] {
            let [[clean_now, now], [clean_then, then]] = [(root(), &ours), (&release, &theirs)]
                .map(|(checkout, installed)| {
                    clean_build(
                        checkout,
                        &installed.join("target"),
                        "mtconnect-assets",
                        flags,
                    )
                });
            // The first round builds the dependencies too, which does not move the median.
            let [_, now, _, then] = median_of(7, 0, [clean_now, now, clean_then, then]);
            report(title, now, then);
        }
    }
}
