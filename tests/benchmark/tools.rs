//! Validating, reading and writing a catalog of tools.

use mtconnect_tests::catalog::Catalog;

use crate::measure::{median_of, report};
use crate::{Bench, TOOLS, job, xmllint};

const XSD: &str = "xsd/MTConnectAssets_2.7_1.0.xsd";

impl Bench {
    pub fn speed(&self) {
        let large = self.usual_catalog();
        let job = |name: &str| job(name, &large);
        let [bare, read, write, json] = median_of(
            15,
            0,
            [job("bare"), job("read"), job("write"), job("read-json")],
        );

        report("Read into typed values, against the bare loop", read, bare);
        report("Write XML, against the bare loop", write, bare);
        report("Read JSON version 2, against reading the XML", json, read);
        let small = self.catalog("small.xml", Catalog::of(1));
        let peers = xmllint(XSD, &["--stream"], &large)
            .and_then(|first| Some((first, xmllint(XSD, &[], &small)?)));
        let Some((of_large, of_small)) = peers else {
            return;
        };
        let by_xsd = self.mtconnect(&["validate", "--profile", "xsd"], &large);
        let [ours, by_xsd, theirs] = median_of(9, 0, [self.validate(&large), by_xsd, of_large]);
        report("`validate`, against `xmllint --stream`", ours, theirs);
        report("`validate --profile xsd`, against the same", by_xsd, theirs);
        if let Some(reference) = self.made_by("make_catalog.py", TOOLS)
            && let Some(peer) = xmllint(XSD, &["--stream"], &reference)
        {
            let [ours, theirs] = median_of(21, 0, [self.validate(&reference), peer]);
            report(
                "`validate` of the reference catalog, against the same",
                ours,
                theirs,
            );
        }
        let [ours, theirs] = median_of(50, 0, [self.validate(&small), of_small]);
        report("`validate` of one tool, against `xmllint`", ours, theirs);
    }
}
