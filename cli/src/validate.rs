//! The `validate` command, which prints findings as a compiler does, or as lines of JSON.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect::printable;
use mtconnect::{Agent, Finding, Findings, Kind, ReadOptions, Release, SavedParts, devices};
use serde::Serialize;

use crate::applicability::{Source, warn};
use crate::failure::Failure;
use crate::inputs::{Input, Opener, Removed, Scope};
use crate::json::write_json;
use crate::messages::{self, counted};
use crate::status::Status;
use crate::{inputs, logs, snippet};

/// For each file, the greatest number of findings that are shown with the same message, and of the
/// same rule.
const MOST_ALIKE: u64 = 5;
const MOST_OF_A_RULE: u64 = 25;

#[derive(Args)]
pub struct Arguments {
    /// The inputs to check. Each is a file, a directory, an agent's URL, or `-` for standard
    /// input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// What to check against: what the standard means, exactly what its XSD accepts, or also what
    /// the reference agent refuses
    #[arg(long, value_enum, default_value = "standard")]
    profile: Profile,
    /// The release to assume for input that states none, such as one asset by itself
    #[arg(long, value_name = "R")]
    release: Option<Release>,
    /// Exit with 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// The format of the findings
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

/// The options that supply what a document does not say about itself.
#[derive(Args, Default)]
pub struct Context {
    /// A Devices document, from an agent's /probe or a device file. Observations are checked
    /// against its data items, and it names the devices of an adapter's log
    #[arg(long, value_name = "FILE")]
    probe: Option<PathBuf>,
    /// What the document is used for. This turns on the rules that apply only to that use
    #[arg(long, value_enum)]
    role: Option<Role>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Role {
    /// An agent's answer to /probe, which describes its devices
    Probe,
    /// The hand-written file that an agent reads its devices from
    DeviceFile,
    /// An agent's answer to /current, with the present value of each data item
    Current,
    /// An agent's answer to /sample, with a range of consecutive observations
    Sample,
}

impl From<Role> for mtconnect::Role {
    fn from(role: Role) -> Self {
        match role {
            Role::Probe => Self::Probe,
            Role::DeviceFile => Self::DeviceFile,
            Role::Current => Self::Current,
            Role::Sample => Self::Sample,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Profile {
    Standard,
    Xsd,
    Agent,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Line<'a> {
    file: &'a str,
    line: Option<u64>,
    column: Option<u64>,
    path: &'a str,
    asset_id: Option<&'a str>,
    rule: &'a str,
    severity: &'a str,
    message: String,
}

/// Counts one file's findings of one rule, so that a flood of them can be cut short.
#[derive(Default)]
struct Tally {
    shown: u64,
    hidden: u64,
    by_message: HashMap<String, u64>,
}

impl Tally {
    fn admits(&mut self, finding: &Finding) -> bool {
        let is_admitted = self.shown < MOST_OF_A_RULE
            && self
                .by_message
                .get(&finding.message)
                .is_none_or(|alike| *alike < MOST_ALIKE);
        if is_admitted {
            *self.by_message.entry(finding.message.clone()).or_default() += 1;
            self.shown += 1;
        } else {
            self.hidden += 1;
        }
        is_admitted
    }
}

/// The tallies by rule, and by whether they count errors.
type Tallies = BTreeMap<(&'static str, bool), Tally>;

struct Run<'a> {
    arguments: &'a Arguments,
    opener: &'a Opener,
    role: Option<Role>,
    probe: Option<devices::Document>,
    out: &'a mut dyn Write,
    status: &'a mut Status,
    has_colour: bool,
    errors: u64,
    warnings: u64,
    files: u64,
    /// The number of data lines in logs that were skipped.
    data_lines: u64,
    /// Whether some input has stated no release, so that `--release` has applied to it.
    has_used_release: bool,
}

pub fn run(
    arguments: &Arguments,
    context: &Context,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let Ok(probe) = opener.probe(context.probe.as_deref(), status) else {
        return Ok(());
    };
    let has_colour =
        anstream::AutoStream::auto(io::stdout()).current_choice() != anstream::ColorChoice::Never;
    let files = inputs::expand(&arguments.files, status);
    let mut run = Run {
        arguments,
        opener,
        role: context.role,
        probe,
        out,
        status,
        has_colour,
        errors: 0,
        warnings: 0,
        files: 0,
        data_lines: 0,
        has_used_release: false,
    };
    files.iter().try_for_each(|file| run.file(file))?;
    run.warn_of_unused_options();
    if arguments.format == Format::Text && run.files > 0 {
        write!(
            run.out,
            "{} and {} in {}",
            counted(run.errors, "error"),
            counted(run.warnings, "warning"),
            counted(run.files, "file")
        )?;
        if run.data_lines > 0 {
            write!(
                run.out,
                "; {} passed over",
                counted(run.data_lines, "data line")
            )?;
        }
        writeln!(run.out)?;
    }
    Ok(())
}

impl Run<'_> {
    fn warn_of_unused_options(&self) {
        use Source::{Assets, Devices, Log, Streams, WholeAgent};

        let encountered = &self.opener.encountered;
        let is_by_xsd = self.arguments.profile == Profile::Xsd;
        if self.arguments.profile == Profile::Agent {
            encountered.warn_unless_all("--profile agent", &[Assets, Devices, Log, WholeAgent]);
        }
        if self.arguments.release.is_some() && !self.has_used_release && self.files > 0 {
            warn("--release", "to input that names its release");
        }
        match self.role {
            Some(_) if is_by_xsd => warn("--role", "with --profile xsd"),
            Some(Role::Probe | Role::DeviceFile) => {
                encountered.warn_unless_any("this --role", &[Devices])
            }
            Some(Role::Current | Role::Sample) => {
                encountered.warn_unless_any("this --role", &[Streams])
            }
            None => {}
        }
        if self.probe.is_some() && is_by_xsd {
            encountered.warn_unless_any("--probe with --profile xsd", &[Log]);
        } else if self.probe.is_some() {
            encountered.warn_unless_any("--probe", &[Streams, Log]);
        }
    }

    fn file(&mut self, file: &Path) -> io::Result<()> {
        let arguments = self.arguments;
        let profile = match arguments.profile {
            Profile::Standard => mtconnect::Profile::Standard,
            Profile::Xsd => mtconnect::Profile::Xsd,
            Profile::Agent => mtconnect::Profile::Agent,
        };
        let options = ReadOptions::new()
            .profile(profile)
            .release(arguments.release)
            .role(self.role.map(Into::into))
            .excerpts(arguments.format == Format::Text);
        let agent = inputs::as_url(file)
            .map(|url| self.opener.agent(url, options.clone()))
            .and_then(Result::ok);
        let is_whole_agent =
            |agent: &Agent| !agent.names_a_document() && self.opener.scope == Scope::AllDocuments;
        if let Some(agent) = agent.filter(is_whole_agent) {
            return self.agent(&agent);
        }
        let failure = match self.opener.open(file, Removed::Without) {
            Ok(input) => self.input(file, input, options)?.map(Failure::from),
            Err(error) => Some(error),
        };
        if let Some(error) = failure {
            self.status.fail_on(file, error);
        }
        Ok(())
    }

    /// Prints the findings of an input. Returns the failure that ended it early, if there was one.
    fn input(
        &mut self,
        file: &Path,
        input: Input,
        options: ReadOptions,
    ) -> io::Result<Option<io::Error>> {
        let name = messages::name(file);
        let role = options.role.or(input.role);
        let options = options.role(role);
        if input.kind == Kind::AdapterLog {
            let mut reader = logs::entries(input.bytes, self.probe.as_ref(), &options);
            let failure = self.report(&name, logs::findings(&mut reader))?;
            logs::tell_data_lines(file, reader.data_lines());
            self.data_lines += reader.data_lines();
            self.has_used_release = true;
            return Ok(failure);
        }
        if input.kind == Kind::SavedStream {
            return self.parts(&name, input, &options);
        }
        self.document(&name, input, &options)
    }

    fn document(
        &mut self,
        name: &str,
        mut input: Input,
        options: &ReadOptions,
    ) -> io::Result<Option<io::Error>> {
        let shortfall = input.shortfall.take().map(Ok);
        let mut findings = findings(input, self.probe.as_ref(), options);
        let failure = self.report(name, findings.by_ref().chain(shortfall))?;
        self.has_used_release |= findings.stated_release().is_none();
        Ok(failure)
    }

    /// Validates each part of a saved stream as a document. Its lines are counted from the start of
    /// the part.
    fn parts(
        &mut self,
        name: &str,
        input: Input,
        options: &ReadOptions,
    ) -> io::Result<Option<io::Error>> {
        let files = self.files;
        for (number, part) in (1_u64..).zip(SavedParts::new(input.bytes)) {
            let (kind, bytes) = match part.and_then(|part| Kind::of(io::Cursor::new(part))) {
                Ok(part) => part,
                Err(error) => return Ok(Some(error)),
            };
            let kind = if kind == Kind::Errors {
                kind
            } else {
                Kind::Streams
            };
            self.document(
                &format!("{name} (part {number})"),
                Input::new(kind, bytes),
                options,
            )?;
        }
        self.files = files + 1;
        Ok(None)
    }

    fn agent(&mut self, agent: &Agent) -> io::Result<()> {
        self.opener.encountered.add(Source::WholeAgent);
        for report in agent.check() {
            match report {
                Ok(report) => {
                    self.report(&report.url, report.findings.into_iter().map(Ok))?;
                }
                Err(error) => self.status.fail(Status::of(&error.cause), error),
            }
        }
        Ok(())
    }

    /// Prints the findings of one document. Returns the failure that ended it early, if there was
    /// one.
    fn report(
        &mut self,
        name: &str,
        findings: impl Iterator<Item = io::Result<Finding>>,
    ) -> io::Result<Option<io::Error>> {
        let mut tallies = Tallies::new();
        let mut failure: Option<io::Error> = None;
        for finding in findings {
            match finding {
                Ok(finding) => self.finding(name, &finding, &mut tallies)?,
                Err(error) => {
                    failure = Some(error);
                    break;
                }
            }
        }
        for ((rule, _), tally) in tallies.iter().filter(|(_, tally)| tally.hidden > 0) {
            writeln!(
                self.out,
                "note: {} has {} more of `{rule}`; `--format json` lists them all\n",
                printable(name),
                tally.hidden
            )?;
        }
        self.files += u64::from(failure.is_none());
        Ok(failure)
    }

    fn finding(&mut self, file: &str, finding: &Finding, tallies: &mut Tallies) -> io::Result<()> {
        if finding.is_error() {
            self.errors += 1;
        } else {
            self.warnings += 1;
        }
        if finding.is_error() || self.arguments.deny_warnings {
            self.status.raise(Status::InputAtFault);
        }
        if self.arguments.format == Format::Json {
            return write_json(self.out, &line(file, finding), false);
        }
        let tally = tallies
            .entry((finding.rule, finding.is_error()))
            .or_default();
        if tally.admits(finding) {
            snippet::write(self.out, file, finding, self.has_colour)?;
        }
        Ok(())
    }
}

fn findings(
    input: Input,
    probe: Option<&devices::Document>,
    options: &ReadOptions,
) -> Findings<Box<dyn Read>> {
    match (input.kind, probe) {
        (Kind::Devices, _) => devices::validate(input.bytes, options),
        (Kind::Streams, Some(probe)) => {
            mtconnect::streams::validate_against(input.bytes, probe, options)
        }
        (Kind::Streams, None) => mtconnect::streams::validate(input.bytes, options),
        (Kind::Errors, _) => mtconnect::errors::validate(input.bytes, options),
        _ => mtconnect::assets::validate(input.bytes, options),
    }
}

fn line<'a>(file: &'a str, finding: &'a Finding) -> Line<'a> {
    Line {
        file,
        line: finding.position.map(|position| position.line),
        column: finding.position.map(|position| position.column),
        path: &finding.path,
        asset_id: finding.asset_id.as_deref(),
        rule: finding.rule,
        severity: finding.severity.as_str(),
        message: finding.message_with_hint(),
    }
}
