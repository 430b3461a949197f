//! The whole public API of every library, as rustdoc shows it. A line that changes or goes in these
//! snapshots breaks a caller.
//!
//! The API is taken from rustdoc's HTML, because that has the output of macros and needs no nightly
//! compiler.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::common::{Outcome, root, snapshot, text};

/// The libraries, each before those that re-export it. The command line has no public API.
const LIBRARIES: [&str; 4] = [
    "mtconnect-runtime",
    "mtconnect-assets",
    "mtconnect",
    "mtconnect-codegen",
];

/// Traits that the compiler derives by itself, and that differ between its versions.
const UNSTABLE_TRAITS: [&str; 2] = ["StructuralPartialEq", "TrivialClone"];

/// Runs rustdoc, and returns the folder of its output.
fn document_libraries() -> PathBuf {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let mut command = mtconnect_tests::cargo(root());
    command
        .args([
            "doc",
            "--quiet",
            "--offline",
            "--no-deps",
            "--lib",
            "--all-features",
        ])
        .args(LIBRARIES.map(|name| format!("--package={name}")))
        .arg("--target-dir")
        .arg(target);
    Outcome::of(&mut command, b"").ok();
    target.join("doc")
}

/// Each piece of `html` that stands between `start` and the next `end`.
fn pieces<'a>(html: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    let rests = html.split(start).skip(1);
    rests.map(move |rest| rest.split_once(end).unwrap().0)
}

/// The part of a page from the heading with the `id` up to the next heading of its level.
fn section<'a>(page: &'a str, id: &str) -> &'a str {
    let mut sections = page.split("<h2 id=\"");
    sections
        .find(|section| section.starts_with(&format!("{id}\" class=\"section-header")))
        .unwrap_or_default()
}

fn without_tags(html: &str) -> String {
    let html = html
        .replace("<div class=\"where\">", " ")
        .replace("</div>", " ");
    let mut parts = html.split('<');
    let mut plain = parts.next().unwrap().to_owned();
    for part in parts {
        plain += part.split_once('>').unwrap().1;
    }
    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&#39;", "'"),
        ("&amp;", "&"),
        (" ⓘ", ""),
    ];
    for (entity, character) in entities {
        plain = plain.replace(entity, character);
    }
    plain
}

fn on_one_line(html: &str) -> String {
    let plain = without_tags(html);
    let words: Vec<&str> = plain.split_whitespace().collect();
    words.join(" ").replace("( ", "(").replace(", )", ")")
}

fn headers(html: &str, level: &str) -> BTreeSet<String> {
    let (start, end) = (
        format!("<{level} class=\"code-header\">"),
        format!("</{level}>"),
    );
    pieces(html, &start, &end).map(on_one_line).collect()
}

/// An item's declaration, with its fields or variants.
fn declaration(page: &str) -> String {
    let html = pieces(page, "<pre class=\"rust item-decl\">", "</pre>")
        .next()
        .unwrap();
    // A long list of members is folded behind a button.
    let html = match pieces(html, "<summary", "</summary>").next() {
        Some(button) => html.replace(&format!("<summary{button}</summary>"), ""),
        None => html.to_owned(),
    };
    let plain = without_tags(&html);
    let lines: Vec<&str> = plain
        .lines()
        .map(str::trim_end)
        .filter(|line| !line.is_empty())
        .collect();
    lines.join("\n")
}

/// An item's methods and constants, and the traits that it implements.
fn members(page: &str, name: &str) -> Vec<String> {
    let mut lines = Vec::from_iter(headers(section(page, "implementations"), "h4"));
    let mut implementations = headers(section(page, "trait-implementations"), "h3");
    let automatic = headers(section(page, "synthetic-implementations"), "h3");
    let is_lacking = |header: &String| header.contains("!Send") || header.contains("!Sync");
    implementations.extend(automatic.into_iter().filter(is_lacking));

    // The plain implementations share a line.
    let mut traits = Vec::new();
    for header in implementations {
        let plain = header
            .strip_prefix("impl ")
            .and_then(|rest| rest.strip_suffix(&format!(" for {name}")));
        if UNSTABLE_TRAITS
            .iter()
            .any(|unstable| header.contains(unstable))
        {
            continue;
        }
        match plain {
            Some(name) => traits.push(name.to_owned()),
            None => lines.push(header),
        }
    }
    if !traits.is_empty() {
        lines.push(format!("impl {}", traits.join(" + ")));
    }
    lines
}

/// The API of one library, by module. An item that is among the `known` ones of an earlier library
/// is a re-export, and gets only its name.
fn modules_of(folder: &Path, known: &mut BTreeSet<String>) -> BTreeMap<String, String> {
    let mut modules: BTreeMap<String, String> = BTreeMap::new();
    let mut identities = Vec::new();
    let index = text(folder.join("all.html"));
    let list = index.split_once("id=\"main-content\"").unwrap().1;
    let links: BTreeSet<(&str, &str)> = pieces(list, "<li><a href=\"", "</a>")
        .map(|link| link.split_once("\">").unwrap())
        .map(|(file, path)| (path, file))
        .collect();
    for (path, file) in links {
        let (module, name) = path.rsplit_once("::").unwrap_or(("", path));
        let listing = modules.entry(module.to_owned()).or_insert_with(|| {
            let page = text(folder.join(module.replace("::", "/")).join("index.html"));
            let re_exports = pieces(section(&page, "reexports"), "<code>", "</code>");
            re_exports.map(|line| on_one_line(line) + "\n").collect()
        });
        let page = text(folder.join(file));
        let declaration = declaration(&page);
        let members = members(&page, name);
        let methods = members
            .iter()
            .filter_map(|line| line.split_once(['(', '<'])?.0.strip_prefix("pub "));
        let identity = format!("{declaration} {:?}", Vec::from_iter(methods));
        if known.contains(&identity) {
            *listing += &format!("pub use {name};\n");
            continue;
        }
        *listing += &format!("{declaration}\n");
        for line in members {
            *listing += &format!("  {line}\n");
        }
        identities.push(identity);
    }
    known.extend(identities);
    modules
}

#[test]
fn the_public_api_of_every_library_is_pinned() {
    let documentation = document_libraries();
    let mut known = BTreeSet::new();
    for library in LIBRARIES {
        if library == "mtconnect-codegen" {
            // The generator re-exports nothing, although some of its names occur elsewhere too.
            known.clear();
        }
        let modules = modules_of(&documentation.join(library.replace('-', "_")), &mut known);
        let mut snapshots: BTreeMap<String, String> = BTreeMap::new();
        for (module, listing) in modules {
            // The generated crate is too large for one snapshot.
            let name = if library == "mtconnect-assets" && !module.is_empty() {
                format!("api_{library}.{}", module.replace("::", "."))
            } else {
                format!("api_{library}")
            };
            let title = if module.is_empty() { "crate" } else { &module };
            *snapshots.entry(name).or_default() += &format!("// {title}\n{listing}\n");
        }
        for (name, listing) in &snapshots {
            snapshot!(name, listing);
        }
    }
}
