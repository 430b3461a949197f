//! The copies of `model/` and `templates/` that are compiled into this crate.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::LazyLock;

use include_dir::{Dir, include_dir};
use mtconnect_runtime::codegen::texts_in;

static MODEL: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/model");
static TEMPLATES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// The text of each file in this crate's own `model/` and `templates/`, by its path.
static BUNDLED: LazyLock<BTreeMap<String, &str>> = LazyLock::new(|| {
    let model = texts_in(&MODEL, "model").into_iter();
    model.chain(texts_in(&TEMPLATES, "templates")).collect()
});

/// Returns the text of a bundled file. It is empty if there is no such file.
pub fn text(path: &str) -> &'static str {
    BUNDLED.get(path).copied().unwrap_or_default()
}

/// Returns the paths of the bundled files in a folder.
pub fn paths_in(folder: &str) -> Vec<PathBuf> {
    BUNDLED
        .keys()
        .map(PathBuf::from)
        .filter(|path| path.starts_with(folder))
        .collect()
}
