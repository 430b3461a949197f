//! `convert`: another format, release or dialect.

mod assets;
mod held;
mod lines;
mod notices;
mod others;
mod output;

use std::cell::Cell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect::ParseError;
use mtconnect::{Error, Format, Kind, Release, Timestamp, WriteOptions};

pub use self::notices::is_of_agent;
use self::notices::{Tally, is_accepted};
use self::output::{Job, jobs_of_folder};
use crate::applicability::{Encountered, Source, warn};
use crate::failure::Failure;
use crate::inputs::{Opener, Removed};
use crate::spool::Spool;
use crate::streams::Status;

#[derive(Args)]
pub struct Arguments {
    file: PathBuf,
    /// The format to write [default: the input's]
    #[arg(long, value_enum)]
    to: Option<To>,
    /// The release to write [default: the input's]
    #[arg(long, value_name = "R")]
    release: Option<Release>,
    /// The XSD's forms, or those that the reference agent accepts [default: xsd]
    #[arg(long, value_enum)]
    dialect: Option<Dialect>,
    /// Write even if the release or the format cannot hold everything, or requires what the input
    /// lacks
    #[arg(long)]
    allow_loss: bool,
    /// What a header gets if it lacks deviceModelChangeTime: a timestamp, `now`, or `created` for
    /// its own creationTime
    #[arg(long, value_name = "TIME", value_parser = change_time)]
    device_model_change_time: Option<ChangeTime>,
    /// Replace this file, atomically; for a directory, the directory to write [default: standard
    /// output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[arg(skip)]
    used: Used,
}

/// Which options have applied to some input.
#[derive(Default)]
struct Used {
    dialect: Cell<bool>,
    change_time: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum To {
    Xml,
    JsonV1,
    JsonV2,
    /// The lines with which an adapter sends assets
    Shdr,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Dialect {
    Xsd,
    Agent,
}

#[derive(Clone, Copy)]
enum ChangeTime {
    At(Timestamp),
    Created,
}

fn change_time(text: &str) -> Result<ChangeTime, ParseError> {
    match text {
        "now" => Ok(ChangeTime::At(Timestamp::now())),
        "created" => Ok(ChangeTime::Created),
        _ => text.parse().map(ChangeTime::At),
    }
}

impl To {
    fn format(self) -> Format {
        match self {
            Self::Xml | Self::Shdr => Format::Xml,
            Self::JsonV1 => Format::JsonV1,
            Self::JsonV2 => Format::JsonV2,
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Xml => "xml",
            Self::JsonV1 | Self::JsonV2 => "json",
            Self::Shdr => "shdr",
        }
    }
}

impl Arguments {
    fn write_options(&self, own: Format) -> WriteOptions {
        let format = self.to.map_or(own, To::format);
        // JSON and an adapter's lines are always in the agent's forms.
        let has_choice = format == Format::Xml && self.to != Some(To::Shdr);
        let dialect = match self.dialect {
            Some(Dialect::Agent) => mtconnect::Dialect::Agent,
            Some(Dialect::Xsd) | None => mtconnect::Dialect::Xsd,
        };
        if has_choice || self.dialect == Some(Dialect::Agent) {
            self.used.dialect.set(true);
        }
        WriteOptions::new().format(format).dialect(dialect)
    }

    fn warn_of_unused_options(&self, encountered: &Encountered) {
        if self.dialect == Some(Dialect::Agent) {
            encountered.warn_unless_all("--dialect agent", &[Source::Assets, Source::Log]);
        } else if self.dialect.is_some() && !self.used.dialect.get() {
            warn("--dialect xsd", "unless XML is written");
        }
        if self.device_model_change_time.is_some() && !self.used.change_time.get() {
            warn(
                "--device-model-change-time",
                "unless a header that lacks it is written, in a release that has it",
            );
        }
    }

    /// Whether the user would expect the output to pass the XSD.
    fn aims_at_xsd(&self, options: &WriteOptions) -> bool {
        self.release.is_some()
            && options.format == Format::Xml
            && self.dialect != Some(Dialect::Agent)
    }

    fn supply_change_time(&self, document: &mut mtconnect::assets::Document) {
        if let Some(header) = &mut document.header {
            header.device_model_change_time = header
                .device_model_change_time
                .or_else(|| self.change_time(document.release, Some(header.creation_time)));
        }
    }

    /// What a header gets that lacks `deviceModelChangeTime`. A release without that attribute gets
    /// nothing, or it would be reported as lost.
    fn change_time(&self, own: Release, created: Option<Timestamp>) -> Option<Timestamp> {
        const FIRST: Release = Release::new(1, 7);
        if self.release.unwrap_or(own) < FIRST || self.to == Some(To::Shdr) {
            return None;
        }
        let time = match self.device_model_change_time? {
            ChangeTime::At(time) => time,
            ChangeTime::Created => created?,
        };
        self.used.change_time.set(true);
        Some(time)
    }
}

pub fn run(
    arguments: &Arguments,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let output = arguments
        .output
        .as_deref()
        .filter(|path| path.as_os_str() != "-");
    let jobs: Vec<Job> = if arguments.file.as_os_str() != "-" && arguments.file.is_dir() {
        jobs_of_folder(
            &arguments.file,
            output,
            arguments.to.map(To::extension),
            status,
        )
    } else {
        vec![Job {
            input: arguments.file.clone(),
            output: output.map(Path::to_owned),
            may_make_folders: false,
        }]
    };
    let mut has_written = false;
    for job in jobs {
        let mut text = job.spool();
        match convert(&job.input, opener, arguments, &mut text) {
            Ok(Outcome::Written) => {
                has_written = true;
                job.deliver(text, out, status)?;
            }
            Ok(Outcome::Refused) => status.raise(Status::InputAtFault),
            Err(error) => status.fail_on(&job.input, error),
        }
    }
    if has_written {
        arguments.warn_of_unused_options(&opener.encountered);
    }
    Ok(())
}

enum Outcome {
    Written,
    /// That has been explained.
    Refused,
}

impl Outcome {
    /// Of a text that was made whole, unless it was refused.
    fn of(text: Option<String>, out: &mut Spool) -> Result<Self, Error> {
        let Some(text) = text else {
            return Ok(Self::Refused);
        };
        out.write_all(text.as_bytes())?;
        Ok(Self::Written)
    }
}

fn convert(
    file: &Path,
    opener: &Opener,
    arguments: &Arguments,
    out: &mut Spool,
) -> Result<Outcome, Failure> {
    let mut input = opener.open_document(file, None, Removed::Without)?;
    let lost: Tally = input.shortfall.take().into_iter().collect();
    if !is_accepted(file, &lost, &Tally::default(), arguments.allow_loss) {
        return Ok(Outcome::Refused);
    }
    if arguments.to == Some(To::Shdr) && input.kind != Kind::Assets {
        return Err(Error::Unwritable(
            "only assets can be written as an adapter's lines".to_owned(),
        )
        .into());
    }
    if input.kind == Kind::Assets {
        return Ok(assets::convert(file, input, arguments, out)?);
    }
    Ok(Outcome::of(
        others::convert(file, input.bytes, arguments)?,
        out,
    )?)
}
