//! The source imports only downward, as docs/architecture.md says.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::common::{files, name, root, text};

const RUNTIME_LAYERS: [&str; 10] = [
    "value", "schema", "input", "iso13399", "validate", "typed", "output", "api", "codegen",
    "support",
];

/// A module, or something in one, by its path from the root of its crate.
type Place = Vec<String>;

/// For each module but the root, all that its `use` items name in its own crate.
fn imports(folder: &Path, module: &[String], found: &mut BTreeMap<Place, Vec<Place>>) {
    for file in files(folder, "") {
        let mut this_module = module.to_vec();
        match name(&file).trim_end_matches(".rs") {
            "lib" | "main" => continue,
            "mod" => {}
            stem => this_module.push(stem.to_owned()),
        }
        if file.is_dir() {
            imports(&file, &this_module, found);
            continue;
        }
        let named = found.entry(this_module.clone()).or_default();
        for item in syn::parse_file(&text(&file)).unwrap().items {
            if let syn::Item::Use(import) = item {
                let paths = leaves(&import.tree, Vec::new());
                named.extend(
                    paths
                        .iter()
                        .filter_map(|path| from_root(&this_module, path)),
                );
            }
        }
    }
}

fn leaves(tree: &syn::UseTree, mut path: Place) -> Vec<Place> {
    match tree {
        syn::UseTree::Path(step) => {
            path.push(step.ident.to_string());
            return leaves(&step.tree, path);
        }
        syn::UseTree::Group(group) => {
            return group
                .items
                .iter()
                .flat_map(|item| leaves(item, path.clone()))
                .collect();
        }
        syn::UseTree::Name(syn::UseName { ident })
        | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
            path.push(ident.to_string());
        }
        syn::UseTree::Glob(_) => {}
    }
    vec![path]
}

fn from_root(module: &[String], path: &[String]) -> Option<Place> {
    match path[0].as_str() {
        "crate" => Some(path[1..].to_vec()),
        "super" => Some([&module[..module.len() - 1], &path[1..]].concat()),
        _ => None,
    }
}

fn imports_of(package: &str) -> BTreeMap<Place, Vec<Place>> {
    let mut found = BTreeMap::new();
    imports(&root().join(package).join("src"), &[], &mut found);
    found
}

/// The modules that are in a circle of imports, or depend on one.
fn entangled(mut needs: BTreeMap<Place, BTreeSet<Place>>) -> Vec<String> {
    loop {
        let is_free = |(module, needed): (&Place, &BTreeSet<Place>)| {
            needed
                .iter()
                .all(|other| other == module || !needs.contains_key(other))
                .then(|| module.clone())
        };
        let Some(free) = needs.iter().find_map(is_free) else {
            return needs.keys().map(|module| module.join("::")).collect();
        };
        needs.remove(&free);
    }
}

#[test]
fn each_layer_of_the_runtime_imports_only_those_below_it() {
    let layer = |path: &Place| RUNTIME_LAYERS.iter().position(|layer| *layer == path[0]);
    for (module, paths) in imports_of("runtime") {
        // Exported macros have no path but the root's.
        for path in paths
            .iter()
            .filter(|path| module != ["support"] || path.len() > 1)
        {
            assert!(
                layer(path).is_some(),
                "{module:?} imports {path:?} through lib.rs"
            );
            assert!(layer(path) <= layer(&module), "{module:?} imports {path:?}");
        }
    }
}

#[test]
fn no_two_files_of_the_runtime_import_each_other() {
    let imports = imports_of("runtime");
    let home = |path: &Place| {
        (1..=path.len())
            .rev()
            .map(|length| path[..length].to_vec())
            .find(|start| imports.contains_key(start))
    };
    let needs = imports
        .iter()
        .map(|(module, paths)| (module.clone(), paths.iter().filter_map(home).collect()));
    assert_eq!(entangled(needs.collect()), [""; 0]);
}

#[test]
fn no_two_steps_of_the_generator_import_each_other() {
    let mut needs: BTreeMap<Place, BTreeSet<Place>> = BTreeMap::new();
    for (module, paths) in imports_of("generator") {
        needs
            .entry(module[..1].to_vec())
            .or_default()
            .extend(paths.iter().map(|path| path[..1].to_vec()));
    }
    assert_eq!(entangled(needs), [""; 0]);
}

#[test]
fn a_circle_would_be_noticed() {
    let place = |name: &str| vec![name.to_owned()];
    let needs = [("a", "b"), ("b", "a"), ("c", "d"), ("d", "d")]
        .map(|(from, to)| (place(from), [place(to)].into()));
    assert_eq!(entangled(needs.into()), ["a", "b"]);
}
