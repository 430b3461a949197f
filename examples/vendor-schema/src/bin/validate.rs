//! Validates files by the standard and by the vendor's schemas.
//!
//! Usage: `validate assets|devices|streams FILE...`. The exit status is 1 if a file has an error, and
//! 2 if a file cannot be read.

mod acme {
    include!(concat!(env!("OUT_DIR"), "/mtconnect_assets.rs"));
}

use std::error::Error;
use std::fs::File;
use std::process::ExitCode;

use acme::{ReadOptions, Severity};

const USAGE: &str = "usage: validate assets|devices|streams FILE...";

/// Prints the findings of one file, and returns how many of them are errors.
fn validate(kind: &str, path: &str) -> Result<usize, Box<dyn Error>> {
    let (file, options) = (File::open(path)?, ReadOptions::new());
    let findings = match kind {
        "assets" => acme::validate(file, &options),
        "devices" => acme::devices::validate(file, &options),
        "streams" => acme::streams::validate(file, &options),
        _ => return Err(USAGE.into()),
    };
    let mut errors = 0;
    for finding in findings {
        let finding = finding?;
        errors += usize::from(finding.severity == Severity::Error);
        println!("{path}:{finding}");
    }
    Ok(errors)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((kind, paths @ [_, ..])) = arguments.split_first() else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    let mut status: u8 = 0;
    for path in paths {
        match validate(kind, path) {
            Ok(0) => {}
            Ok(_) => status = status.max(1),
            Err(error) => {
                eprintln!("{path}: {error}");
                status = 2;
            }
        }
    }
    ExitCode::from(status)
}
