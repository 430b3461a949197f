//! What a FILE stands for.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use mtconnect::{Kind, devices};
use walkdir::{DirEntry, WalkDir};

use crate::progress;
use crate::streams::Status;

/// What the documents in a directory end in.
const EXTENSIONS: [&str; 2] = ["xml", "json"];

/// The documents that the program takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Assets,
    AllDocuments,
}

pub struct Input {
    pub kind: Kind,
    pub bytes: Box<dyn Read>,
}

pub fn open(file: &Path, scope: Scope) -> io::Result<Input> {
    let bytes = open_bytes(file)?;
    if scope == Scope::Assets {
        return Ok(Input {
            kind: Kind::Assets,
            bytes,
        });
    }
    let (kind, bytes) = Kind::of(bytes)?;
    Ok(Input {
        kind,
        bytes: Box::new(bytes),
    })
}

/// Reads what `--probe` names. A failure has been reported.
pub fn probe(file: Option<&Path>, status: &mut Status) -> Result<Option<devices::Document>, ()> {
    let Some(file) = file else {
        return Ok(None);
    };
    let read = open_bytes(file).map_err(Into::into).and_then(devices::read);
    read.map(|parsed| Some(parsed.value))
        .map_err(|error| status.fail_on(file, &error))
}

fn open_bytes(file: &Path) -> io::Result<Box<dyn Read>> {
    if file.as_os_str() == "-" {
        return Ok(Box::new(io::stdin()));
    }
    let opened = File::open(file)?;
    let length = opened.metadata()?.len();
    Ok(progress::watch(opened, file, length))
}

/// The files, with each directory's documents in its place.
pub fn expand(files: &[PathBuf], status: &mut Status) -> Vec<PathBuf> {
    let each = |file: &PathBuf| {
        if file.as_os_str() != "-" && file.is_dir() {
            documents_in(file, status)
        } else {
            vec![file.clone()]
        }
    };
    files.iter().flat_map(each).collect()
}

/// At any depth and by name, without what is hidden.
pub fn documents_in(folder: &Path, status: &mut Status) -> Vec<PathBuf> {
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
            Ok(entry) if is_document(entry.path()) => documents.push(entry.into_path()),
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
