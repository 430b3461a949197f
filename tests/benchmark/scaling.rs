//! How time and memory grow with the input.

use std::fs;
use std::process::Command;

use mtconnect_tests::awkward::SHAPES;
use mtconnect_tests::awkward_streams::{self, AwkwardStream};
use mtconnect_tests::catalog::Catalog;

use crate::measure::{median_of, report};
use crate::{Bench, TOOLS, command};

impl Bench {
    pub fn scaling(&self) {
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
            let [before, after] = median_of(
                9,
                small.is_faulty.into(),
                files.map(|file| self.validate(&file)),
            );
            report(&format!("`validate`: {title}"), after, before);
            if large.tools > TOOLS {
                after.report_memory("`validate`: memory for 200,000 tools");
            }
        }
    }

    pub fn shapes(&self) {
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
            let [small, large] = median_of(3, shape.exit_status, commands);
            let title = format!("`{}`: {}", shape.arguments[0], shape.title);
            report(
                &format!("{title}, N = {} against {}", sizes[1], sizes[0]),
                large,
                small,
            );
            large.report_memory(&format!("Its memory at N = {}", shape.size));
        }
    }

    pub fn stream_shapes(&self) {
        let sizes = [awkward_streams::SIZE / 10, awkward_streams::SIZE];
        for shape in &awkward_streams::SHAPES {
            let [small, large] = median_of(
                3,
                shape.exit_status,
                sizes.map(|size| self.command_for(shape, size)),
            );
            let title = format!(
                "`{}`: {}, N = {} against {}",
                shape.command, shape.title, sizes[1], sizes[0]
            );
            report(&title, large, small);
            large.report_memory(&format!("Its memory at N = {}", sizes[1]));
        }
    }

    fn command_for(&self, shape: &AwkwardStream, size: usize) -> Command {
        let file = self.scratch.path().join(format!("{size}.xml"));
        fs::write(&file, shape.text(size)).expect("room for the document");
        let mut command = self.mtconnect(&[shape.command], &file);
        if let Some(probe) = shape.probe(size) {
            let file = self.scratch.path().join(format!("{size}.probe.xml"));
            fs::write(&file, probe).expect("room for the probe");
            command.arg("--probe").arg(file);
        }
        command
    }
}
