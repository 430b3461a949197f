//! This crate's own text, which a generated crate gets a copy of.

use include_dir::{Dir, DirEntry, include_dir};

static SOURCE: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/src");

/// The path and the text of every file of this crate.
pub fn files() -> Vec<(String, &'static str)> {
    let mut files = texts_in(&SOURCE, "src");
    files.retain(|(path, _)| path.ends_with(".rs"));
    files.push(("Cargo.toml".to_owned(), include_str!("../../Cargo.toml")));
    files
}

/// The text files at any depth of an embedded folder, each with a path that starts with `prefix`.
pub fn texts_in(folder: &'static Dir<'static>, prefix: &str) -> Vec<(String, &'static str)> {
    let mut texts: Vec<(String, &'static str)> = Vec::new();
    for entry in folder.entries() {
        let name = entry
            .path()
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let path = format!("{prefix}/{name}");
        match entry {
            DirEntry::Dir(inner) => texts.extend(texts_in(inner, &path)),
            DirEntry::File(file) => texts.extend(file.contents_utf8().map(|text| (path, text))),
        }
    }
    texts
}
