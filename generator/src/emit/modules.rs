//! Assembles the modules of a generated crate.

use super::emitter::Emitter;
use super::module::{Item, Module, import};
use super::part::Part;
use super::rust_types::is_built_in;
use super::setters::setters;
use super::{look_up, names, tables};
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
    let ir = part.ir;
    let mut modules = vec![
        Module::from_tokens("rules", "The rule table.", look_up::rules(ir))?.public(),
        Module::from_tokens(
            "schema",
            "The releases, and the entry to the tables.",
            look_up::schema(ir, &part.templates.traits_of_helpers(ir)),
        )?
        .reexported(),
    ];
    if part.is_at_root() {
        modules.push(
            Module::from_tokens(
                "measurements",
                "The measurement table.",
                look_up::measurements(),
            )?
            .public(),
        );
        modules.push(
            Module::from_tokens(
                "units",
                "The sizes of units, and conversion between them.",
                look_up::units(),
            )?
            .public(),
        );
    }
    if ir.type_table.is_some() {
        modules.push(Module::from_tokens("types", "The type table.", look_up::types())?.public());
    }
    let mut helpers = part.templates.place(ir, notes);
    // The including crate may have no feature `serde`, or one that is not meant for this code.
    if !has_serde {
        for helper in &mut helpers {
            helper.text = helper.text.replace("feature = \"serde\"", "any()");
        }
    }
    modules.extend(helpers);

    let emitter = Emitter { ir, has_serde };
    let mut packages: Vec<(&str, String)> = Vec::new();
    for (package, doc) in &ir.packages {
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
    let members = emitter.ir.package(package);
    let mut choices = members.groups.iter().flat_map(|group| &group.members);
    let names_others =
        !members.classes.is_empty() || choices.any(|member| !is_built_in(&member.ty));
    let mut items: Vec<Item> = Vec::new();
    if names_others {
        items.push(import().into());
    }
    for class in members.classes {
        items.extend(emitter.class(class).into_iter().map(Item::from));
        items.push(Item::Text(setters(emitter.ir, class)));
    }
    for group in members.groups {
        items.extend(emitter.group(group).into_iter().map(Item::from));
    }
    for enumeration in members.enumerations {
        items.push(match &enumeration.base {
            Some(module) => Item::Text(format!(
                "pub use super::super::{module}{};\n",
                enumeration.label.name
            )),
            None => emitter.enumeration(enumeration).into(),
        });
    }
    items
}
