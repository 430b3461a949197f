//! The `fix` command, which mends the text of documents and prints the changes as a diff.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use mtconnect::{
    AnyDocument, Error, Finding, FixOptions, FixedText, Kind, Limits, assets, devices, printable,
};
use similar::TextDiff;

use crate::atomic_file::replace;
use crate::failure::Failure;
use crate::inputs::{self, Opener, Removed, Scope};
use crate::messages::{self, counted, say};
use crate::status::Status;
use crate::validate::one_line::short;

/// After this time, the diff is finished in a quicker way that may show more lines as changed.
const LONGEST_DIFFING: Duration = Duration::from_secs(5);

#[derive(Args)]
pub struct Arguments {
    /// The documents to mend, in XML. Each is a file, a directory, or `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Also make the fixes that an agent's clients could notice: a later release, or another id, type or
    /// category for a data item
    #[arg(long)]
    all: bool,
    /// Replace each file that changes, atomically
    #[arg(long, conflicts_with = "output")]
    write: bool,
    /// Write the mended document to this file, and leave the input as it is. With `-`, the document is
    /// printed in the place of the diff
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(
    arguments: &Arguments,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let files = inputs::expand_to_documents(&arguments.files, status);
    let is_no_file = |file: &PathBuf| file.as_os_str() == "-" || inputs::as_url(file).is_some();
    if arguments.output.is_some() && files.len() > 1 {
        status.fail(
            Status::CouldNotRun,
            "-o takes the result for one file; use --write for several",
        );
    } else if arguments.write && files.iter().any(is_no_file) {
        status.fail(
            Status::CouldNotRun,
            "--write can replace only a file; name the one to write with -o",
        );
    } else {
        for file in &files {
            match fixed(file, arguments, opener) {
                Ok((input, fixed)) => deliver(file, &input, &fixed, arguments, out, status)?,
                Err(error) => status.fail_on(file, error),
            }
        }
    }
    Ok(())
}

/// Reads a file and fixes it in memory. Returns its bytes as they were, with the result.
fn fixed(
    file: &Path,
    arguments: &Arguments,
    opener: &Opener,
) -> Result<(Vec<u8>, FixedText), Failure> {
    let input = opener.open_as_it_is(file, Removed::Without)?;
    if matches!(
        input.kind,
        Kind::AdapterLog | Kind::SavedStream | Kind::ToolData | Kind::ToolPackage
    ) {
        let cause = "only a document can be fixed, and this is an adapter's log, a saved stream or a tool maker's data";
        return Err(Error::Unwritable(cause.to_owned()).into());
    }
    if let Some(shortfall) = input.shortfall {
        return Err(Error::Unwritable(shortfall.message).into());
    }
    let most = Limits::new().document_bytes;
    let mut bytes: Vec<u8> = Vec::new();
    if input.bytes.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        let cause = format!(
            "it is larger than the limit of {} MiB for a whole document",
            most >> 20
        );
        return Err(Error::Unwritable(cause).into());
    }
    let options = FixOptions::new().all(arguments.all);
    let fixed = match opener.scope {
        Scope::Assets => assets::fix(&bytes, &options),
        Scope::AllDocuments => AnyDocument::fix(&bytes, &options),
    }?;
    Ok((bytes, fixed))
}

/// Writes the fixed file if that was asked for, prints the diff, and tells what remains.
fn deliver(
    file: &Path,
    input: &[u8],
    fixed: &FixedText,
    arguments: &Arguments,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let name = messages::name(file);
    let has_changed = !fixed.applied.is_empty();
    let target = arguments
        .output
        .as_deref()
        .or((arguments.write && has_changed).then_some(file));
    let prints_document = target.is_some_and(|path| path.as_os_str() == "-");
    // The file is written first, so that a pager which is closed during the diff does not prevent it.
    if let Some(path) = target
        && !prints_document
        && let Err(error) = replace(path, |file| file.write_all(&fixed.bytes))
    {
        status.fail(
            Status::CouldNotRun,
            format!("cannot write {}: {error}", path.display()),
        );
        return Ok(());
    }
    if fixed.remaining.iter().any(counts_as_error) {
        status.raise(Status::InputAtFault);
    }
    if prints_document {
        out.write_all(&fixed.bytes)?;
    } else if has_changed {
        write_diff(out, &name, input, fixed)?;
    }
    out.flush()?;

    // The lines of the remaining findings are those of the fixed text.
    let holder = match target {
        Some(path) => messages::name(path),
        None if has_changed => format!("{name} (when fixed)"),
        None => name.clone(),
    };
    list_errors(&holder, fixed, arguments.all);
    tell_outcome(&name, fixed, arguments.all, target.is_some());
    Ok(())
}

fn write_diff(out: &mut dyn Write, name: &str, input: &[u8], fixed: &FixedText) -> io::Result<()> {
    // A file in UTF-8 is compared with its byte-order mark, so that `patch` can apply the diff.
    let in_utf_8 = str::from_utf8(input)
        .ok()
        .zip(str::from_utf8(&fixed.bytes).ok());
    let (before, after) = in_utf_8
        .filter(|(before, _)| before.ends_with(&fixed.before))
        .unwrap_or((&fixed.before, &fixed.after));
    let diff = TextDiff::configure()
        .timeout(LONGEST_DIFFING)
        .diff_lines(before, after);
    let name = printable(name);
    write!(out, "{}", diff.unified_diff().header(&name, &name))
}

/// Whether a finding makes the exit status 1. What the agent would lose is only told, since the document
/// may be a probe or a bare device, and not meant for an agent at all.
fn counts_as_error(finding: &Finding) -> bool {
    finding.is_error() && !finding.is_of(&devices::rules::AGENT_LOSES)
}

fn list_errors(holder: &str, fixed: &FixedText, makes_all: bool) {
    for finding in fixed
        .remaining
        .iter()
        .filter(|finding| counts_as_error(finding))
    {
        let remark = match &finding.fix {
            Some(fix) if fix.is_noticeable && !makes_all => " (--all has a fix)",
            Some(_) => " (its fix would cause another error)",
            None => "",
        };
        writeln!(io::stderr(), "{}{remark}", short(holder, finding)).unwrap_or_default();
    }
}

fn tell_outcome(name: &str, fixed: &FixedText, makes_all: bool, is_written: bool) {
    let count = |is_counted: &dyn Fn(&Finding) -> bool| {
        fixed
            .remaining
            .iter()
            .filter(|finding| is_counted(finding))
            .count() as u64
    };
    let changes = counted(fixed.applied.len() as u64, "change");
    let mut clauses: Vec<String> = vec![match (fixed.applied.is_empty(), is_written) {
        (true, _) if !fixed.before.trim_start().starts_with('<') => {
            "nothing was changed, since only XML is fixed".to_owned()
        }
        (true, _) => "nothing to change".to_owned(),
        (false, true) => format!("{changes} made"),
        (false, false) => format!("{changes} to make with --write"),
    }];
    clauses.push(format!(
        "{} left",
        counted(count(&counts_as_error), "error")
    ));
    let noticeable = count(&|finding| finding.fix.as_ref().is_some_and(|fix| fix.is_noticeable));
    if noticeable > 0 && !makes_all {
        clauses.push(format!(
            "--all has fixes for {}",
            counted(noticeable, "more finding")
        ));
    }
    if count(&|finding| finding.is_of(&devices::rules::AGENT_LOSES)) > 0 {
        clauses.push(
            "the reference agent would lose a part of it, as `validate --profile agent` shows"
                .to_owned(),
        );
    }
    say("note", format!("{name}: {}", clauses.join("; ")));
}
