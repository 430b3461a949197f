//! Which modules a generated crate has.

use proc_macro2::TokenStream;

use super::emitter::Emitter;
use super::helpers::Templates;
use super::module::{Module, import};
use super::rust_types::is_rusts_own;
use super::{catalog, names, tables};
use crate::api::Api;
use crate::error::Result;
use crate::model::Model;

/// Sorted by name.
pub fn modules(
    api: &Api,
    model: &Model,
    templates: &Templates,
    has_serde: bool,
    notes: &mut Vec<String>,
) -> Result<Vec<Module>> {
    let mut modules = vec![
        Module::from_tokens(
            "measurements",
            "The measurement table.",
            catalog::measurements(),
        )?
        .public(),
        Module::from_tokens("rules", "The rule table.", catalog::rules())?.public(),
        Module::from_tokens(
            "units",
            "The sizes of units, and conversion between them.",
            catalog::units(),
        )?
        .public(),
        Module::from_tokens(
            "schema",
            "The releases, and the entry to the tables.",
            catalog::schema(api),
        )?
        .reexported(),
    ];
    modules.extend(templates.place(api, notes));

    let emitter = Emitter { api, has_serde };
    let mut packages: Vec<(&str, String)> = Vec::new();
    for (package, doc) in &api.packages {
        let name = names::module(package, |name| {
            modules.iter().any(|module| module.name == name)
        });
        modules.push(
            Module::from_tokens(&name, doc, types(&emitter, package))?
                .public()
                .reexported(),
        );
        packages.push((package, name));
    }
    modules.push(tables::module(api, model, has_serde, &packages)?);
    modules.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(modules)
}

fn types(emitter: &Emitter<'_>, package: &str) -> Vec<TokenStream> {
    let members = emitter.api.package(package);
    let mut choices = members.groups.iter().flat_map(|group| &group.members);
    let names_others =
        !members.classes.is_empty() || choices.any(|member| !is_rusts_own(&member.ty));
    let import = names_others.then(import).into_iter();
    let classes = members
        .classes
        .into_iter()
        .flat_map(|class| emitter.class(class));
    let groups = members
        .groups
        .into_iter()
        .flat_map(|group| emitter.group(group));
    let enumerations = members
        .enumerations
        .into_iter()
        .map(|enumeration| emitter.enumeration(enumeration));
    import
        .chain(classes)
        .chain(groups)
        .chain(enumerations)
        .collect()
}
