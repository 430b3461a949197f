//! The `convert` command, which writes a document in another format, release or dialect.

mod document;
mod header;
mod lines;
mod notices;
mod output;

use std::cell::Cell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect::{ConvertOptions, Error, Format, Kind, ParseError, Release, Timestamp, assets};

use self::document::DocumentJob;
pub use self::notices::is_of_agent;
use self::notices::{Tally, is_accepted};
use self::output::{Job, Text, jobs_of_folder};
use crate::applicability::{Encountered, Source, warn};
use crate::catalogue;
use crate::failure::Failure;
use crate::inputs::{Opener, Removed, catalogue_in, is_folder};
use crate::logs::{self, Setup};
use crate::saved_stream;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    /// The input to convert: a file, a directory, an agent's URL, or `-` for standard input
    file: PathBuf,
    /// The format to write [default: the input's]
    #[arg(long, value_enum)]
    to: Option<To>,
    /// The release to write [default: the input's]
    #[arg(long, value_name = "R")]
    release: Option<Release>,
    /// Write XML in the forms of the XSD, or in those that the reference agent accepts [default:
    /// xsd]
    #[arg(long, value_enum)]
    dialect: Option<Dialect>,
    /// Write the output even if the release or the format cannot hold everything, or requires
    /// something that the input lacks
    #[arg(long)]
    allow_loss: bool,
    /// The deviceModelChangeTime for a header that lacks one: a timestamp, `now`, or `created` for
    /// the header's creationTime
    #[arg(long, value_name = "TIME", value_parser = change_time)]
    device_model_change_time: Option<ChangeTime>,
    /// Give a device file's header each attribute that the XSD requires and that it lacks, with the present
    /// time and an agent's usual values
    #[arg(long)]
    complete_header: bool,
    /// Take an adapter's log for the observations that an agent would make of it, and not for its assets
    #[arg(long, requires = "probe")]
    observations: bool,
    /// The agent's probe or device file, which has the data items and the devices of an adapter's log
    #[arg(long, value_name = "FILE")]
    probe: Option<PathBuf>,
    /// With --observations, the name or the uuid of the adapter's device [default: the first in --probe]. For a tool
    /// maker's data, the deviceUuid to give the archetypes
    #[arg(long, value_name = "NAME")]
    device: Option<String>,
    /// Give each archetype that is made of a tool maker's data the maker's whole file as its definition. The standard
    /// deprecates that from release 2.1 on
    #[arg(long)]
    embed_definition: bool,
    /// The file to write, which is replaced atomically. If FILE is a directory of documents, the directory to
    /// write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[arg(skip)]
    used: Used,
}

/// Records which options have applied to some input.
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
    fn convert_options(&self) -> ConvertOptions {
        let dialect = match self.dialect {
            Some(Dialect::Agent) => mtconnect::Dialect::Agent,
            Some(Dialect::Xsd) | None => mtconnect::Dialect::Xsd,
        };
        ConvertOptions::new()
            .release(self.release)
            .format(self.to.map(To::format))
            .dialect(dialect)
    }

    /// Records that `--dialect` has applied, if the format is XML. JSON is always written in the
    /// agent's forms.
    fn note_format_written(&self, format: Format) {
        if format == Format::Xml {
            self.used.dialect.set(true);
        }
    }

    fn warn_of_unused_options(&self, encountered: &Encountered) {
        if self.dialect == Some(Dialect::Agent) {
            encountered.warn_unless_all(
                "--dialect agent",
                &[Source::Assets, Source::Devices, Source::Log],
            );
        } else if self.dialect.is_some() && !self.used.dialect.get() {
            warn("--dialect xsd", "unless XML is written");
        }
        if self.observations {
            encountered.warn_unless_all("--observations", &[Source::Log]);
        } else if self.probe.is_some() {
            encountered.warn_unless_any("--probe", &[Source::Log]);
        }
        if self.device.is_some() && !self.observations {
            encountered.warn_unless_any("--device", &[Source::Catalogue]);
        }
        if self.embed_definition {
            encountered.warn_unless_any("--embed-definition", &[Source::Catalogue]);
        }
        if self.complete_header {
            encountered.warn_unless_all("--complete-header", &[Source::Devices]);
        }
        if self.device_model_change_time.is_some() && !self.used.change_time.get() {
            warn(
                "--device-model-change-time",
                "unless a header that lacks it is written, in a release that has it",
            );
        }
    }

    /// Whether the user would expect the output to pass the XSD.
    fn aims_at_xsd(&self, format: Format) -> bool {
        self.release.is_some() && format == Format::Xml && self.dialect != Some(Dialect::Agent)
    }
}

pub fn run(
    arguments: &Arguments,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    if arguments.observations && !opener.allows_observations(status) {
        return Ok(());
    }
    let Ok(probe) = opener.probe(arguments.probe.as_deref(), status) else {
        return Ok(());
    };
    let setup = Setup {
        probe: probe.as_ref(),
        device: arguments.device.as_deref(),
    };
    let output = arguments
        .output
        .as_deref()
        .filter(|path| path.as_os_str() != "-");
    opener.for_catalogues.replace(catalogue::Options {
        embeds_definitions: arguments.embed_definition,
        device_uuid: arguments.device.clone(),
    });
    let jobs: Vec<Job> = if is_folder(&arguments.file) && catalogue_in(&arguments.file).is_none() {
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
        match convert(&job, opener, arguments, setup) {
            Ok(Some(text)) => {
                has_written = true;
                job.deliver(text, out, status)?;
            }
            Ok(None) => status.raise(Status::InputAtFault),
            Err(error) => status.fail_on(&job.input, error),
        }
    }
    if has_written {
        arguments.warn_of_unused_options(&opener.encountered);
    }
    Ok(())
}

/// Converts one input. Returns `None` if the conversion is refused, after printing the reason.
fn convert(
    job: &Job,
    opener: &Opener,
    arguments: &Arguments,
    setup: Setup<'_>,
) -> Result<Option<Text>, Failure> {
    let file = &job.input;
    let mut input = opener
        .open(file, Removed::Without)?
        .refuse_if_empty_catalogue()?;
    if arguments.observations {
        input = logs::observed(file, input, setup)?;
    }
    input = saved_stream::merged(
        file,
        logs::replayed(file, input, setup.probe, Removed::Without)?,
    )?;
    let lost: Tally = input.shortfall.take().into_iter().collect();
    if !is_accepted(file, &lost, &Tally::default(), arguments.allow_loss) {
        return Ok(None);
    }
    if let Some(release) = arguments.release
        && input.kind == Kind::Assets
        && !assets::RELEASES.contains(&release)
    {
        return Err(Error::Unwritable(format!("release {release} has no assets")).into());
    }
    if arguments.to == Some(To::Shdr) {
        return Ok(lines::convert(file, input, arguments)?.map(Text::Lines));
    }
    let job = DocumentJob {
        file,
        input,
        arguments,
        scratch: job.spool(),
    };
    Ok(job.run()?.map(Text::Document))
}
