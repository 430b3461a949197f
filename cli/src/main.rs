//! The command line for asset documents.

mod convert;
mod inputs;
mod progress;
mod reference;
mod show;
mod snippet;
mod streams;
mod table;
mod validate;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use mtconnect_assets::{RELEASES, Release};

use streams::Status;

/// Validates, converts and lists MTConnect assets.
///
/// A FILE is XML or JSON, a whole document or one bare asset; `-` is standard input, and a
/// directory stands for its *.xml and *.json. Exit status: 0 fine, 1 the input is at fault, 2 the command could not run.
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
    /// Print the script that completes this program's commands in a shell
    Completions { shell: clap_complete::Shell },
}

fn known_release(text: &str) -> Result<Release, String> {
    let known = text
        .parse()
        .ok()
        .filter(|release| RELEASES.contains(release));
    known.ok_or_else(|| {
        let all: Vec<String> = RELEASES.iter().map(Release::to_string).collect();
        format!("the known releases are {}", all.join(", "))
    })
}

fn completions(shell: clap_complete::Shell, out: &mut dyn Write) -> io::Result<()> {
    let mut command = Arguments::command();
    let name = command.get_name().to_owned();
    // It would panic at a closed pipe, so it gets a buffer.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut command, name, &mut script);
    out.write_all(&script)
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let mut out = BufWriter::new(progress::AboveBar(io::stdout().lock()));
    let mut status = Status::Fine;
    let result = match command {
        Command::Validate(arguments) => validate::run(&arguments, &mut out, &mut status),
        Command::Convert(arguments) => convert::run(&arguments, &mut out, &mut status),
        Command::Show(arguments) => show::run(&arguments, &mut out, &mut status),
        Command::Measurements(arguments) => reference::measurements(&arguments, &mut out),
        Command::Completions { shell } => completions(shell, &mut out),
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
