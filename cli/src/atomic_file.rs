//! Replaces a file atomically, so that its readers see either the old content or the new.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Returns the file that `path` names, following any symbolic link.
pub fn target_of(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| std::path::absolute(path))
}

/// Replaces the file with what `fill` writes, and keeps its permissions.
pub fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file())
    {
        return fill(&mut fs::File::create(path)?);
    }
    let target = target_of(path)?;
    // The file is created like any new file, because a usual temporary file is readable only by its
    // owner.
    let mut staged = tempfile::Builder::new()
        .make_in(target.parent().unwrap_or(&target), |path| {
            fs::File::create_new(path)
        })?;
    existing.map_or(Ok(()), |metadata| {
        staged.as_file().set_permissions(metadata.permissions())
    })?;
    fill(staged.as_file_mut())?;
    staged.as_file().sync_all()?;
    Ok(staged.persist(&target).map(drop)?)
}
