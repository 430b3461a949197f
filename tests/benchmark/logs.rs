//! Validating an adapter's log.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::time::Duration;

use mtconnect::Timestamp;
use mtconnect_tests::root;

use crate::Bench;
use crate::measure::{median_of, report};

const OBSERVATIONS: u32 = 1_000_000;

impl Bench {
    /// A log of the lathe in the fixtures, whose values are each one observation. It has a line for each value, as most
    /// adapters write. Most are samples, and one in fifty is a condition.
    fn log(&self, observations: u32) -> PathBuf {
        let path = self.scratch.path().join("lathe.shdr");
        let mut out = BufWriter::new(File::create(&path).expect("a scratch file"));
        let start: Timestamp = "2026-03-01T08:00:00.000001Z".parse().expect("a timestamp");
        for step in 0..observations {
            let time = start + Duration::from_micros(u64::from(step) * 10_007);
            let number = f64::from(step % 9973) / 100.0;
            let is_even_round = (step / 50).is_multiple_of(2);
            let item = match (step % 50, step % 5) {
                (0, _) if is_even_round => "alarm|WARNING|W4|||Chips are piling up".to_owned(),
                (0, _) => "alarm|NORMAL||||".to_owned(),
                (25, _) => format!("run|{}", if is_even_round { "ACTIVE" } else { "READY" }),
                (_, 0) => format!("block|N{step} G01 Z{number}"),
                (_, 1) => format!("inches|{number}"),
                (_, 2) => format!("tip|{number} 0 -{number}"),
                _ => format!("Zact|{number}"),
            };
            writeln!(out, "{time}|{item}").expect("room for the log");
        }
        out.flush().expect("room for the log");
        path
    }

    pub fn logs(&self) {
        let probe = root().join("tests/fixtures/adapter/lathe.xml");
        let probe = probe.to_string_lossy();
        let sample = self.scratch.path().join("lathe.xml");
        let log = self.log(OBSERVATIONS);
        let convert = [
            "convert",
            "--observations",
            "--probe",
            &probe,
            "--output",
            &sample.to_string_lossy(),
        ];
        let [converting] = median_of(1, 0, [self.mtconnect(&convert, &log)]);

        let validate = |file| self.mtconnect(&["validate", "--probe", &probe], file);
        let [of_log, of_xml] = median_of(9, 0, [validate(&log), validate(&sample)]);
        report(
            "`validate --probe` of a log, against the same observations as XML",
            of_log,
            of_xml,
        );
        report(
            "`convert --observations` of the log, against validating the XML",
            converting,
            of_xml,
        );
        converting.report_memory("Its memory");

        self.log(OBSERVATIONS * 10);
        let [used] = median_of(1, 0, [validate(&log)]);
        used.report_memory("`validate --probe`: memory for ten times the log");
    }
}
