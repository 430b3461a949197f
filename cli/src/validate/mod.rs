//! The `validate` command, which reads each input and reports its findings.

mod jobs;
pub mod one_line;
mod printer;
mod selection;
mod snippet;
mod totals;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect::{Agent, Finding, Findings, Kind, ReadOptions, Release, SavedParts, devices};

use self::printer::{Format, Printer};
use self::selection::Selection;
use self::snippet::Appearance;
use self::totals::Totals;
use crate::applicability::{Source, warn};
use crate::failure::Failure;
use crate::inputs::{Input, Opener, Removed, Scope};
use crate::status::Status;
use crate::{inputs, logs, messages};

#[derive(Args)]
pub struct Arguments {
    /// The inputs to check. Each is a file, a directory, an agent's URL, or `-` for standard
    /// input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// What to check against: what the standard means, exactly what its XSD accepts, or also what
    /// the reference agent would do with the input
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
    /// Print the number of findings of each rule, in the place of the findings
    #[arg(long)]
    summary: bool,
    /// The number of files to check at the same time. The output does not depend on it [default: the number of cores]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    #[command(flatten)]
    selection: Selection,
}

/// The options that supply what a document does not say about itself.
#[derive(Args, Default)]
pub struct Context {
    /// A Devices document, from an agent's /probe or a device file. Observations are checked
    /// against its data items, and so are the data lines of an adapter's log
    #[arg(long, value_name = "FILE")]
    probe: Option<PathBuf>,
    /// The name or the uuid of the device that an adapter's log is for [default: the first in --probe]
    #[arg(long, value_name = "NAME", requires = "probe")]
    device: Option<String>,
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

struct Run<'a> {
    arguments: &'a Arguments,
    opener: &'a Opener,
    role: Option<Role>,
    probe: Option<&'a devices::Document>,
    device: Option<&'a str>,
    out: &'a mut dyn Write,
    status: &'a mut Status,
    appearance: Appearance,
    totals: Totals,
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
    let mistakes = arguments.selection.mistakes(opener.scope);
    if !mistakes.is_empty() {
        for mistake in mistakes {
            status.fail(Status::CouldNotRun, mistake);
        }
        return Ok(());
    }
    let Ok(probe) = opener.probe(context.probe.as_deref(), status) else {
        return Ok(());
    };
    let files = inputs::expand(&arguments.files, status);
    let mut run = Run {
        arguments,
        opener,
        role: context.role,
        probe: probe.as_ref(),
        device: context.device.as_deref(),
        out,
        status,
        appearance: Appearance::of_standard_output(),
        totals: Totals::default(),
        has_used_release: false,
    };
    run.files(&files)?;
    run.warn_of_unused_options();
    run.write_totals()
}

impl Run<'_> {
    fn write_totals(&mut self) -> io::Result<()> {
        let Arguments {
            format, summary, ..
        } = *self.arguments;
        if format == Format::Json && summary {
            return self.totals.write_json_lines(self.out);
        } else if summary {
            self.totals.write_table(self.out)?;
        }
        if (format == Format::Text || summary) && self.totals.files > 0 {
            writeln!(
                self.out,
                "{}",
                self.appearance.wrapped(&self.totals.last_line(), 0)
            )?;
        }
        Ok(())
    }

    fn warn_of_unused_options(&self) {
        use Source::{Assets, Devices, Log, Streams, WholeAgent};

        let encountered = &self.opener.encountered;
        let is_by_xsd = self.arguments.profile == Profile::Xsd;
        if self.arguments.profile == Profile::Agent {
            encountered.warn_unless_all("--profile agent", &[Assets, Devices, Log, WholeAgent]);
        } else {
            self.arguments
                .selection
                .warn_of_rules_about_agent(self.opener.scope);
        }
        if self.arguments.release.is_some() && !self.has_used_release && self.totals.files > 0 {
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
        if self.device.is_some() {
            encountered.warn_unless_any("--device", &[Log]);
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
            .excerpts(arguments.format == Format::Text)
            .fixes(arguments.format == Format::Text && !arguments.summary);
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
            return self.log(file, input, &options);
        }
        if input.kind == Kind::SavedStream {
            return self.parts(&name, input, &options);
        }
        self.document(&name, input, &options)
    }

    /// Validates an adapter's log. Its data lines are checked only if there is a probe.
    fn log(
        &mut self,
        file: &Path,
        input: Input,
        options: &ReadOptions,
    ) -> io::Result<Option<io::Error>> {
        let name = messages::name(file);
        self.has_used_release = true;
        if self.probe.is_some() {
            let setup = logs::Setup {
                probe: self.probe,
                device: self.device,
            };
            return match setup.interpreter(options) {
                Ok(interpreter) => self.report(&name, interpreter.validate(input.bytes)),
                Err(error) => {
                    self.status.fail_on(file, error);
                    Ok(None)
                }
            };
        }
        let mut reader = logs::entries(input.bytes, None, options);
        let failure = self.report(&name, logs::findings(&mut reader))?;
        logs::tell_data_lines(file, reader.data_lines());
        self.totals.data_lines += reader.data_lines();
        Ok(failure)
    }

    fn document(
        &mut self,
        name: &str,
        mut input: Input,
        options: &ReadOptions,
    ) -> io::Result<Option<io::Error>> {
        let shortfall = input.shortfall.take().map(Ok);
        let mut findings = findings(input, self.probe, options);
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
        let files = self.totals.files;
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
        self.totals.files = files + 1;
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
        let arguments = self.arguments;
        let mut printer = Printer::new(self.out, name, arguments.format, self.appearance);
        // A workflow's log shows the summary, and its annotations are shown elsewhere, so it gets both.
        let prints_findings = !arguments.summary || arguments.format == Format::Github;
        let mut failure: Option<io::Error> = None;
        self.totals.documents += 1;
        for finding in findings {
            let finding = match finding {
                Ok(finding) => finding,
                Err(error) => {
                    failure = Some(error);
                    break;
                }
            };
            if !arguments.selection.keeps(&finding) {
                self.totals.silenced += 1;
                continue;
            }
            self.totals.add(&finding);
            if finding.is_error() || arguments.deny_warnings {
                self.status.raise(Status::InputAtFault);
            }
            if prints_findings {
                printer.add(finding)?;
            }
        }
        printer.finish()?;
        // A message about the failure must come after the findings.
        self.out.flush()?;
        self.totals.files += u64::from(failure.is_none());
        Ok(failure)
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
