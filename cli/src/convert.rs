//! `convert`: another format, release or dialect.

use std::borrow::Borrow;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect_assets::{
    Asset, AssetReader, Conversion, Document, Error, Finding, Format, Parsed, Profile, ReadOptions,
    Release, WriteOptions,
};

use crate::streams::{self, Status, counted, say};

/// The most warnings of one kind that are printed.
const MOST_WARNINGS: usize = 5;

/// The rules that tell where reading had to assume something.
const ASSUMPTIONS: &[&str] = &["unknown-release", "unbound-prefix", "guessed-form"];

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
    let mut reader = AssetReader::whole(crate::inputs::open(file)?, &ReadOptions::new())?;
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

/// Says where the output rests on an assumption, or is as faulty as the input.
fn warn_of_input(file: &Path, parsed: &Parsed<Document>, errors: u64, target: Option<Release>) {
    if errors > 0 {
        let errors = counted(errors, "error");
        say(
            "warning",
            format!(
                "{} has {errors}, which `validate` shows; converting mends none",
                streams::name(file)
            ),
        );
    }
    for rule in ASSUMPTIONS {
        let findings = parsed
            .findings
            .iter()
            .filter(|finding| finding.rule == *rule);
        tell_some(rule, findings, "and more, which `validate` shows");
    }
    let written = target.unwrap_or(parsed.value.release);
    let is_unknown = parsed
        .findings
        .iter()
        .any(|finding| finding.rule == "unknown-release");
    if is_unknown && parsed.release != Some(written) && !parsed.is_bare {
        say(
            "warning[unknown-release]",
            format!("the output is labelled as release {written}"),
        );
    }
}

/// Warns of the first few findings, and says `more` if there are others.
fn tell_some<F: Borrow<Finding>>(label: &str, mut findings: impl Iterator<Item = F>, more: &str) {
    for finding in findings.by_ref().take(MOST_WARNINGS) {
        tell("warning", label, finding.borrow());
    }
    if findings.next().is_some() {
        say(&format!("warning[{label}]"), more);
    }
}

fn tell(level: &str, label: &str, finding: &Finding) {
    let asset = finding
        .asset_id
        .as_ref()
        .map(|id| format!(" (asset {id})"))
        .unwrap_or_default();
    say(
        &format!("{level}[{label}]"),
        format!("{}{asset}: {}", finding.path, finding.message_with_hint()),
    );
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

/// Names what is lost and what is lacking, and gives the value unless that forbids it.
fn accept<T>(conversion: Conversion<T>, allows_loss: bool) -> Option<T> {
    let level = |finding: &Finding| {
        if finding.is_error() && !allows_loss {
            "error"
        } else {
            "warning"
        }
    };
    for finding in &conversion.lost {
        tell(level(finding), "lost", finding);
    }
    for finding in &conversion.lacking {
        tell(level(finding), "lacking", finding);
    }
    if !conversion.is_complete() && !allows_loss {
        say(
            "error",
            "nothing was written; with --allow-loss it is written without these",
        );
        return None;
    }
    Some(conversion.value)
}

/// The standard allows more than its XSDs do, which someone who converts may not expect.
fn warn_of_xsd(xml: &str) {
    let findings =
        mtconnect_assets::validate(xml.as_bytes(), &ReadOptions::new().profile(Profile::Xsd))
            .flatten();
    tell_some(
        "xsd",
        findings,
        "and more, which `validate --profile xsd` shows",
    );
}

/// Readers of `path` see the old content or the new, never a part.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file())
    {
        return fs::write(path, text);
    }
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    // Made like any new file, since a temporary one would be readable by its owner alone.
    let mut staged = tempfile::Builder::new()
        .make_in(target.parent().unwrap_or(&target), |path| {
            fs::File::create_new(path)
        })?;
    existing.map_or(Ok(()), |metadata| {
        staged.as_file().set_permissions(metadata.permissions())
    })?;
    staged.write_all(text.as_bytes())?;
    staged.as_file().sync_all()?;
    Ok(staged.persist(&target).map(drop)?)
}
