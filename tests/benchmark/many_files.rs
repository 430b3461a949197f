//! Validating a directory on all cores, against doing so on one.

use std::fs;
use std::path::PathBuf;

use mtconnect_tests::catalog::Catalog;

use crate::Bench;
use crate::measure::{median_of, report_elapsed};

impl Bench {
    fn folder_of_catalogs(&self, files: usize, tools_in_each: usize) -> PathBuf {
        let folder = self
            .scratch
            .path()
            .join(format!("{files}-of-{tools_in_each}"));
        let text = Catalog::of(tools_in_each).text();
        fs::create_dir(&folder).expect("a scratch folder");
        for number in 0..files {
            fs::write(folder.join(format!("{number}.xml")), &text).expect("room for the files");
        }
        folder
    }

    pub fn many_files(&self) {
        for (files, tools_in_each, title) in [
            (10_000, 1, "10,000 files of one tool"),
            (1_000, 50, "1,000 files of 50 tools"),
            (20, 5_000, "20 files of 5,000 tools"),
        ] {
            let folder = self.folder_of_catalogs(files, tools_in_each);
            let alone = self.mtconnect(&["validate", "--jobs", "1"], &folder);
            let [together, alone] = median_of(21, 0, [self.validate(&folder), alone]);
            report_elapsed(
                &format!("`validate` of {title}, against `--jobs 1`"),
                together,
                alone,
            );
            together.report_memory("Its memory");
            fs::remove_dir_all(folder).expect("the scratch folder can be removed");
        }
    }
}
