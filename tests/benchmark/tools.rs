//! Validating, reading and writing a catalog of tools.

use std::path::{Path, PathBuf};
use std::process::Command;

use mtconnect_tests::catalog::Catalog;
use mtconnect_tests::shared_folder;

use crate::measure::{best_of, report};
use crate::{Bench, TOOLS, command};

impl Bench {
    pub fn speed(&self) {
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
}
