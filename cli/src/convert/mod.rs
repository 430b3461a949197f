//! `convert`: another format, release or dialect.

mod notices;
mod output;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect_assets::{
    Asset, AssetReader, Document, Error, Finding, Format, Parsed, Profile, ReadOptions, Release,
    WriteOptions,
};

use self::notices::{ASSUMPTIONS, MOST_WARNINGS, accept, tell, warn_of_input, warn_of_xsd};
use self::output::replace;
use crate::inputs;
use crate::streams::{Status, say};

#[derive(Args)]
pub struct Arguments {
    file: PathBuf,
    #[arg(long, value_enum)]
    to: To,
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
    /// Replace this file, atomically [default: standard output]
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

pub fn run(arguments: &Arguments, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
    match (
        convert(arguments),
        arguments
            .output
            .as_ref()
            .filter(|path| path.as_os_str() != "-"),
    ) {
        (Err(error), _) => status.fail_on(&arguments.file, &error),
        (Ok(None), _) => status.raise(Status::InputAtFault),
        (Ok(Some(text)), None) => out.write_all(text.as_bytes())?,
        (Ok(Some(text)), Some(path)) => {
            replace(path, &text).unwrap_or_else(|error| {
                status.fail(
                    Status::CouldNotRun,
                    format!("cannot write {}: {error}", path.display()),
                )
            });
        }
    }
    Ok(())
}

/// `None` if the conversion is refused, which has then been explained.
fn convert(arguments: &Arguments) -> Result<Option<String>, Error> {
    let (parsed, errors) = read(&arguments.file)?;
    warn_of_input(&arguments.file, &parsed, errors, arguments.release);
    let is_bare = parsed.is_bare;
    let release = arguments.release.or(parsed.release);
    let Some(document) = in_release(parsed, arguments)? else {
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
        for finding in findings
            .iter()
            .filter(|finding| finding.rule.starts_with("agent-"))
        {
            tell("warning", finding.rule, finding);
        }
    }
    let format = match arguments.to {
        To::Xml => Format::Xml,
        To::JsonV1 => Format::JsonV1,
        To::JsonV2 => Format::JsonV2,
    };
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
    let Some(text) = accept(written, arguments.allow_loss) else {
        return Ok(None);
    };
    if arguments.release.is_some() && arguments.to == To::Xml && !is_for_agent && !is_bare {
        warn_of_xsd(&text);
    }
    Ok(Some(text))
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

fn in_release(parsed: Parsed<Document>, arguments: &Arguments) -> Result<Option<Document>, Error> {
    let Some(release) = arguments.release else {
        return Ok(Some(parsed.value));
    };
    let Some(asset) = parsed.value.assets.first().filter(|_| parsed.is_bare) else {
        return Ok(accept(parsed.value.convert(release)?, arguments.allow_loss));
    };
    let mut document = Document::new();
    match accept(asset.convert(release)?, arguments.allow_loss) {
        Some(Some(asset)) => document.assets.push(asset),
        Some(None) => say(
            "error",
            format!("release {release} can hold nothing of this asset"),
        ),
        None => {}
    }
    Ok((!document.assets.is_empty()).then_some(document))
}
