//! Assembles the modules of a generated crate.

use super::emitter::Emitter;
use super::module::{Item, Module, import};
use super::part::Part;
use super::rust_types::is_built_in;
use super::setters::setters;
use super::{catalog, names, tables};
use crate::error::Result;

/// Returns the modules of the crate's root: those of the first document, and one module for each
/// other document.
pub fn modules(
    parts: &[Part<'_>],
    has_serde: bool,
    notes: &mut Vec<String>,
) -> Result<Vec<Module>> {
    let others: Vec<&str> = parts[1..].iter().map(|part| part.document.name()).collect();
    let mut modules = modules_of(&parts[0], &others, has_serde, notes)?;
    for part in &parts[1..] {
        modules.push(Module {
            is_optional: true,
            children: modules_of(part, &[], has_serde, notes)?,
            ..Module::copy_of(part.document.name(), &part.templates.root).public()
        });
    }
    modules.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(modules)
}

/// Returns the modules of one document, sorted by name. A package whose name is in `taken` gets
/// another name for its module.
fn modules_of(
    part: &Part<'_>,
    taken: &[&str],
    has_serde: bool,
    notes: &mut Vec<String>,
) -> Result<Vec<Module>> {
    let api = part.api;
    let mut modules = vec![
        Module::from_tokens("rules", "The rule table.", catalog::rules(api))?.public(),
        Module::from_tokens(
            "schema",
            "The releases, and the entry to the tables.",
            catalog::schema(api, &part.templates.traits_of_helpers(api)),
        )?
        .reexported(),
    ];
    if part.is_at_root() {
        modules.push(
            Module::from_tokens(
                "measurements",
                "The measurement table.",
                catalog::measurements(),
            )?
            .public(),
        );
        modules.push(
            Module::from_tokens(
                "units",
                "The sizes of units, and conversion between them.",
                catalog::units(),
            )?
            .public(),
        );
    }
    if api.type_table.is_some() {
        modules.push(Module::from_tokens("types", "The type table.", catalog::types())?.public());
    }
    let mut helpers = part.templates.place(api, notes);
    // The including crate may have no feature `serde`, or one that is not meant for this code.
    if !has_serde {
        for helper in &mut helpers {
            helper.text = helper.text.replace("feature = \"serde\"", "any()");
        }
    }
    modules.extend(helpers);

    let emitter = Emitter { api, has_serde };
    let mut packages: Vec<(&str, String)> = Vec::new();
    for (package, doc) in &api.packages {
        let name = names::module(package, |name| {
            taken.contains(&name) || modules.iter().any(|module| module.name == name)
        });
        modules.push(
            Module::from_tokens(&name, doc, types(&emitter, package))?
                .public()
                .reexported(),
        );
        packages.push((package, name));
    }
    modules.push(tables::module(part, has_serde, &packages)?);
    modules.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(modules)
}

fn types(emitter: &Emitter<'_>, package: &str) -> Vec<Item> {
    let members = emitter.api.package(package);
    let mut choices = members.groups.iter().flat_map(|group| &group.members);
    let names_others =
        !members.classes.is_empty() || choices.any(|member| !is_built_in(&member.ty));
    let mut items: Vec<Item> = Vec::new();
    if names_others {
        items.push(import().into());
    }
    for class in members.classes {
        items.extend(emitter.class(class).into_iter().map(Item::from));
        items.push(Item::Text(setters(emitter.api, class)));
    }
    for group in members.groups {
        items.extend(emitter.group(group).into_iter().map(Item::from));
    }
    for enumeration in members.enumerations {
        items.push(match &enumeration.lender {
            Some(module) => Item::Text(format!(
                "pub use super::super::{module}{};\n",
                enumeration.label.name
            )),
            None => emitter.enumeration(enumeration).into(),
        });
    }
    items
}
