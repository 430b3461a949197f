//! Which types are kept, and the package of each.

use std::collections::{BTreeMap, BTreeSet};

use super::context::Context;
use super::look_up::type_names;
use super::shape::key_of;
use crate::api::Api;
use crate::error::Result;

/// Drops what the document cannot reach, such as an enumeration whose field the overlay made text.
pub fn prune(api: &mut Api) {
    let mut open = vec![&api.root];
    let mut reached = BTreeSet::new();
    while let Some(name) = open.pop() {
        if reached.insert(name.clone()) {
            open.extend(api.parts(name));
        }
    }
    api.classes.retain(|name, _| reached.contains(name));
    api.groups.retain(|name, _| reached.contains(name));
    api.enumerations.retain(|name, _| reached.contains(name));
    for group in api.groups.values_mut() {
        group.peers.retain(|peer| reached.contains(peer));
    }
}

/// A type goes where the overlay lists it, else with the first listed type that uses it. A new
/// asset type brings a package of its own, so nothing ever moves.
pub fn assign(api: &mut Api, context: Context<'_>) -> Result<()> {
    let known: Vec<String> = type_names(api);
    let mut seeds: Vec<(String, String)> = Vec::new();
    for package in &context.overlay.packages {
        for name in &package.types {
            if known.contains(name) {
                seeds.push((name.clone(), package.name.clone()))
            } else {
                context.unmatched(&package.origin, name, known.clone())?
            }
        }
    }
    let streamed = api.stream.as_ref().map(|stream| stream.group.clone());
    let own_package = |name: &String| {
        (
            name.clone(),
            key_of(
                api.classes.get(name).map(|class| &class.package).filter(|package| !package.is_empty()).unwrap_or(name),
            ),
        )
    };
    let unlisted = [&api.root]
        .into_iter()
        .chain(streamed.iter().flat_map(|group| api.parts(group)))
        .filter(|name| seeds.iter().all(|(listed, _)| listed != *name));
    seeds.extend(unlisted.map(own_package).collect::<Vec<_>>());
    let mut homes: BTreeMap<String, String> = seeds.iter().cloned().collect();
    for (seed, package) in &seeds {
        let mut open = vec![seed];
        while let Some(name) = open.pop() {
            for part in api.parts(name).into_iter().filter(|part| !homes.contains_key(*part)).collect::<Vec<&String>>()
            {
                homes.insert(part.clone(), package.clone());
                open.push(part);
            }
        }
    }
    for package in homes.values() {
        let listed = context.overlay.packages.iter().find(|listed| listed.name == *package);
        api.packages.insert(
            package.clone(),
            listed.map_or_else(|| format!("The types of the package `{package}`."), |listed| listed.doc.clone()),
        );
    }
    for (name, class) in &mut api.classes {
        class.package.clone_from(&homes[name]);
    }
    for (name, group) in &mut api.groups {
        group.package.clone_from(&homes[name]);
    }
    for (name, enumeration) in &mut api.enumerations {
        enumeration.package.clone_from(&homes[name]);
    }
    Ok(())
}
