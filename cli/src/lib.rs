//! One program under two names: `mtconnect`, and `mtconnect-assets` for assets alone.

#![doc(hidden)]

mod applicability;
mod atomic_file;
mod catalogue;
mod commands;
mod connection;
mod convert;
mod failure;
mod fix;
mod inputs;
mod json;
mod logs;
mod messages;
mod parallel;
mod progress;
mod put;
mod reference;
mod remove;
mod replay;
mod rereadable;
mod saved_stream;
mod show;
mod spool;
mod status;
mod table;
mod validate;
mod watch;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;

use commands::{AllDocuments, AssetsAlone};
use status::Status;

/// Output is written in pieces of this size, unless a command flushes it because it has to wait.
const OUTPUT_BUFFER_BYTES: usize = 64 << 10;

pub fn for_all_documents() -> ExitCode {
    let arguments = AllDocuments::parse();
    run(|out, status| arguments.run(out, status))
}

pub fn for_assets() -> ExitCode {
    let arguments = AssetsAlone::parse();
    run(|out, status| arguments.run(out, status))
}

fn run(command: impl FnOnce(&mut dyn Write, &mut Status) -> io::Result<()>) -> ExitCode {
    let mut out =
        BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, progress::AboveBar(io::stdout().lock()));
    let mut status = Status::Fine;
    match command(&mut out, &mut status).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => status.fail(
            Status::CouldNotRun,
            format!("cannot write the output: {error}"),
        ),
        _ => {}
    }
    ExitCode::from(status as u8)
}
