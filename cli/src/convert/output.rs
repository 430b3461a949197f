//! Decides where each converted text goes, and writes it there.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use mtconnect::ConvertedText;

use crate::atomic_file::{replace, target_of};
use crate::catalogue::is_makers_file;
use crate::inputs;
use crate::spool::Spool;
use crate::status::Status;

/// The result of one conversion.
pub enum Text {
    Document(ConvertedText<Spool>),
    /// The lines that an adapter would send.
    Lines(String),
}

impl Text {
    fn copy_to(self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Document(mut text) => text.write_to(out),
            Self::Lines(lines) => out.write_all(lines.as_bytes()),
        }
    }
}

pub struct Job {
    pub input: PathBuf,
    /// The file to write, or `None` for standard output.
    pub output: Option<PathBuf>,
    pub may_make_folders: bool,
}

impl Job {
    /// Creates the storage that holds the text until it is known to be right. It is in the folder
    /// of the output file, which must have room for it anyway.
    pub fn spool(&self) -> Spool {
        let is_file = |path: &&Path| path.is_file() || !path.exists();
        let file = self
            .output
            .as_deref()
            .filter(is_file)
            .and_then(|path| target_of(path).ok());
        Spool::new(
            file.as_deref()
                .and_then(Path::parent)
                .filter(|folder| folder.is_dir()),
        )
    }

    /// Writes the text. A failure to write a file is reported through `status`, and only a failure
    /// of standard output is returned.
    pub fn deliver(&self, text: Text, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
        let Some(path) = &self.output else {
            return text.copy_to(out);
        };
        let folder = if self.may_make_folders {
            path.parent()
        } else {
            None
        };
        if let Err(error) = folder
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| replace(path, |file| text.copy_to(file)))
        {
            status.fail(
                Status::CouldNotRun,
                format!("cannot write {}: {error}", path.display()),
            );
        }
        Ok(())
    }
}

/// Plans to convert each document in `folder` to the same path under `target`. If two documents
/// would get the same path, nothing is converted.
pub fn jobs_of_folder(
    folder: &Path,
    target: Option<&Path>,
    extension: Option<&str>,
    status: &mut Status,
) -> Vec<Job> {
    let Some(target) = target else {
        status.fail(
            Status::CouldNotRun,
            format!(
                "{} is a directory; name the one to write with -o",
                folder.display()
            ),
        );
        return Vec::new();
    };
    let mut sources: HashMap<PathBuf, PathBuf> = HashMap::new();
    let mut jobs: Vec<Job> = Vec::new();
    for input in inputs::files_in(folder, inputs::is_document_or_makers_file, status) {
        let mut output = target.join(input.strip_prefix(folder).unwrap_or(&input));
        if let Some(extension) = extension.or(is_makers_file(&input).then_some("xml")) {
            output.set_extension(extension);
        }
        if let Some(other) = sources.insert(output.clone(), input.clone()) {
            status.fail(
                Status::CouldNotRun,
                format!(
                    "{} and {} would both become {}",
                    other.display(),
                    input.display(),
                    output.display()
                ),
            );
            return Vec::new();
        }
        jobs.push(Job {
            input,
            output: Some(output),
            may_make_folders: true,
        });
    }
    jobs
}
