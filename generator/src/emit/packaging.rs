//! Puts the modules together, either as a crate or as one file to include.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::Path;

use super::module::Module;
use super::modules::modules;
use super::part::Part;
use crate::document::Document;
use crate::error::Result;
use crate::output::BANNER;

pub struct Package<'a> {
    pub name: &'a str,
    pub version: &'a str,
    /// What only this project's own crate gets. A user's crate has none of it.
    pub published: Option<Published>,
    /// The folder of the runtime. If it is `None`, the runtime is copied into the crate.
    pub runtime: Option<&'a Path>,
    pub is_own_workspace: bool,
    /// Whether the doc examples run as tests. They are written for the standard crate only.
    pub has_doctests: bool,
}

/// The texts that describe a published crate on a registry.
pub struct Published {
    /// Lines for the manifest's table `[package]`, such as the licence and the keywords.
    pub manifest_lines: String,
    pub readme: String,
}

fn with_banner(path: &str, text: &str) -> String {
    match Path::new(path).extension().and_then(OsStr::to_str) {
        Some("md") => format!("<!-- {BANNER} -->\n\n{text}"),
        Some("toml") => format!("# {BANNER}\n\n{text}"),
        _ => format!("// {BANNER}\n\n{text}"),
    }
}

/// Returns the comment that follows the banner of a copied template, and says where to edit it.
fn naming_source(source: Option<&str>) -> String {
    source
        .map(|path| format!("// This is a copy of {path}.\n\n"))
        .unwrap_or_default()
}

/// Appends the declarations of the `children` to a module's text. `body` returns what follows each
/// child's name, which is `;` or a block.
fn with_children(text: &str, children: &[Module], body: fn(&Module) -> String) -> String {
    let mut text = text.to_owned();
    if children.is_empty() {
        return text;
    }
    text.push('\n');
    for child in children {
        let visibility = if child.is_public { "pub " } else { "" };
        if child.is_optional {
            text += &format!("#[cfg(feature = \"{}\")]\n", child.name);
        }
        text += &format!("{visibility}mod {}{}\n", child.name, body(child));
    }
    text.push('\n');
    for child in children.iter().filter(|child| child.is_reexported) {
        text += &format!("pub use self::{}::*;\n", child.name);
    }
    text
}

fn in_own_file(_: &Module) -> String {
    ";".to_owned()
}

fn inline(module: &Module) -> String {
    format!(
        " {{\n{}}}\n",
        with_children(&module.text, &module.children, inline)
    )
}

fn add_files(folder: &str, modules: &[Module], files: &mut BTreeMap<String, String>) {
    for module in modules {
        let stem = format!("{folder}/{}", module.name);
        let ending = if module.children.is_empty() {
            ".rs"
        } else {
            "/mod.rs"
        };
        files.insert(
            format!("{stem}{ending}"),
            naming_source(module.source.as_deref())
                + &with_children(&module.text, &module.children, in_own_file),
        );
        add_files(&stem, &module.children, files);
    }
}

const FEATURES: &str = "[features]\n";

/// Returns the start of the manifest's `[features]` table, with a feature for each optional
/// document.
fn features(parts: &[Part<'_>]) -> String {
    let line = |part: &Part<'_>| {
        let needed = part
            .document
            .base()
            .filter(|base| *base != Document::Assets);
        format!(
            "{} = [{}]\n",
            part.document,
            needed.map(|base| format!("\"{base}\"")).unwrap_or_default()
        )
    };
    FEATURES.to_owned() + &parts[1..].iter().map(line).collect::<String>()
}

/// Returns the files of a crate, by their paths within the crate.
pub fn package(
    parts: &[Part<'_>],
    package: &Package<'_>,
    notes: &mut Vec<String>,
) -> Result<BTreeMap<String, String>> {
    let templates = parts[0].templates;
    let modules = modules(parts, true, notes)?;
    let runtime = package
        .runtime
        .map_or("runtime".into(), Path::to_string_lossy);
    let published = package.published.as_ref();
    let manifest = templates
        .manifest
        .replace("{name}", package.name)
        .replace("{version}", package.version)
        .replace(
            "{published}",
            published.map_or("", |published| &published.manifest_lines),
        )
        .replace("{runtime_version}", env!("CARGO_PKG_VERSION"))
        .replace(FEATURES, &features(parts))
        .replace("{doctest}", &package.has_doctests.to_string())
        .replace("{runtime}", &serde_json::Value::from(runtime).to_string());
    let mut files: BTreeMap<String, String> = BTreeMap::new();
    add_files("src", &modules, &mut files);
    files.insert(
        "src/lib.rs".to_owned(),
        naming_source(Some(&templates.root.path))
            + &with_children(&templates.root.text, &modules, in_own_file),
    );
    files.insert(
        "Cargo.toml".to_owned(),
        manifest
            + if package.is_own_workspace {
                "\n[workspace]\n"
            } else {
                ""
            },
    );
    files.insert(
        "rustfmt.toml".to_owned(),
        "disable_all_formatting = true\n".to_owned(),
    );
    if let Some(published) = published {
        files.insert("README.md".to_owned(), published.readme.clone());
    }
    if package.runtime.is_none() {
        for (path, text) in mtconnect_runtime::codegen::files() {
            files.insert(format!("runtime/{path}"), text.to_owned());
        }
    }
    Ok(files
        .into_iter()
        .map(|(path, text)| (path.clone(), with_banner(&path, &text)))
        .collect())
}

/// Returns the module files of the crate `in-place`, by name. That crate is the generated crate,
/// except that it loads each helper directly from `templates/`. This lets an editor and the
/// compiler check a template where it is edited.
pub fn in_place(parts: &[Part<'_>]) -> Result<BTreeMap<String, String>> {
    fn root_file(text: &str, children: &[Module], folder: &str) -> String {
        let mut text = without_examples(text) + "\n";
        for child in children {
            let ending = if child.children.is_empty() {
                ".rs"
            } else {
                "/mod.rs"
            };
            let path = child
                .source
                .clone()
                .unwrap_or_else(|| format!("{folder}/{}{ending}", child.name));
            // The root module of an optional document is a file of `in-place` itself, and needs no
            // path.
            if !child.is_optional {
                text += &format!("#[path = \"../../{path}\"]\n");
            }
            // Each document loads the templates in `common/` as modules of its own.
            if path.starts_with("templates/common/") {
                text += "#[allow(clippy::duplicate_mod)]\n";
            }
            text += &format!(
                "{}mod {};\n",
                if child.is_public { "pub " } else { "" },
                child.name
            );
        }
        for child in children.iter().filter(|child| child.is_reexported) {
            text += &format!("pub use self::{}::*;\n", child.name);
        }
        with_banner(".rs", &text)
    }

    let modules = modules(parts, true, &mut Vec::new())?;
    let mut files = BTreeMap::from([(
        "lib.rs".to_owned(),
        root_file(&parts[0].templates.root.text, &modules, "generated/src"),
    )]);
    for document in modules.iter().filter(|module| module.is_optional) {
        let text = root_file(
            &document.text,
            &document.children,
            &format!("generated/src/{}", document.name),
        );
        files.insert(format!("{}.rs", document.name), text);
    }
    Ok(files)
}

/// Returns the whole output as one file. It is wrapped in a private module, so that the names in
/// the including module cannot interfere.
pub fn single_file(parts: &[Part<'_>], has_serde: bool, notes: &mut Vec<String>) -> Result<String> {
    let mut modules = modules(parts, has_serde, notes)?;
    // The including crate has asked for each document explicitly, and has no features for them.
    modules
        .iter_mut()
        .for_each(|module| module.is_optional = false);
    let root: String = parts[0]
        .templates
        .root
        .text
        .lines()
        .filter(|line| !line.starts_with("//!") && !line.starts_with("#!["))
        .flat_map(|line| [line, "\n"])
        .collect();
    let body = without_examples(&with_children(&root, &modules, inline));
    // Some lints fire only on private items, and the including crate cannot edit this code.
    let allow = "#[allow(dead_code, unused_imports, unused_macros, clippy::all, clippy::pedantic)]";
    Ok(with_banner(
        ".rs",
        &format!(
            "{allow}\nmod mtconnect_generated {{\n{body}}}\n\n{allow}\npub use self::mtconnect_generated::*;\n"
        ),
    ))
}

/// Removes the doc examples. They name the standard crate, and would fail as tests of another
/// crate.
fn without_examples(text: &str) -> String {
    let mut is_inside = false;
    let is_kept = |line: &&str| {
        let is_fence = ["/// ```", "//! ```"]
            .iter()
            .any(|fence| line.trim_start().starts_with(fence));
        is_inside ^= is_fence;
        !is_inside && !is_fence
    };
    text.lines()
        .filter(is_kept)
        .flat_map(|line| [line, "\n"])
        .collect()
}
