//! Reading a tool maker's data.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use mtconnect_tests::root;

use crate::Bench;
use crate::measure::{median_of, report};

const PRODUCTS: usize = 10_000;

/// A real product has about this many times the instances of the drill in the fixtures.
const DRILLS_IN_A_REAL_PRODUCT: usize = 6;

fn drill() -> String {
    fs::read_to_string(root().join("tests/fixtures/tool-data/drill.p21")).expect("the fixture")
}

/// Returns a file with the drill's instances `copies` times, each with numbers of its own. Only the first `tools` copies
/// are classed as tools.
fn file_with(copies: usize, tools: usize) -> String {
    let drill = drill();
    let (head, rest) = drill.split_once("DATA;\n").expect("a data section");
    let (instances, tail) = rest.split_once("ENDSEC;").expect("its end");
    let copy = |number: usize| {
        let renumbered = instances.replace('#', &format!("#{}", 1_000_000 + number));
        renumbered
            .replace("'1001'", &format!("'{number}'"))
            .replace(
                "tool item",
                if number < tools {
                    "tool item"
                } else {
                    "assembly item"
                },
            )
    };
    format!(
        "{head}DATA;\n{}ENDSEC;{tail}",
        (0..copies).map(copy).collect::<String>()
    )
}

impl Bench {
    fn makers_file(&self, copies: usize) -> PathBuf {
        let path = self.scratch.path().join(format!("{copies}.p21"));
        fs::write(&path, file_with(copies, copies)).expect("room for the file");
        path
    }

    fn package(&self) -> PathBuf {
        let path = self.scratch.path().join("package.zip");
        let mut zip = zip::ZipWriter::new(File::create(&path).expect("a scratch file"));
        let mut add = |name: &str, content: &str| {
            zip.start_file(name, zip::write::SimpleFileOptions::default())
                .expect("room for a member");
            zip.write_all(content.as_bytes())
                .expect("room for a member");
        };
        let product = file_with(DRILLS_IN_A_REAL_PRODUCT, 1);
        let mut assortment = String::new();
        for number in 0..PRODUCTS {
            let name = format!("product_data_files/{number}.p21");
            add(&name, &product.replacen("'0'", &format!("'{number}'"), 1));
            // The spaces stand for the other elements of a real assortment.
            assortment += &format!(
                "<item><p21_file_url>/{name}</p21_file_url>{:480}</item>",
                ""
            );
        }
        add(
            "package_assortment.xml",
            &format!("<package_assortment>{assortment}</package_assortment>"),
        );
        zip.finish().expect("room for the package");
        path
    }

    pub fn tool_data(&self) {
        let convert = |file: PathBuf| self.mtconnect(&["convert"], &file);
        let [used] = median_of(1, 0, [convert(self.package())]);
        used.report_memory("`convert`: memory for a package of 10,000 products");
        let [large, small] = median_of(
            5,
            0,
            [5000, 500].map(|copies| convert(self.makers_file(copies))),
        );
        report(
            "`convert` of a file of 5,000 products, against one with a tenth of its instances",
            large,
            small,
        );
    }
}
