//! The command line for asset documents.

mod convert;
mod reference;
mod show;
mod snippet;
mod streams;
mod table;
mod validate;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use mtconnect_assets::{LATEST_RELEASE, RELEASES, Release};

use streams::Status;

/// Validates, converts and lists MTConnect assets.
///
/// A FILE is XML or JSON, a whole document or one bare asset; `-` is standard input. Exit status:
/// 0 fine, 1 the input is at fault, 2 the command could not run.
#[derive(Parser)]
#[command(name = "mtconnect-assets", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check documents against the standard, or against its XSD
    Validate(validate::Arguments),
    /// Write a document in another format, release or dialect
    Convert(convert::Arguments),
    /// List tools with their life, sizes and what needs attention
    Show(show::Arguments),
    /// List the measurements with their codes and units
    Measurements(reference::Measurements),
    /// Describe one rule, or list them all
    Explain {
        /// A rule's id, such as status-conflict
        rule: Option<String>,
    },
}

fn known_release(text: &str) -> Result<Release, String> {
    let release: Release = text
        .parse()
        .map_err(|error: mtconnect_assets::ParseError| error.to_string())?;
    RELEASES
        .contains(&release)
        .then_some(release)
        .ok_or_else(|| format!("the known releases are {} to {LATEST_RELEASE}", RELEASES[0]))
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let mut out = BufWriter::new(io::stdout().lock());
    let mut status = Status::Fine;
    let result = match command {
        Command::Validate(arguments) => validate::run(&arguments, &mut out, &mut status),
        Command::Convert(arguments) => convert::run(&arguments, &mut out, &mut status),
        Command::Show(arguments) => show::run(&arguments, &mut out, &mut status),
        Command::Measurements(arguments) => reference::measurements(&arguments, &mut out),
        Command::Explain { rule } => reference::explain(rule.as_deref(), &mut out, &mut status),
    };
    match result.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => status.fail(
            Status::CouldNotRun,
            format!("cannot write the output: {error}"),
        ),
        _ => {}
    }
    ExitCode::from(status as u8)
}
