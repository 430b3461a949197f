//! Puts the converted text into a file.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Readers of `path` see the old content or the new, never a part.
pub fn replace(path: &Path, text: &str) -> io::Result<()> {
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
