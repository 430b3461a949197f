//! Opens the inputs of a command: files, directories, standard input and URLs.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use mtconnect::{Agent, Error, Finding, Kind, Parsed, ReadOptions, Role, devices};
use walkdir::{DirEntry, WalkDir};

use crate::applicability::{Encountered, Source, warn};
use crate::catalogue::{self, Catalogue};
use crate::connection::Connection;
use crate::failure::Failure;
use crate::messages::{counted, name, say};
use crate::status::Status;
use crate::{logs, progress, saved_stream};

/// The extensions of the files that are read from a directory.
const EXTENSIONS: [&str; 2] = ["xml", "json"];

/// The documents that the program accepts.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Assets,
    AllDocuments,
}

pub struct Input {
    pub kind: Kind,
    pub bytes: Box<dyn Read>,
    /// The role that follows from the request, if the input came from an agent.
    pub role: Option<Role>,
    /// The path of the input, if it is a plain file that can be read again.
    pub file: Option<PathBuf>,
    /// The error for an agent that has sent fewer assets than it has.
    pub shortfall: Option<Finding>,
    /// A phrase for the summary line, if the bytes lack something else that the original input had.
    pub omission: Option<String>,
    /// Whether removed assets are included only because [`Removed::With`] asked for them.
    pub has_added_removed: bool,
    /// Whether the input was a maker's data that has no tool or holder, so that there is nothing to convert or store.
    pub is_empty_catalogue: bool,
}

impl Input {
    pub fn new(kind: Kind, bytes: impl Read + 'static) -> Self {
        Self {
            kind,
            bytes: Box::new(bytes),
            role: None,
            file: None,
            shortfall: None,
            omission: None,
            has_added_removed: false,
            is_empty_catalogue: false,
        }
    }

    /// Fails for a maker's data that has no tool or holder.
    pub fn refuse_if_empty_catalogue(self) -> Result<Self, Error> {
        if self.is_empty_catalogue && self.shortfall.is_none() {
            return Err(Error::Unwritable(
                "it has no tool, holder or assembly, so there is no asset to make".to_owned(),
            ));
        }
        Ok(self)
    }
}

/// Whether the assets of an agent or a log include those that are marked as removed.
#[derive(Clone, Copy, PartialEq)]
pub enum Removed {
    Without,
    With,
}

pub struct Opener {
    pub scope: Scope,
    pub connection: Connection,
    pub encountered: Encountered,
    /// The command's options for a tool maker's data.
    pub for_catalogues: RefCell<catalogue::Options>,
}

pub fn as_url(file: &Path) -> Option<&str> {
    let has_scheme = |text: &&str| {
        text.split_once("://").is_some_and(|(scheme, _)| {
            ["http", "https", "mqtt", "mqtts"]
                .iter()
                .any(|known| scheme.eq_ignore_ascii_case(known))
        })
    };
    file.to_str().filter(has_scheme)
}

/// Returns an input as a URL, if it is that of an MQTT broker.
pub fn as_broker_url(file: &Path) -> Option<&str> {
    as_url(file).filter(|url| {
        url.get(..4)
            .is_some_and(|start| start.eq_ignore_ascii_case("mqtt"))
    })
}

impl Opener {
    pub fn new(scope: Scope, connection: Connection) -> Self {
        Self {
            scope,
            connection,
            encountered: Encountered::default(),
            for_catalogues: RefCell::default(),
        }
    }

    /// Warns about the options for agents, if the command has ended without contacting one.
    pub fn warn_of_unused_options(&self) {
        if !self.encountered.has_agent.get() {
            for option in self.connection.given() {
                warn(option, "without the URL of an agent");
            }
        }
    }

    /// Returns a client for the agent at `url`. If the URL or the connection options are unusable,
    /// this reports the cause, raises `status` and returns `None`.
    pub fn agent_or_report(&self, url: &str, status: &mut Status) -> Option<Agent> {
        self.agent(url, ReadOptions::new())
            .map_err(|error| status.fail_on(Path::new(url), error))
            .ok()
    }

    pub fn agent(&self, url: &str, read: ReadOptions) -> Result<Agent, Failure> {
        let is_first = !self.encountered.has_agent.replace(true);
        let agent = Agent::with_options(url, self.connection.options()?.read(read))?;
        if is_first
            && !["https:", "mqtts:"]
                .iter()
                .any(|scheme| agent.url().starts_with(scheme))
        {
            for option in self.connection.given_for_tls() {
                warn(
                    option,
                    &format!(
                        "to {}, which is not {}",
                        agent.url(),
                        if agent.is_behind_broker() {
                            "mqtts"
                        } else {
                            "https"
                        }
                    ),
                );
            }
        }
        Ok(agent)
    }

    /// Whether this program deals with observations. If it does not, that is reported.
    pub fn allows_observations(&self, status: &mut Status) -> bool {
        if self.scope == Scope::Assets {
            status.fail(
                Status::CouldNotRun,
                "this program takes assets alone; `mtconnect` has --observations",
            );
        }
        self.scope == Scope::AllDocuments
    }

    /// Opens one of the command's inputs. A maker's data is turned into a document with its archetypes.
    pub fn open(&self, file: &Path, removed: Removed) -> Result<Input, Failure> {
        let catalogue = Catalogue::new(file, self.for_catalogues.borrow().clone());
        if let Some(files) = catalogue_in(file) {
            self.encountered.add(Source::Catalogue);
            return Ok(catalogue.of_files(&files)?);
        }
        Ok(catalogue.of_input(self.open_as_it_is(file, removed)?)?)
    }

    /// Opens one of the command's inputs, and turns nothing into a document.
    pub fn open_as_it_is(&self, file: &Path, removed: Removed) -> Result<Input, Failure> {
        let input = self.open_any(file, removed)?;
        self.encountered.add(Source::of(input.kind));
        Ok(input)
    }

    fn open_any(&self, file: &Path, removed: Removed) -> Result<Input, Failure> {
        let Some(url) = as_url(file) else {
            return Ok(Input {
                file: is_plain_file(file).then(|| file.to_owned()),
                ..self.classify(open_bytes(file)?)?
            });
        };
        let agent = self.agent(url, ReadOptions::new())?;
        let adds_removed =
            removed == Removed::With && agent.names_an_asset_list() && !agent.asks_for_removed();
        let fetched = agent.fetch(adds_removed)?;
        Ok(Input {
            role: fetched.role,
            shortfall: fetched.shortfall,
            has_added_removed: adds_removed,
            ..self.classify(io::Cursor::new(fetched.bytes))?
        })
    }

    /// Opens an input as one document. An adapter's log or a saved stream is turned into a
    /// document.
    pub fn open_document(
        &self,
        file: &Path,
        probe: Option<&devices::Document>,
        removed: Removed,
    ) -> Result<Input, Failure> {
        let input = logs::replayed(file, self.open(file, removed)?, probe, removed)?;
        Ok(saved_stream::merged(file, input)?)
    }

    fn classify(&self, bytes: impl Read + 'static) -> io::Result<Input> {
        let (kind, bytes) = Kind::of(bytes)?;
        let is_taken = self.scope == Scope::AllDocuments
            || matches!(kind, Kind::AdapterLog | Kind::ToolData | Kind::ToolPackage);
        Ok(Input::new(
            if is_taken { kind } else { Kind::Assets },
            bytes,
        ))
    }

    /// Reads the Devices document that `--probe` names. If it names an agent, that agent's probe is
    /// fetched. A failure is reported before `Err` is returned.
    pub fn probe(
        &self,
        file: Option<&Path>,
        status: &mut Status,
    ) -> Result<Option<devices::Document>, ()> {
        let Some(file) = file else {
            return Ok(None);
        };
        let read = || -> Result<Parsed<devices::Document>, Failure> {
            match as_url(file)
                .map(|url| self.agent(url, ReadOptions::new()))
                .transpose()?
            {
                Some(agent) if !agent.names_a_document() => Ok(agent.probe()?),
                _ => Ok(devices::read(self.open_any(file, Removed::Without)?.bytes)?),
            }
        };
        read()
            .map(|parsed| Some(noting_errors(file, parsed)))
            .map_err(|error| status.fail_on(file, error))
    }
}

/// Returns the value of a document, after printing a warning if it has errors.
pub fn noting_errors<D>(file: &Path, parsed: Parsed<D>) -> D {
    warn_of_errors(file, parsed.errors().count());
    parsed.value
}

/// Warns that a file has errors, since a faulty part may be missing from what is shown.
pub fn warn_of_errors(file: &Path, errors: usize) {
    if errors > 0 {
        say(
            "warning",
            format!(
                "{} has {}, which `validate` shows",
                name(file),
                counted(errors as u64, "error")
            ),
        );
    }
}

/// Whether the input is a regular file. Links are not followed, since one such as `/dev/stdin` may
/// not open at its start again.
fn is_plain_file(file: &Path) -> bool {
    is_path(file)
        && file
            .symlink_metadata()
            .is_ok_and(|metadata| metadata.is_file())
}

fn open_bytes(file: &Path) -> io::Result<Box<dyn Read>> {
    if file.as_os_str() == "-" {
        return Ok(Box::new(io::stdin()));
    }
    let opened = File::open(file)?;
    let length = opened.metadata()?.len();
    Ok(progress::watch(opened, file, length))
}

/// Returns the makers' files in an input, if it is a directory that is a catalogue.
pub fn catalogue_in(file: &Path) -> Option<Vec<PathBuf>> {
    if is_folder(file) {
        catalogue::files_in(file, is_document)
    } else {
        None
    }
}

/// Replaces each directory among the files with the documents and the makers' files in it. A catalogue stays one input.
pub fn expand(files: &[PathBuf], status: &mut Status) -> Vec<PathBuf> {
    let each = |file: &PathBuf| {
        if is_folder(file) && catalogue_in(file).is_none() {
            files_in(file, is_document_or_makers_file, status)
        } else {
            vec![file.clone()]
        }
    };
    files.iter().flat_map(each).collect()
}

/// Replaces each directory among the files with the documents in it.
pub fn expand_to_documents(files: &[PathBuf], status: &mut Status) -> Vec<PathBuf> {
    let each = |file: &PathBuf| {
        if is_folder(file) {
            files_in(file, is_document, status)
        } else {
            vec![file.clone()]
        }
    };
    files.iter().flat_map(each).collect()
}

/// Whether an input is a file or a directory that exists, and not a pipe, a device or a URL.
pub fn is_on_disk(file: &Path) -> bool {
    is_path(file)
        && file
            .metadata()
            .is_ok_and(|metadata| metadata.is_file() || metadata.is_dir())
}

fn is_path(file: &Path) -> bool {
    file.as_os_str() != "-" && as_url(file).is_none()
}

pub fn is_folder(file: &Path) -> bool {
    file.as_os_str() != "-" && file.is_dir()
}

/// Lists the wanted files in a folder at any depth, sorted by name, except hidden ones.
pub fn files_in(folder: &Path, is_wanted: fn(&Path) -> bool, status: &mut Status) -> Vec<PathBuf> {
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut documents: Vec<PathBuf> = Vec::new();
    for entry in WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_shown)
    {
        match entry {
            Ok(entry) if is_wanted(entry.path()) => documents.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => status.fail(Status::CouldNotRun, error),
        }
    }
    if documents.is_empty() {
        let wanted = EXTENSIONS
            .map(|extension| format!("*.{extension}"))
            .join(" or ");
        status.fail(
            Status::CouldNotRun,
            format!("{} has no file like {wanted}", folder.display()),
        );
    }
    documents
}

fn is_document(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
        && path.is_file()
}

pub fn is_document_or_makers_file(path: &Path) -> bool {
    is_document(path) || catalogue::is_makers_file(path)
}
