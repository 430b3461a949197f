//! `convert` and `show` on a catalog of tools.

use std::path::Path;
use std::process::Command;

use mtconnect_tests::catalog::Catalog;

use crate::measure::{median_of, report};
use crate::{Bench, TOOLS, job};

/// The flags of each conversion, and the job that writes its format.
const CONVERSIONS: [(&str, &str); 4] = [
    ("--to xml", "write"),
    ("--to xml --release 2.4", "write"),
    ("--to json-v1", "write-json"),
    ("--to json-v1 --release 2.4", "write-json"),
];

impl Bench {
    fn convert(&self, flags: &str, file: &Path) -> Command {
        let mut command = self.mtconnect(&["convert"], file);
        command
            .args(flags.split(' '))
            .arg("-o")
            .arg(self.scratch.path().join("converted"));
        command
    }

    pub fn commands(&self) {
        let usual = self.usual_catalog();
        let large = self.catalog("large.xml", Catalog::of(TOOLS * 10));
        for (flags, writing) in CONVERSIONS {
            let commands = [
                self.convert(flags, &usual),
                job("read", &usual),
                job(writing, &usual),
            ];
            let [ours, read, write] = median_of(7, 0, commands);
            report(
                &format!("`convert {flags}`, against reading and writing"),
                ours,
                read.then(write),
            );
            let [used] = median_of(1, 0, [self.convert(flags, &large)]);
            used.report_memory("Its memory for 200,000 tools");
        }
        let [ours, read] = median_of(
            5,
            0,
            [self.mtconnect(&["show"], &usual), job("read", &usual)],
        );
        report("`show`, against reading", ours, read);
        for flags in [
            &["--sort", "life"][..],
            &["--format", "json"],
            &["--format", "csv"],
        ] {
            let [used] = median_of(1, 0, [self.mtconnect(&[&["show"], flags].concat(), &large)]);
            used.report_memory(&format!(
                "`show {}`: memory for 200,000 tools",
                flags.join(" ")
            ));
        }
    }
}
