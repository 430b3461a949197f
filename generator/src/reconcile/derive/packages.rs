//! Decides which types are kept, and the package of each. A package becomes a module.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::Result;
use crate::ir::Ir;
use crate::model::ReleaseSet;
use crate::reconcile::context::Context;
use crate::reconcile::look_up::type_names;
use crate::reconcile::lower::shape::key_of;

/// Removes the types that cannot be reached from the root, such as an enumeration whose only field
/// the overlay has turned into text.
pub fn prune(ir: &mut Ir) {
    let mut open: Vec<&String> = [&ir.root].into_iter().chain(&ir.vocabularies).collect();
    let mut reached = BTreeSet::new();
    while let Some(name) = open.pop() {
        if reached.insert(name.clone()) {
            open.extend(ir.parts(name));
        }
    }
    ir.classes.retain(|name, _| reached.contains(name));
    ir.groups.retain(|name, _| reached.contains(name));
    ir.enumerations.retain(|name, _| reached.contains(name));
    for group in ir.groups.values_mut() {
        group.peers.retain(|peer| reached.contains(peer));
    }
}

/// A type whose package is decided first. The types that it uses follow it into that package.
struct Seed {
    name: String,
    package: String,
}

/// Assigns each type to a package. A type goes where the overlay lists it, and otherwise with the
/// first listed type that uses it. A new asset type gets a new package, so that no existing type
/// has to move.
pub fn assign(ir: &mut Ir, context: Context<'_>) -> Result<()> {
    let homes = homes(ir, &seeds(ir, context)?);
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
        ir.packages.insert(package.clone(), doc);
    }
    for (name, class) in &mut ir.classes {
        class.package.clone_from(&homes[name]);
    }
    for (name, group) in &mut ir.groups {
        group.package.clone_from(&homes[name]);
    }
    for (name, enumeration) in &mut ir.enumerations {
        enumeration.package.clone_from(&homes[name]);
    }
    Ok(())
}

/// Returns the seeds: the types that the overlay lists, and then the root and each type of item
/// that it does not list.
fn seeds(ir: &Ir, context: Context<'_>) -> Result<Vec<Seed>> {
    let known = type_names(ir);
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
    for (name, catalog) in ir
        .vocabularies
        .iter()
        .flat_map(|name| Some(name).zip(context.overlay.catalog.as_ref()))
    {
        seeds.push(Seed {
            name: name.clone(),
            package: catalog.package.clone(),
        });
    }
    let items = ir
        .root_list
        .iter()
        .flat_map(|root_list| ir.parts(&root_list.group));
    for name in [&ir.root].into_iter().chain(items) {
        if seeds.iter().all(|seed| seed.name != *name) {
            let in_source = ir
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

/// Returns the package of each type. Uses in older releases count first, so that a use in a new
/// release moves nothing.
fn homes(ir: &Ir, seeds: &[Seed]) -> BTreeMap<String, String> {
    let mut homes: BTreeMap<String, String> = seeds
        .iter()
        .map(|seed| (seed.name.clone(), seed.package.clone()))
        .collect();
    let mut releases = ReleaseSet::NONE;
    for release in ir.timeline.all().each() {
        releases |= release;
        for seed in seeds {
            spread(ir, seed, &|used_in| used_in.meets(releases), &mut homes);
        }
    }
    for seed in seeds {
        spread(ir, seed, &|_| true, &mut homes);
    }
    homes
}

/// Gives the seed's package to each type that has none yet and that the seed uses, directly or not.
/// Only uses in releases for which `counts` holds are followed.
fn spread(
    ir: &Ir,
    seed: &Seed,
    counts: &dyn Fn(ReleaseSet) -> bool,
    homes: &mut BTreeMap<String, String>,
) {
    let mut open = vec![&seed.name];
    let mut seen: BTreeSet<&String> = BTreeSet::new();
    while let Some(name) = open.pop() {
        for (part, _) in ir
            .parts_with_releases(name)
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
