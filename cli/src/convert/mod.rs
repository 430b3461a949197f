//! `convert`: another format, release or dialect.

mod notices;
mod output;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect_assets::{
    Asset, AssetReader, Document, Error, Finding, Format, ParseError, Parsed, Profile, ReadOptions,
    Release, Timestamp, WriteOptions,
};

use self::notices::{
    ASSUMPTIONS, MOST_WARNINGS, accept, tell_each_once, warn_of_input, warn_of_xsd,
};
use self::output::{Job, jobs_of_folder};
use crate::inputs;
use crate::streams::{Status, say};

/// The first release whose header has `deviceModelChangeTime`.
const CHANGE_TIME_SINCE: Release = Release::new(1, 7);

#[derive(Args)]
pub struct Arguments {
    file: PathBuf,
    /// The format to write [default: the input's]
    #[arg(long, value_enum)]
    to: Option<To>,
    /// The release to write [default: the input's]
    #[arg(long, value_name = "R", value_parser = crate::known_release)]
    release: Option<Release>,
    /// The XSD's forms, or those that the reference agent accepts
    #[arg(long, value_enum, default_value = "xsd")]
    dialect: Dialect,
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
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum To {
    Xml,
    JsonV1,
    JsonV2,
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
            Self::Xml => Format::Xml,
            Self::JsonV1 => Format::JsonV1,
            Self::JsonV2 => Format::JsonV2,
        }
    }

    fn extension(self) -> &'static str {
        if self == Self::Xml { "xml" } else { "json" }
    }
}

pub fn run(arguments: &Arguments, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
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
    for job in jobs {
        match convert(&job.input, arguments) {
            Ok(Some(text)) => job.deliver(&text, out, status)?,
            Ok(None) => status.raise(Status::InputAtFault),
            Err(error) => status.fail_on(&job.input, &error),
        }
    }
    Ok(())
}

/// `None` if the conversion is refused, which has then been explained.
fn convert(file: &Path, arguments: &Arguments) -> Result<Option<String>, Error> {
    let (mut parsed, errors) = read(file)?;
    let format = arguments.to.map_or(parsed.format, To::format);
    supply_change_time(&mut parsed.value, arguments);
    warn_of_input(file, &parsed, errors, arguments.release);
    let is_bare = parsed.is_bare;
    let release = arguments.release.or(parsed.release);
    let Some(document) = in_release(file, parsed, arguments)? else {
        return Ok(None);
    };
    let bare = document.assets.first().filter(|_| is_bare);
    let is_for_agent = arguments.dialect == Dialect::Agent;
    if is_for_agent {
        let options = ReadOptions::new().profile(Profile::Agent).release(release);
        let findings = bare.map_or_else(
            || document.validate(&options),
            |asset| asset.validate(&options),
        );
        let of_agent = findings
            .iter()
            .filter(|finding| finding.rule.starts_with("agent-"));
        tell_each_once(of_agent, |finding| format!("warning[{}]", finding.rule));
    }
    let dialect = if is_for_agent {
        mtconnect_assets::Dialect::Agent
    } else {
        mtconnect_assets::Dialect::Xsd
    };
    let options = WriteOptions::new()
        .format(format)
        .dialect(dialect)
        .release(release);
    let written = bare.map_or_else(
        || document.to_text_lossy(&options),
        |asset| asset.to_text_lossy(&options),
    )?;
    let Some(text) = accept(file, written, arguments.allow_loss) else {
        return Ok(None);
    };
    if arguments.release.is_some() && format == Format::Xml && !is_for_agent && !is_bare {
        warn_of_xsd(&text);
    }
    Ok(Some(text))
}

/// Only for a release that has the attribute, or it would be reported as lost.
fn supply_change_time(document: &mut Document, arguments: &Arguments) {
    let is_wanted = arguments.release.unwrap_or(document.release) >= CHANGE_TIME_SINCE;
    if let (Some(header), Some(time), true) = (
        &mut document.header,
        arguments.device_model_change_time,
        is_wanted,
    ) {
        header.device_model_change_time.get_or_insert(match time {
            ChangeTime::At(time) => time,
            ChangeTime::Created => header.creation_time,
        });
    }
}

/// The document with only the findings that are printed, and the number of its errors. All of
/// them could take more memory than the document does.
fn read(file: &Path) -> Result<(Parsed<Document>, u64), Error> {
    let mut reader = AssetReader::whole(inputs::open(file)?, &ReadOptions::new())?;
    let mut assets: Vec<Asset> = Vec::new();
    let mut kept: Vec<Finding> = Vec::new();
    let mut errors: u64 = 0;
    for parsed in reader.by_ref() {
        let parsed = parsed?;
        errors += parsed.errors().count() as u64;
        assets.push(parsed.value);
        for finding in parsed
            .findings
            .into_iter()
            .filter(|finding| ASSUMPTIONS.contains(&finding.rule))
        {
            if kept
                .iter()
                .filter(|other| other.rule == finding.rule)
                .count()
                <= MOST_WARNINGS
            {
                kept.push(finding);
            }
        }
    }
    let mut parsed = reader.document().clone();
    errors += parsed.errors().count() as u64;
    parsed.value.assets = assets;
    parsed.findings.append(&mut kept);
    Ok((parsed, errors))
}

fn in_release(
    file: &Path,
    parsed: Parsed<Document>,
    arguments: &Arguments,
) -> Result<Option<Document>, Error> {
    let Some(release) = arguments.release else {
        return Ok(Some(parsed.value));
    };
    let Some(asset) = parsed.value.assets.first().filter(|_| parsed.is_bare) else {
        return Ok(accept(
            file,
            parsed.value.convert(release)?,
            arguments.allow_loss,
        ));
    };
    let mut document = Document::new();
    match accept(file, asset.convert(release)?, arguments.allow_loss) {
        Some(Some(asset)) => document.assets.push(asset),
        Some(None) => say(
            "error",
            format!("release {release} can hold nothing of this asset"),
        ),
        None => {}
    }
    Ok((!document.assets.is_empty()).then_some(document))
}
