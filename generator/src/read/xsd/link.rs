//! Links schemas: it completes each with the declarations that it imports, and adds it to the
//! model.

use std::collections::BTreeMap;

use super::Xsd;
use super::deduplicate::deduplicate;
use crate::error::{Error, Result};
use crate::model::references::Reference;
use crate::model::schema::{Complex, Schema};
use crate::model::{Model, Release};
use crate::read::Reader;

/// Adds the schemas to the model, and returns the releases that were added or replaced.
pub fn add(
    mut all: Vec<Xsd>,
    model: &mut Model,
    library: &dyn Fn() -> Result<Model>,
    reader: &mut Reader<'_>,
) -> Result<Vec<Release>> {
    // A file that another file includes or imports, such as xlink.xsd, is not a release by itself.
    let mut index = 0;
    while let Some(xsd) = all.get(index) {
        let is_part = all
            .iter()
            .enumerate()
            .any(|(other, whole)| other != index && whole.files.contains(&xsd.files[0]));
        if is_part {
            all.remove(index);
        } else {
            index += 1;
        }
    }
    all.sort_by_key(|xsd| (xsd.is_extension, xsd.release, xsd.is_xsd_1_1));
    let mut added: BTreeMap<Release, (String, bool)> = BTreeMap::new();
    for mut xsd in all {
        if let Some(fault) = xsd.fault {
            return Err(fault);
        }
        model.prose.append(&mut xsd.prose);
        if xsd.is_extension {
            extend(&xsd, model)?;
            reader.effects.record(&xsd.name, xsd.effects);
            continue;
        }
        if first_missing(&xsd.schema).is_some_and(|missing| missing.name().contains(':')) {
            for provider in library()?.schemas.values().rev() {
                copy_missing_types(&mut xsd.schema, provider);
            }
        }
        complete(&mut xsd.schema).map_err(|(subject, cause)| fault(&xsd, &subject, cause))?;
        if xsd.merges_equal_types {
            deduplicate(&mut xsd.schema);
        }
        match added.get(&xsd.release) {
            Some((first, false)) if xsd.is_xsd_1_1 => reader.notes.push(format!(
                "{}: not used, since {first} is the XSD 1.0 form of release {}",
                xsd.name, xsd.release
            )),
            Some((first, _)) if model.schemas[&xsd.release] != xsd.schema => {
                return Err(Error::input(
                    &xsd.name,
                    format!(
                        "this and {first} are both release {}, and differ",
                        xsd.release
                    ),
                ));
            }
            _ => {
                reader.effects.record(&xsd.name, xsd.effects);
                added.insert(xsd.release, (xsd.name, xsd.is_xsd_1_1));
                model.schemas.insert(xsd.release, xsd.schema);
            }
        }
    }
    Ok(added.into_keys().collect())
}

fn fault(xsd: &Xsd, subject: &Reference, cause: String) -> Error {
    Error::input(xsd.places.get(subject).unwrap_or(&xsd.name), cause)
}

fn missing(schema: &Schema) -> impl Iterator<Item = Reference> {
    schema
        .declarations()
        .flat_map(|declaration| schema.uses(&declaration))
        .filter(|used| !used.name().is_empty() && !schema.declares(used))
}

fn first_missing(schema: &Schema) -> Option<Reference> {
    missing(schema).next()
}

/// Copies from `provider` the simple types of other namespaces that `schema` uses but does not
/// declare.
fn copy_missing_types(schema: &mut Schema, provider: &Schema) {
    let mut wanted: Vec<Reference> = missing(schema).collect();
    while let Some(reference) = wanted.pop() {
        let is_shared = reference.name().split_once(':').is_some_and(|(prefix, _)| {
            provider.prefixes.get(prefix) == schema.prefixes.get(prefix)
        });
        if is_shared
            && !schema.declares(&reference)
            && let Reference::Type(ty) = &reference
            && let Some(simple) = provider.simple.get(ty)
        {
            schema.simple.insert(ty.clone(), simple.clone());
            wanted.extend(provider.uses(&reference));
        }
    }
}

/// Restores each type that a vendor's schema refers to, but that was merged with its equals when
/// the official XSD was read. Such a type is found through the element that it was named after.
fn restore_merged_types(schema: &mut Schema) {
    for reference in missing(schema).collect::<Vec<Reference>>() {
        if let Reference::Type(name) = reference
            && let Some(global) = name
                .strip_suffix("Type")
                .and_then(|stem| schema.elements.get(stem))
            && schema.complex.contains_key(&global.ty)
        {
            let base = Some(global.ty.clone());
            schema.complex.insert(
                name,
                Complex {
                    base,
                    ..Complex::default()
                },
            );
        }
    }
}

/// Checks that every name is declared, and that no declaration is derived from itself. An element
/// without a type gets the type of its substitution group's head. An error contains the name at
/// fault.
pub fn complete(schema: &mut Schema) -> Result<(), (Reference, String)> {
    if let Some(missing) = first_missing(schema) {
        let elsewhere = missing
            .name()
            .split_once(':')
            .and_then(|(prefix, _)| schema.prefixes.get(prefix));
        let hint = elsewhere
            .map(|uri| format!(" in a local schema of `{uri}`; nothing is ever fetched"))
            .unwrap_or_default();
        let cause = format!("{missing} is not declared{hint}");
        return Err((missing, cause));
    } else if let Some(circular) = schema.find_cycle() {
        let cause = format!("{circular} is derived from itself");
        return Err((circular, cause));
    }
    let untyped = schema
        .elements
        .iter()
        .filter(|(_, global)| global.ty.is_empty());
    let untyped: Vec<String> = untyped.map(|(name, _)| name.clone()).collect();
    for name in untyped {
        let mut lineage = std::iter::successors(schema.elements.get(&name), |global| {
            schema.elements.get(global.head.as_ref()?)
        });
        let ty = lineage
            .find(|global| !global.ty.is_empty())
            .map(|global| global.ty.clone());
        schema
            .elements
            .entry(name)
            .and_modify(|global| global.ty = ty.unwrap_or_default());
    }
    Ok(())
}

/// Adds a vendor's declarations to the release that the vendor imports, and to every other release
/// that has all that they use.
fn extend(vendor: &Xsd, model: &mut Model) -> Result<()> {
    let Some(imported) = model.schemas.get(&vendor.release).cloned() else {
        let cause = format!(
            "it imports release {}, which is not at hand; extend the snapshot (--extend), \
             or add that release's XSD",
            vendor.release
        );
        return Err(Error::input(&vendor.name, cause));
    };
    for (release, schema) in &mut model.schemas {
        let mut extended = schema.clone();
        let added = vendor.schema.clone();
        extended.prefixes.extend(added.prefixes);
        extended.own_prefixes.extend(added.own_prefixes);
        extended.elements.extend(added.elements);
        extended.complex.extend(added.complex);
        extended.simple.extend(added.simple);
        extended.rules.extend(added.rules);
        extended.subtypes.extend(added.subtypes);
        extended.extensions.extend(added.extensions);
        copy_missing_types(&mut extended, &imported);
        restore_merged_types(&mut extended);
        match complete(&mut extended) {
            Ok(()) => *schema = extended,
            Err((subject, cause)) if *release == vendor.release => {
                let is_official = !subject.name().contains(':');
                return Err(fault(
                    vendor,
                    &subject,
                    if is_official {
                        format!("{cause} among what the documents of release {release} use")
                    } else {
                        cause
                    },
                ));
            }
            Err(_) => {}
        }
    }
    Ok(())
}
