//! Finds out which outside files and programs this machine has. A test that needs a missing one is
//! then reported as ignored, and not as passed.
//!
//! With `MTCONNECT_TEST_ALL` set, no test is ignored, so one that lacks something fails.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Each document's folder in `model/`, and the start of the path of its official XSDs.
const XSDS: [(&str, &str); 4] = [
    ("assets", "standard/xsd/MTConnectAssets"),
    ("devices", "standard/devices/MTConnectDevices"),
    ("streams", "standard/streams/MTConnectStreams"),
    ("errors", "standard/errors/MTConnectError"),
];

fn main() {
    for variable in ["MTCONNECT_SHARED", "MTCONNECT_TEST_ALL"] {
        println!("cargo::rerun-if-env-changed={variable}");
    }
    let runs_all = env::var_os("MTCONNECT_TEST_ALL").is_some();
    let cargo = env::var("CARGO").unwrap_or("cargo".to_owned());
    let findings: [(&str, bool); 4] = [
        ("has_shared", has_reference_files()),
        ("has_xmllint", succeeds("xmllint", &["--version"])),
        ("has_mosquitto", has_mosquitto()),
        ("has_clippy", succeeds(&cargo, &["clippy", "--version"])),
    ];
    for (name, is_present) in findings {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if is_present || runs_all {
            println!("cargo::rustc-cfg={name}");
        }
    }
}

fn succeeds(program: &str, arguments: &[&str]) -> bool {
    let output = Command::new(program).args(arguments).output();
    output.is_ok_and(|output| output.status.success())
}

/// Looks for the broker, and tells the tests where it is. Debian puts it outside a user's `PATH`.
fn has_mosquitto() -> bool {
    let runs = |program: &&str| Command::new(program).arg("-h").output().is_ok();
    let program = ["mosquitto", "/usr/sbin/mosquitto"].into_iter().find(runs);
    println!(
        "cargo::rustc-env=MOSQUITTO={}",
        program.unwrap_or("mosquitto")
    );
    program.is_some()
}

/// Whether the folder of reference files has the XSD of every release in the snapshots.
fn has_reference_files() -> bool {
    let folder =
        env::var_os("MTCONNECT_SHARED").map_or(PathBuf::from("../../shared"), PathBuf::from);
    for (document, stem) in XSDS {
        for release in releases_in(&format!("../model/{document}/snapshot.xmi")) {
            let forms = ["_1.0", ""].map(|form| folder.join(format!("{stem}_{release}{form}.xsd")));
            match forms.iter().find(|path| path.is_file()) {
                Some(path) => watch(path),
                None => return false,
            }
        }
    }
    true
}

/// Returns the releases for which a snapshot has an XSD.
fn releases_in(snapshot: &str) -> Vec<String> {
    watch(Path::new(snapshot));
    let text = std::fs::read_to_string(snapshot).unwrap_or_default();
    let numbers = text.split("<release number=\"").skip(1);
    numbers
        .filter_map(|rest| Some(rest.split_once('"')?.0.to_owned()))
        .collect()
}

/// Has Cargo run this script again if the file changes or goes. A file that does not exist is never
/// watched, because Cargo would then rebuild the tests each time.
fn watch(file: &Path) {
    println!("cargo::rerun-if-changed={}", file.display());
}
