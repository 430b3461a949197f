//! The subcommands of the two programs, `mtconnect` and `mtconnect-assets`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};
use mtconnect::{Release, assets, devices};

use crate::connection::Connection;
use crate::inputs::{Opener, Scope};
use crate::status::Status;
use crate::{convert, fix, put, reference, remove, replay, show, validate, watch};

/// Validates, converts and shows MTConnect documents: assets, devices, streams and errors.
///
/// A FILE is a document in XML or JSON, one asset or device by itself, an adapter's log, a saved multipart stream, or a
/// tool maker's ISO 13399 file or GTC package. `-` stands for standard input, and a directory for the documents and the
/// makers' files in it.
///
/// An http or https URL stands for an agent, or for one of its documents. An agent serves its devices as a "probe", their
/// present values as a "current", and a range of past observations as a "sample". `show` and `watch` also take the mqtt
/// or mqtts URL of a broker.
///
/// The exit status is 0 on success, 1 if the input is at fault, and 2 if the command could not run.
#[derive(Parser)]
#[command(name = "mtconnect", version, mut_subcommands = |command| finish_subcommand(devices::RELEASES, command))]
pub struct AllDocuments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    connection: Connection,
}

/// Validates, converts and lists MTConnect assets.
///
/// A FILE is a document in XML or JSON, one asset by itself, an adapter's log, or a tool maker's ISO 13399 file or GTC
/// package. `-` stands for standard input, and a directory for the documents and the makers' files in it.
///
/// An http or https URL stands for an agent, or for one of its documents. `show` and `watch` also take the mqtt or mqtts
/// URL of a broker.
///
/// The exit status is 0 on success, 1 if the input is at fault, and 2 if the command could not run.
#[derive(Parser)]
#[command(name = "mtconnect-assets", version, mut_subcommands = |command| finish_subcommand(assets::RELEASES, command))]
pub struct AssetsAlone {
    #[command(subcommand)]
    command: AssetsCommand,
    #[command(flatten)]
    connection: Connection,
}

#[derive(Subcommand)]
enum Command {
    /// Check documents against the standard or its XSD, and observations against their devices
    Validate {
        #[command(flatten)]
        arguments: validate::Arguments,
        #[command(flatten)]
        context: validate::Context,
    },
    /// List tools, draw devices as a tree, or list observations and active faults
    Show {
        #[command(flatten)]
        arguments: show::Arguments,
        /// A Devices document, from an agent's /probe or a device file. It supplies the units of
        /// observations, and the devices and data items of an adapter's log
        #[arg(long, value_name = "FILE")]
        probe: Option<PathBuf>,
    },
    /// List the types of data items with their units, subtypes and values, or describe one
    Types {
        /// A type to describe, such as PATH_FEEDRATE
        name: Option<String>,
        #[command(flatten)]
        listing: reference::Listing,
    },
    #[command(flatten)]
    Shared(SharedCommand),
}

#[derive(Subcommand)]
enum AssetsCommand {
    /// Check documents against the standard, or against its XSD
    Validate(validate::Arguments),
    /// List tools with their life, sizes and what needs attention
    Show(show::Arguments),
    #[command(flatten)]
    Shared(SharedCommand),
}

#[derive(Subcommand)]
enum SharedCommand {
    /// Print a diff that mends the faults of a device file or of assets, where the fix is beyond doubt
    Fix(fix::Arguments),
    /// Write a document in another format, release or dialect
    Convert(convert::Arguments),
    /// Follow an agent, a broker or an adapter, and print what happens or keep its tool list on the screen
    Watch(watch::Arguments),
    /// Check that an agent would accept assets, and store them in it
    Put(put::Arguments),
    /// Mark assets of an agent as removed
    Remove(remove::Arguments),
    /// Serve an adapter's log, so that an agent can be tried without a machine
    Replay(replay::Arguments),
    /// List the measurements with their codes and units
    Measurements(reference::Listing),
    /// Describe one rule, or list them all
    Explain {
        /// A rule's id, such as status-conflict
        rule: Option<String>,
    },
    /// Print a script that completes this program's commands in a shell
    Completions {
        /// The shell that the script is for
        shell: clap_complete::Shell,
    },
}

/// Makes the changes to a subcommand that its attributes cannot express.
fn finish_subcommand(releases: &'static [Release], command: clap::Command) -> clap::Command {
    match command.get_name() {
        "types" | "measurements" | "explain" | "completions" => Connection::hide_in(command),
        _ => with_known_releases(releases, command),
    }
}

/// Restricts the command's `--release` to the `known` releases.
fn with_known_releases(known: &'static [Release], command: clap::Command) -> clap::Command {
    let parse = move |text: &str| {
        let release = text
            .parse::<Release>()
            .ok()
            .filter(|release| known.contains(release));
        release.ok_or_else(|| {
            let all: Vec<String> = known.iter().map(Release::to_string).collect();
            format!("the known releases are {}", all.join(", "))
        })
    };
    command.mut_args(|argument| {
        if argument.get_id() == "release" {
            argument.value_parser(parse)
        } else {
            argument
        }
    })
}

impl AllDocuments {
    pub fn run(self, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
        let opener = &Opener::new(Scope::AllDocuments, self.connection);
        match self.command {
            Command::Validate { arguments, context } => {
                validate::run(&arguments, &context, opener, out, status)
            }
            Command::Show { arguments, probe } => {
                show::run(&arguments, probe.as_deref(), opener, out, status)
            }
            Command::Types { name, listing } => match name {
                Some(name) => reference::one_type(&name, &listing, out, status),
                None => reference::types(&listing, out),
            },
            Command::Shared(command) => command.run(Self::command(), opener, out, status),
        }?;
        opener.warn_of_unused_options();
        Ok(())
    }
}

impl AssetsAlone {
    pub fn run(self, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
        let opener = &Opener::new(Scope::Assets, self.connection);
        match self.command {
            AssetsCommand::Validate(arguments) => validate::run(
                &arguments,
                &validate::Context::default(),
                opener,
                out,
                status,
            ),
            AssetsCommand::Show(arguments) => show::run(&arguments, None, opener, out, status),
            AssetsCommand::Shared(command) => command.run(Self::command(), opener, out, status),
        }?;
        opener.warn_of_unused_options();
        Ok(())
    }
}

impl SharedCommand {
    fn run(
        self,
        program: clap::Command,
        opener: &Opener,
        out: &mut dyn Write,
        status: &mut Status,
    ) -> io::Result<()> {
        match self {
            Self::Fix(arguments) => fix::run(&arguments, opener, out, status),
            Self::Convert(arguments) => convert::run(&arguments, opener, out, status),
            Self::Watch(arguments) => watch::run(&arguments, opener, out, status),
            Self::Put(arguments) => put::run(&arguments, opener, out, status),
            Self::Remove(arguments) => remove::run(&arguments, opener, out, status),
            Self::Replay(arguments) => {
                replay::run(&arguments, opener, status);
                Ok(())
            }
            Self::Measurements(listing) => reference::measurements(&listing, out),
            Self::Explain { rule } => {
                reference::explain(rule.as_deref(), opener.scope, out, status)
            }
            Self::Completions { shell } => completions(shell, program, out),
        }
    }
}

fn completions(
    shell: clap_complete::Shell,
    mut program: clap::Command,
    out: &mut dyn Write,
) -> io::Result<()> {
    let name = program.get_name().to_owned();
    // `clap_complete` panics at a closed pipe, so it writes to a buffer.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut program, name, &mut script);
    out.write_all(&script)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_argument_has_help() {
        for program in [AllDocuments::command(), AssetsAlone::command()] {
            for command in program.get_subcommands() {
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
}
