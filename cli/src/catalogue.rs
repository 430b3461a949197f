//! Lets a tool maker's file, a directory of them or a GTC package be used where a document of assets is expected.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufWriter, Cursor, Read, Write};
use std::path::{Path, PathBuf};

use mtconnect::assets::{Asset, CuttingToolArchetype, Document, Header, LATEST_RELEASE, rules};
use mtconnect::iso13399::{self, Package};
use mtconnect::{Error, Finding, Kind, Limits, Timestamp};
use walkdir::WalkDir;

use crate::inputs::Input;
use crate::messages::{counted, name, say};
use crate::spool::Spool;

/// The greatest number of faulty files that are named.
const MOST_NAMED: u64 = 20;

/// The id of the asset whose place in an outline of the document the archetypes take.
const PLACEHOLDER: &str = "placeholder";

/// The file by which an unpacked package is recognised.
const ASSORTMENT: &str = "package_assortment.xml";

pub fn is_makers_file(path: &Path) -> bool {
    iso13399::is_makers_file(&path.to_string_lossy()) && path.is_file()
}

/// Returns the makers' files in a directory, if it is a catalogue. That is so if it is an unpacked package, or if it has
/// no other documents.
pub fn files_in(folder: &Path, is_document: fn(&Path) -> bool) -> Option<Vec<PathBuf>> {
    let is_package = folder.join(ASSORTMENT).is_file();
    let mut files: Vec<PathBuf> = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let path = entry.ok()?.into_path();
        if is_makers_file(&path) {
            files.push(path);
        } else if is_document(&path) && !is_package {
            return None;
        }
    }
    (!files.is_empty()).then_some(files)
}

#[derive(Clone, Default)]
pub struct Options {
    /// Whether each archetype gets the maker's whole file as its definition.
    pub embeds_definitions: bool,
    pub device_uuid: Option<String>,
}

/// The archetypes that have been made so far, and what has been left out.
pub struct Catalogue<'a> {
    source: &'a Path,
    options: Options,
    xml: BufWriter<Spool>,
    ids: HashSet<String>,
    renamed: u64,
    inserts: u64,
    /// The products that are no tools, holders, assemblies or inserts, or that have neither an id nor a name.
    others: u64,
    left_out: u64,
    faulty_files: u64,
}

impl<'a> Catalogue<'a> {
    pub fn new(source: &'a Path, options: Options) -> Self {
        Self {
            source,
            options,
            xml: BufWriter::new(Spool::new(None)),
            ids: HashSet::new(),
            renamed: 0,
            inserts: 0,
            others: 0,
            left_out: 0,
            faulty_files: 0,
        }
    }

    /// Turns a maker's file or a package into a document with its archetypes. Any other input is returned as it is.
    pub fn of_input(mut self, mut input: Input) -> Result<Input, Error> {
        match input.kind {
            Kind::ToolData => self.add(&read_bytes(input.bytes)?)?,
            Kind::ToolPackage => match &input.file {
                Some(path) => self.add_package(Package::new(File::open(path)?, &Limits::new())?)?,
                None => {
                    // A zip is read from its end, so one that comes through a pipe is copied. It is not unpacked.
                    let mut copy = Spool::new(None);
                    io::copy(&mut input.bytes, &mut copy)?;
                    self.add_package(Package::new(copy, &Limits::new())?)?;
                }
            },
            _ => return Ok(input),
        }
        self.finish()
    }

    pub fn of_files(mut self, files: &[PathBuf]) -> Result<Input, Error> {
        for file in files {
            match File::open(file).and_then(read_bytes) {
                Ok(bytes) => self.add_one_of_many(&name(file), &bytes)?,
                Err(error) => self.tell_fault(format!("cannot read {}: {error}", name(file))),
            }
        }
        self.finish()
    }

    fn add_package(&mut self, package: Package<impl Read + io::Seek>) -> Result<(), Error> {
        for member in package {
            match member {
                Ok(member) => self.add_one_of_many(
                    &format!("{}/{}", name(self.source), member.name),
                    &member.bytes,
                )?,
                Err(Error::Input(finding)) if !finding.is_of(&rules::LIMIT_EXCEEDED) => {
                    self.tell_fault(format!("{}: {}", name(self.source), finding.message))
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Adds the products of a file. If the file is faulty, that is told, and the other files still count.
    fn add_one_of_many(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        match self.add(bytes) {
            Err(Error::Input(finding)) => {
                let place = finding
                    .position
                    .map(|position| format!(":{}:{}", position.line, position.column));
                self.tell_fault(format!(
                    "{name}{}: {}",
                    place.unwrap_or_default(),
                    finding.message
                ));
            }
            Err(Error::Unwritable(cause)) => self.tell_fault(format!("{name}: {cause}")),
            other => other?,
        }
        Ok(())
    }

    fn tell_fault(&mut self, message: String) {
        self.faulty_files += 1;
        if self.faulty_files <= MOST_NAMED {
            say("error", message);
        }
    }

    fn add(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let data = iso13399::read(bytes)?;
        let all = iso13399::archetypes(&data);
        let inserts = data
            .products()
            .filter(|product| product.is_insert() && !product.is_holder() && !product.is_assembly())
            .count();
        self.inserts += inserts as u64;
        self.others += (data.products().count() - inserts - all.len()) as u64;
        for made in all {
            let mut archetype = made.archetype;
            self.left_out += made.left_out as u64;
            archetype.device_uuid.clone_from(&self.options.device_uuid);
            archetype.timestamp.get_or_insert_with(Timestamp::now);
            if self.options.embeds_definitions {
                archetype.definition = Some(iso13399::as_definition(bytes)?);
            }
            archetype.asset_id = archetype.asset_id.map(|id| self.unused_id(id));
            self.xml
                .write_all(Asset::from(archetype).to_xml()?.as_bytes())?;
        }
        Ok(())
    }

    /// Two makers may have the same number for their products, and the later asset would replace the earlier.
    fn unused_id(&mut self, mut id: String) -> String {
        while !self.ids.insert(id.clone()) {
            self.renamed += 1;
            id = format!("{id}.{}", self.renamed + 1);
        }
        id
    }

    fn finish(self) -> Result<Input, Error> {
        let source = name(self.source);
        let count = self.ids.len() as u64;
        if self.renamed > 0 {
            say(
                "warning",
                format!(
                    "{source}: the id of an earlier product was met {}, and got a number after it",
                    counted(self.renamed, "time")
                ),
            );
        }
        if self.left_out > 0 && !self.options.embeds_definitions {
            let properties = if self.left_out == 1 {
                "1 property".to_owned()
            } else {
                format!("{} properties", self.left_out)
            };
            say(
                "note",
                format!(
                    "{source}: MTConnect has no place for {properties}; --embed-definition of `convert` and `put` keeps the whole file"
                ),
            );
        }
        let omission = self.omission();
        if let Some(omission) = &omission {
            say("note", format!("{source}: {omission}"));
        }
        let shortfall = (self.faulty_files > 0).then(|| {
            Finding::unplaced(
                rules::MALFORMED.id,
                format!("{} could not be read", counted(self.faulty_files, "file")),
            )
        });

        let outline = outline(count).to_xml()?;
        let (before, after) = outline.split_once(PLACEHOLDER).unwrap_or_default();
        let head = before.rsplit_once('\n').map_or("", |(head, _)| head);
        let tail = after.split_once('\n').map_or("", |(_, tail)| tail);
        let archetypes = self
            .xml
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?
            .into_reader()?;
        let bytes = Cursor::new(format!("{head}\n"))
            .chain(archetypes)
            .chain(Cursor::new(tail.to_owned()));
        Ok(Input {
            shortfall,
            omission,
            is_empty_catalogue: count == 0,
            ..Input::new(Kind::Assets, bytes)
        })
    }

    /// Says which products have become no asset, if any.
    fn omission(&self) -> Option<String> {
        let inserts = (self.inserts > 0).then(|| {
            format!(
                "{} left out, since an insert alone is no asset",
                counted(self.inserts, "insert")
            )
        });
        let others = (self.others > 0).then(|| {
            format!(
                "{} left out, being no tool or holder with an id",
                counted(self.others, "other item")
            )
        });
        [inserts, others]
            .into_iter()
            .flatten()
            .reduce(|first, second| format!("{first}; {second}"))
    }
}

fn read_bytes(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    // One byte more than the limit lets the reader report it.
    input
        .take(Limits::new().asset_bytes as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Returns a document with the header for `count` assets, and one placeholder that is written on one line.
fn outline(count: u64) -> Document {
    let now = Timestamp::now();
    let header = Header::new(
        count.max(1),
        count,
        now,
        1,
        "catalogue",
        LATEST_RELEASE.to_string(),
    );
    let placeholder = CuttingToolArchetype::new().with_asset_id(PLACEHOLDER);
    Document::new()
        .with_header(header.with_device_model_change_time(now))
        .with_assets([placeholder])
}
