//! Which types are kept, and the package of each.

use std::collections::{BTreeMap, BTreeSet};

use super::context::Context;
use super::look_up::type_names;
use super::shape::key_of;
use crate::api::Api;
use crate::error::Result;
use crate::model::ReleaseSet;

/// Drops what the document cannot reach, such as an enumeration whose field the overlay made text.
pub fn prune(api: &mut Api) {
    let mut open: Vec<&String> = [&api.root].into_iter().chain(&api.vocabularies).collect();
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

/// A type that starts a package, or is listed in one.
struct Seed {
    name: String,
    package: String,
}

/// A type goes where the overlay lists it, else with the first listed type that uses it. A new
/// asset type brings a package of its own, so nothing ever moves.
pub fn assign(api: &mut Api, context: Context<'_>) -> Result<()> {
    let homes = homes(api, &seeds(api, context)?);
    for package in homes.values() {
        let doc = match context
            .overlay
            .packages
            .iter()
            .find(|listed| listed.name == *package)
        {
            Some(listed) => listed.doc.clone(),
            None => format!("The types of the package `{package}`."),
        };
        api.packages.insert(package.clone(), doc);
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

/// The overlay's listed types, then the document and those of its items that are not listed.
fn seeds(api: &Api, context: Context<'_>) -> Result<Vec<Seed>> {
    let known = type_names(api);
    let mut seeds: Vec<Seed> = Vec::new();
    for package in &context.overlay.packages {
        for name in &package.types {
            if known.contains(name) {
                seeds.push(Seed {
                    name: name.clone(),
                    package: package.name.clone(),
                });
            } else {
                context.unmatched(&package.origin, name, known.clone())?;
            }
        }
    }
    for (name, catalog) in api
        .vocabularies
        .iter()
        .flat_map(|name| Some(name).zip(context.overlay.catalog.as_ref()))
    {
        seeds.push(Seed {
            name: name.clone(),
            package: catalog.package.clone(),
        });
    }
    let items = api
        .stream
        .iter()
        .flat_map(|stream| api.parts(&stream.group));
    for name in [&api.root].into_iter().chain(items) {
        if seeds.iter().all(|seed| seed.name != *name) {
            let in_source = api
                .classes
                .get(name)
                .map(|class| &class.package)
                .filter(|package| !package.is_empty());
            seeds.push(Seed {
                name: name.clone(),
                package: key_of(in_source.unwrap_or(name)),
            });
        }
    }
    Ok(seeds)
}

/// The package of each type. Older uses go first, so that a new one moves nothing.
fn homes(api: &Api, seeds: &[Seed]) -> BTreeMap<String, String> {
    let mut homes: BTreeMap<String, String> = seeds
        .iter()
        .map(|seed| (seed.name.clone(), seed.package.clone()))
        .collect();
    let mut releases = ReleaseSet::NONE;
    for release in api.timeline.all().each() {
        releases |= release;
        for seed in seeds {
            spread(api, seed, &|own| own.meets(releases), &mut homes);
        }
    }
    for seed in seeds {
        spread(api, seed, &|_| true, &mut homes);
    }
    homes
}

/// Gives the seed's package to the homeless types that it reaches by the uses that `count`.
fn spread(
    api: &Api,
    seed: &Seed,
    counts: &dyn Fn(ReleaseSet) -> bool,
    homes: &mut BTreeMap<String, String>,
) {
    let mut open = vec![&seed.name];
    let mut seen: BTreeSet<&String> = BTreeSet::new();
    while let Some(name) = open.pop() {
        for (part, _) in api
            .dated_parts(name)
            .filter(|(_, releases)| counts(*releases))
        {
            let home = homes
                .entry(part.clone())
                .or_insert_with(|| seed.package.clone());
            if *home == seed.package && seen.insert(part) {
                open.push(part);
            }
        }
    }
}
