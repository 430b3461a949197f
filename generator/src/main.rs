//! The command line of the generator.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand, ValueEnum};
use mtconnect_codegen::{Change, Config, DiffFormat, Document, Error, ErrorKind, Report};

/// Generates Rust for MTConnect from the standard's XSDs and SysML model.
///
/// A SOURCE is an XSD file, or a SysML model as XMI or .mdzip. The exit status is 0 on success, 1
/// if the input is faulty or the output is stale, and 2 if the command could not run.
#[derive(Parser)]
#[command(name = "mtconnect-codegen", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Apply an overlay of your own after the standard one. May be repeated
    #[arg(long, value_name = "FILE", global = true)]
    overlay: Vec<PathBuf>,
    /// The root element, for sources in which several elements could be the root
    #[arg(long, value_name = "ELEMENT", global = true)]
    root: Option<String>,
    /// A kind of document to work on, besides those of the sources. May be repeated [default: all
    /// for `generate` with no source, otherwise assets]
    #[arg(long, value_enum, value_name = "KIND", global = true)]
    document: Vec<DocumentChoice>,
}

/// A value of `--document`.
#[derive(Clone, Copy, ValueEnum)]
enum DocumentChoice {
    Assets,
    Devices,
    Streams,
    Errors,
    All,
}

impl DocumentChoice {
    fn documents(self) -> &'static [Document] {
        match self {
            Self::Assets => &[Document::Assets],
            Self::Devices => &[Document::Devices],
            Self::Streams => &[Document::Streams],
            Self::Errors => &[Document::Errors],
            Self::All => &[
                Document::Assets,
                Document::Devices,
                Document::Streams,
                Document::Errors,
            ],
        }
    }
}

#[derive(Subcommand)]
enum Command {
    /// Generate a crate from the snapshot, or from the given sources
    Generate(Generate),
    /// Add the releases of the sources to the snapshot in model/, replacing any that it has
    Import {
        /// The XSD files and SysML models to add
        #[arg(value_name = "SOURCE", required = true)]
        sources: Vec<PathBuf>,
    },
    /// Show what changed between two releases or sources
    Diff {
        /// A release in the snapshot, or a SOURCE
        old: String,
        /// A release in the snapshot, or a SOURCE
        new: String,
        /// The format of the report
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Show where the sources disagree, and which disagreements the overlay settles
    Audit {
        /// The XSD files and SysML models to compare
        #[arg(value_name = "SOURCE", required = true)]
        sources: Vec<PathBuf>,
    },
}

#[derive(Args)]
struct Generate {
    /// The XSD files and SysML models to generate from [default: the snapshot in model/]
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// Add the sources to the snapshot instead of using them alone
    #[arg(long)]
    extend: bool,
    /// The folder for the generated crate [default: generated/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The name of the generated crate
    #[arg(long, value_name = "CRATE", default_value = "mtconnect-assets")]
    name: String,
    /// The version of the generated crate [default: 0.1.0]
    #[arg(long, value_name = "VERSION")]
    crate_version: Option<String>,
    /// Use mtconnect-runtime from this folder instead of putting a copy into the crate
    #[arg(long, value_name = "DIR")]
    runtime: Option<PathBuf>,
    /// Write nothing. Show what would change, and exit with 1 if the output is stale
    #[arg(long)]
    check: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Markdown,
    Json,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut config = Config::new().checkout(".");
    for path in &arguments.overlay {
        config = config.overlay(path);
    }
    for document in arguments
        .document
        .iter()
        .flat_map(|choice| choice.documents())
    {
        config = config.document(*document);
    }
    if let Some(root) = arguments.root {
        config = config.root(root);
    }
    match run(arguments.command, config) {
        Ok((text, status)) => match io::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                fail(&format!("cannot write the output: {error}"), 2)
            }
            _ => status,
        },
        Err(error) => fail(
            &error.to_string(),
            if error.kind() == ErrorKind::Input {
                1
            } else {
                2
            },
        ),
    }
}

fn say(message: &str) {
    writeln!(io::stderr(), "{message}").unwrap_or_default();
}

fn fail(message: &str, status: u8) -> ExitCode {
    say(&format!("error: {message}"));
    status.into()
}

/// Runs the command, and returns the text for standard output with the exit status.
fn run(command: Command, config: Config) -> Result<(String, ExitCode), Error> {
    let text = match command {
        Command::Generate(generate) => {
            let mut config = config
                .sources(&generate.sources)
                .extend(generate.extend)
                .name(generate.name);
            if let Some(version) = generate.crate_version {
                config = config.crate_version(version);
            }
            if let Some(folder) = generate.out {
                config = config.out_dir(folder);
            }
            if let Some(folder) = generate.runtime {
                config = config.runtime(folder);
            }
            if generate.check {
                return Ok(staleness(&config.check()?));
            }
            summary(&config.generate()?)
        }
        Command::Import { sources } => summary(&config.sources(&sources).import()?),
        Command::Diff {
            old,
            new,
            format: Format::Text,
        } => config.diff(&old, &new, DiffFormat::Text)?,
        Command::Diff {
            old,
            new,
            format: Format::Markdown,
        } => config.diff(&old, &new, DiffFormat::Markdown)?,
        Command::Diff {
            old,
            new,
            format: Format::Json,
        } => config.diff(&old, &new, DiffFormat::Json)?,
        Command::Audit { sources } => config.sources(&sources).audit()?,
    };
    Ok((text, ExitCode::SUCCESS))
}

fn shown(change: &Change) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    change
        .path
        .strip_prefix(here)
        .unwrap_or(&change.path)
        .display()
        .to_string()
}

fn summary(report: &Report) -> String {
    for note in &report.notes {
        say(&format!("note: {}", mtconnect_runtime::printable(note)));
    }
    let line = |change: &Change| {
        format!(
            "{} {}\n",
            if change.after.is_some() {
                "wrote"
            } else {
                "removed"
            },
            shown(change)
        )
    };
    if report.changes.is_empty() {
        "up to date\n".to_owned()
    } else {
        report.changes.iter().map(line).collect()
    }
}

fn staleness(report: &Report) -> (String, ExitCode) {
    let difference = |change: &Change| match (&change.before, &change.after) {
        (Some(before), Some(after)) => similar::TextDiff::from_lines(before, after)
            .unified_diff()
            .header(&shown(change), &shown(change))
            .to_string(),
        (None, _) => format!("missing: {}\n", shown(change)),
        (_, None) => format!("no longer generated: {}\n", shown(change)),
    };
    match report.changes.len() {
        0 => (summary(report), ExitCode::SUCCESS),
        count => (
            report.changes.iter().map(difference).collect(),
            fail(
                &format!(
                    "the output is stale in {count} of its files; run `generate` without --check"
                ),
                1,
            ),
        ),
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_argument_has_help() {
        for command in Arguments::command().get_subcommands() {
            for argument in command.get_arguments() {
                assert!(
                    argument.get_help().is_some(),
                    "{command} {}",
                    argument.get_id()
                );
            }
        }
    }
}
