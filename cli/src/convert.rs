//! `convert`: another format, release or dialect.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect_assets::{
    Conversion, Document, Error, Finding, Format, Parsed, Profile, ReadOptions, Release, WriteOptions,
};

use crate::streams::{self, Status, counted, say};

/// The most warnings about the XSD that are printed.
const MOST_XSD_WARNINGS: usize = 5;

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
    /// Write even if the release cannot hold everything, or requires what the input lacks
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
    match (convert(arguments), arguments.output.as_ref().filter(|path| path.as_os_str() != "-")) {
        (Err(error), _) => status.fail_on(&arguments.file, &error),
        (Ok(None), _) => status.raise(Status::InputAtFault),
        (Ok(Some(text)), None) => out.write_all(text.as_bytes())?,
        (Ok(Some(text)), Some(path)) => {
            replace(path, &text).unwrap_or_else(|error| {
                status.fail(Status::CouldNotRun, format!("cannot write {}: {error}", path.display()))
            });
        }
    }
    Ok(())
}

/// `None` if the conversion is refused, which has then been explained.
fn convert(arguments: &Arguments) -> Result<Option<String>, Error> {
    let parsed = mtconnect_assets::read(streams::open(&arguments.file)?)?;
    if let errors @ 1.. = parsed.errors().count() as u64 {
        say(
            "warning",
            format!(
                "{} has {}, which `validate` shows; nothing is dropped over them",
                streams::name(&arguments.file),
                counted(errors, "error")
            ),
        );
    }
    let (is_bare, release) = (parsed.is_bare, arguments.release.or(parsed.release));
    let Some(document) = in_release(parsed, arguments)? else { return Ok(None) };
    let bare = document.assets.first().filter(|_| is_bare);
    let is_for_agent = arguments.dialect == Dialect::Agent;
    if is_for_agent {
        let options = ReadOptions::new().profile(Profile::Agent).release(release);
        let findings = bare.map_or_else(|| document.validate(&options), |asset| asset.validate(&options));
        findings
            .iter()
            .filter(|finding| finding.rule.starts_with("agent-"))
            .for_each(|finding| tell("warning", finding.rule, finding));
    }
    let format = match arguments.to {
        To::Xml => Format::Xml,
        To::JsonV1 => Format::JsonV1,
        To::JsonV2 => Format::JsonV2,
    };
    let dialect = if is_for_agent { mtconnect_assets::Dialect::Agent } else { mtconnect_assets::Dialect::Xsd };
    let options = WriteOptions::new().format(format).dialect(dialect).release(release);
    let text = bare.map_or_else(|| document.to_text(&options), |asset| asset.to_text(&options))?;
    if arguments.release.is_some() && arguments.to == To::Xml && !is_for_agent && !is_bare {
        warn_of_xsd(&text);
    }
    Ok(Some(text))
}

fn tell(level: &str, label: &str, finding: &Finding) {
    let asset = finding.asset_id.as_ref().map(|id| format!(" (asset {id})")).unwrap_or_default();
    say(&format!("{level}[{label}]"), format!("{}{asset}: {}", finding.path, finding.message_with_hint()));
}

fn in_release(parsed: Parsed<Document>, arguments: &Arguments) -> Result<Option<Document>, Error> {
    let Some(release) = arguments.release else { return Ok(Some(parsed.value)) };
    let Some(asset) = parsed.value.assets.first().filter(|_| parsed.is_bare) else {
        return Ok(accept(parsed.value.convert(release)?, arguments.allow_loss));
    };
    let mut document = Document::new();
    match accept(asset.convert(release)?, arguments.allow_loss) {
        Some(Some(asset)) => document.assets.push(asset),
        Some(None) => say("error", format!("release {release} can hold nothing of this asset")),
        None => {}
    }
    Ok((!document.assets.is_empty()).then_some(document))
}

/// Names what is lost and what is lacking, and gives the value unless that forbids it.
fn accept<T>(conversion: Conversion<T>, allows_loss: bool) -> Option<T> {
    let level = |finding: &Finding| if finding.is_error() && !allows_loss { "error" } else { "warning" };
    conversion.lost.iter().for_each(|finding| tell(level(finding), "lost", finding));
    conversion.lacking.iter().for_each(|finding| tell(level(finding), "lacking", finding));
    if !conversion.is_complete() && !allows_loss {
        say("error", "nothing was written; with --allow-loss it is written without these");
        return None;
    }
    Some(conversion.value)
}

/// The standard allows more than its XSDs do, which someone who converts may not expect.
fn warn_of_xsd(xml: &str) {
    let findings = mtconnect_assets::validate(xml.as_bytes(), &ReadOptions::new().profile(Profile::Xsd)).flatten();
    for (index, finding) in findings.take(MOST_XSD_WARNINGS + 1).enumerate() {
        if index < MOST_XSD_WARNINGS {
            tell("warning", "xsd", &finding)
        } else {
            say("warning[xsd]", "and more, which `validate --profile xsd` shows")
        }
    }
}

/// Readers of `path` see the old content or the new, never a part.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, text);
    }
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    // Made like any new file, since a temporary one would be readable by its owner alone.
    let mut staged =
        tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), |path| fs::File::create_new(path))?;
    existing.map_or(Ok(()), |metadata| staged.as_file().set_permissions(metadata.permissions()))?;
    staged.write_all(text.as_bytes())?;
    staged.as_file().sync_all()?;
    Ok(staged.persist(&target).map(drop)?)
}
