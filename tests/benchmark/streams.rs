//! Validating and reading observations.

use std::path::PathBuf;

use mtconnect_tests::{root, shared_folder};

use crate::measure::{median_of, report};
use crate::{Bench, job, skip, xmllint};

const OBSERVATIONS: usize = 450_000;

impl Bench {
    /// A real machine's mix of observations, repeated.
    fn sample(&self, observations: usize) -> Option<PathBuf> {
        self.made_by("make_sample.py", observations)
    }

    pub fn streams(&self) {
        let part = root().join("tests/benchmark/part.xml");
        let [bare, read] = median_of(
            31,
            0,
            [job("bare-often", &part), job("observations-often", &part)],
        );
        report(
            "Read a part of ten observations 2,000 times, against the bare loop",
            read,
            bare,
        );

        let Some(sample) = self.sample(OBSERVATIONS) else {
            return skip("the large sample needs Python and the reference files");
        };
        let jobs = ["bare", "each-observation", "observations"].map(|name| job(name, &sample));
        let [bare, each, whole] = median_of(15, 0, jobs);
        report(
            "Read the sample one observation at a time, against the bare loop",
            each,
            bare,
        );
        report("Read the sample whole, against the bare loop", whole, bare);

        let probe = shared_folder().join("agent/live/documents/demo-probe.xml");
        let validate =
            || self.mtconnect(&["validate", "--probe", &probe.to_string_lossy()], &sample);
        if let Some(peer) = xmllint(
            "streams/MTConnectStreams_2.7_1.0.xsd",
            &["--stream"],
            &sample,
        ) {
            let [ours, theirs] = median_of(21, 0, [validate(), peer]);
            report(
                "`validate --probe` of the sample, against `xmllint --stream`",
                ours,
                theirs,
            );
        }
        let commands: [&[&str]; 3] = [
            &["convert", "--to", "json-v2"],
            &["show", "--format", "csv"],
            &["show"],
        ];
        for arguments in commands {
            let [used, validated] =
                median_of(11, 0, [self.mtconnect(arguments, &sample), validate()]);
            let title = format!("`{}` of the sample", arguments.join(" "));
            report(
                &format!("{title}, against that `validate`"),
                used,
                validated,
            );
            used.report_memory("Its memory");
        }
        self.sample(OBSERVATIONS * 10).expect("room for the sample");
        let [used] = median_of(1, 0, [validate()]);
        used.report_memory("`validate --probe`: memory for ten times the sample");
        for format in ["xml", "json-v1", "json-v2"] {
            let [used] = median_of(
                1,
                0,
                [self.mtconnect(&["convert", "--to", format], &sample)],
            );
            used.report_memory(&format!(
                "`convert --to {format}`: memory for ten times the sample"
            ));
        }
    }
}
