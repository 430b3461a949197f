//! Checks the overlay's facts for the rules between parts of a document against the model, and adds
//! them to the IR.

use std::collections::BTreeSet;

use heck::ToUpperCamelCase;
use mtconnect_runtime::codegen::{ObservationRoles, TreeRoles};

use super::known_names::{Names, Resolver, fits};
use super::{advice, agent};
use crate::error::{Error, Result};
use crate::ir::{
    Enumeration, Field, Inspection, Ir, ObservationFacts, Position, RepresentationRow, Roles,
    TreeFacts, Type,
};
use crate::model::{Model, ReleaseSet};
use crate::overlay::{self, Content, Entry, OnlyOn, Reference};
use crate::reconcile::context::Context;

/// The ending that marks an attribute as a reference. It also matches with a small first letter.
const REFERENCE_ENDING: &str = "IdRef";

fn texts(enumeration: Option<&Enumeration>) -> BTreeSet<String> {
    enumeration
        .iter()
        .flat_map(|enumeration| &enumeration.literals)
        .map(|literal| literal.text.clone())
        .collect()
}

/// Iterates over the fields, in any class, that are the attribute `name`.
fn attribute_fields<'a>(ir: &'a Ir, name: &'a str) -> impl Iterator<Item = &'a Field> {
    let fields = ir.classes.values().flat_map(|class| &class.fields);
    fields.filter(move |field| {
        field.routes[0].form.position == Position::Attribute && field.wire_name() == name
    })
}

/// Returns the enumeration that is the type of an attribute in a class.
fn enum_of<'a>(ir: &'a Ir, class: &str, attribute: &str) -> Option<&'a Enumeration> {
    match &ir
        .classes
        .get(class)?
        .fields
        .iter()
        .find(|field| field.wire_name() == attribute)?
        .ty
    {
        Type::Enumeration(name) => ir.enumerations.get(name),
        _ => None,
    }
}

fn role<'a>(roles: &'a Roles, wanted: &str) -> &'a str {
    roles
        .iter()
        .find(|(role, _)| *role == wanted)
        .map_or("", |(_, name)| name)
}

/// Resolves the overlay's facts. `base` is the IR of the document that this one builds on.
pub fn resolve(ir: &mut Ir, model: &Model, base: Option<&Ir>, context: Context<'_>) -> Result<()> {
    let mut names = Names::default();
    base.into_iter().chain([&*ir]).for_each(|ir| names.add(ir));
    names.elements.extend(
        model
            .schemas
            .values()
            .flat_map(|schema| schema.elements.keys().cloned()),
    );
    let resolver = Resolver { context, names };
    let entries = &context.overlay.inspection;
    if !entries.tree_roles.is_empty() {
        ir.inspection = resolver
            .tree(ir, model)?
            .map(|facts| Inspection::Tree(Box::new(facts)));
    } else if let Some(base) = base
        && !entries.observation_roles.is_empty()
    {
        ir.inspection = resolver
            .observations(ir, base)?
            .map(Inspection::Observations);
    } else if let Some(origin) = entries.any_origin() {
        return Err(Error::input(
            &origin.place,
            "this entry is for Devices or Streams; say which with `applies-to`",
        ));
    }
    Ok(())
}

impl Resolver<'_> {
    /// Returns the name that plays each of the `wanted` roles. A later entry overrides an earlier
    /// one.
    fn roles(&self, entries: &[Entry<overlay::Roles>], wanted: &[&'static str]) -> Result<Roles> {
        let key_of = |role: &str| role.replace('_', "-");
        let keys: BTreeSet<String> = wanted.iter().map(|role| key_of(role)).collect();
        for entry in entries {
            for (key, name) in &entry.value {
                if !keys.contains(key) {
                    return Err(Error::input(
                        &entry.origin.place,
                        format!("no rule has a role `{key}`"),
                    ));
                }
                let known = if key.ends_with("-attribute") {
                    &self.names.attributes
                } else {
                    &self.names.elements
                };
                self.require(&entry.origin, std::slice::from_ref(name), known)?;
            }
        }
        let resolved = |role: &&'static str| match entries
            .iter()
            .rev()
            .find_map(|entry| entry.get(&key_of(role)))
        {
            Some(name) => Ok((*role, name.clone())),
            None => Err(Error::input(
                &entries[0].origin.place,
                format!("the role `{}` has no name", key_of(role)),
            )),
        };
        wanted.iter().map(resolved).collect()
    }

    /// Resolves the facts for Devices. Returns `None` if the model has no type table, which the
    /// rules need.
    fn tree(&self, ir: &mut Ir, model: &Model) -> Result<Option<TreeFacts>> {
        let entries = &self.context.overlay.inspection;
        let roles = self.roles(&entries.tree_roles, TreeRoles::ROLES)?;
        let kinds_entry = self
            .context
            .overlay
            .kinds
            .iter()
            .find(|kinds| kinds.name == role(&roles, "component"));
        let kinds = kinds_entry
            .and_then(|kinds| kinds.kind.clone())
            .filter(|name| ir.enumerations.contains_key(name));
        let (Some(table), Some(kinds)) = (&ir.type_table, kinds) else {
            ir.type_table = None;
            return Ok(None);
        };
        let (kind_names, types) = (
            texts(ir.enumerations.get(&kinds)),
            texts(ir.enumerations.get(&table.types)),
        );
        for entry in &entries.references {
            self.require(&entry.origin, &entry.attributes, &self.names.attributes)?;
            self.require(
                &entry.origin,
                &[&entry.on[..], &entry.to].concat(),
                &self.names.elements,
            )?;
        }
        for entry in &entries.required_data_items {
            self.require(&entry.origin, &entry.kinds, &kind_names)?;
            self.require(&entry.origin, &entry.types, &types)?;
            if ir.rules.iter().all(|rule| rule.id != entry.rule) {
                return Err(Error::input(
                    &entry.origin.place,
                    format!("no `[[rule]]` has the id `{}`", entry.rule),
                ));
            }
        }
        let data_item = role(&roles, "data_item");
        let representations = self.representations(
            enum_of(ir, data_item, role(&roles, "representation_attribute")),
            &table.categories,
        )?;
        let references: Vec<Reference> = entries
            .references
            .iter()
            .rev()
            .map(|entry| entry.value.clone())
            .collect();
        let classes = model
            .sysml()
            .into_iter()
            .flat_map(|design| design.classes.values());
        let mut organizers: BTreeSet<String> = classes
            .filter(|class| class.is_organizer)
            .map(|class| class.name.clone())
            .collect();
        organizers.extend(self.list(&entries.organizers, &kind_names)?);
        let enum_name = |attribute_role: &str| {
            let enumeration = enum_of(ir, data_item, role(&roles, attribute_role));
            enumeration.map(|enumeration| enumeration.label.name.clone())
        };
        let facts = TreeFacts {
            units: enum_name("units_attribute"),
            native_units: enum_name("native_units_attribute"),
            unit_spellings: advice::unit_spellings(self)?,
            replacements: advice::replacements(self, &types)?,
            organizers: organizers.into_iter().collect(),
            untargeted: untargeted(ir, &references),
            agent: agent::resolve(self, &types)?,
            references,
            requirements: entries
                .required_data_items
                .iter()
                .map(|entry| entry.value.clone())
                .collect(),
            roles,
            kinds,
        };
        if let Some(table) = &mut ir.type_table {
            table.representations = representations;
        }
        Ok(Some(facts))
    }

    /// Returns a row for each literal of the enum of representations. A model without that enum
    /// gets only the plain representation.
    fn representations(
        &self,
        enumeration: Option<&Enumeration>,
        categories: &[String],
    ) -> Result<Vec<RepresentationRow>> {
        let entries = &self.context.overlay.inspection.representations;
        for entry in entries {
            self.require(
                &entry.origin,
                std::slice::from_ref(&entry.name),
                &texts(enumeration),
            )?;
            self.require(
                &entry.origin,
                &entry.categories,
                &categories.iter().cloned().collect(),
            )?;
        }
        let row = |name: &String, releases: ReleaseSet| {
            let entry = entries.iter().rfind(|entry| entry.name == *name);
            let may_have = |index: &usize| {
                entry.is_none_or(|entry| {
                    entry.categories.is_empty() || entry.categories.contains(&categories[*index])
                })
            };
            RepresentationRow {
                name: name.clone(),
                suffix: if entry.is_some_and(|entry| entry.plain) {
                    String::new()
                } else {
                    name.to_upper_camel_case()
                },
                releases,
                content: entry.map_or(Content::Single, |entry| entry.content),
                categories: (0..categories.len()).filter(may_have).collect(),
            }
        };
        Ok(match enumeration {
            Some(enumeration) => enumeration
                .literals
                .iter()
                .map(|literal| row(&literal.text, literal.releases))
                .collect(),
            None => entries
                .iter()
                .filter(|entry| entry.plain)
                .map(|entry| row(&entry.name, self.context.timeline.all()))
                .collect(),
        })
    }

    /// Resolves the facts for Streams. Returns `None` if the `base` has no type table, which the
    /// rules need.
    fn observations(&self, ir: &Ir, base: &Ir) -> Result<Option<ObservationFacts>> {
        let (Some(table), Some(Inspection::Tree(tree))) = (&base.type_table, &base.inspection)
        else {
            return Ok(None);
        };
        let entries = &self.context.overlay.inspection;
        let roles = self.roles(&entries.observation_roles, ObservationRoles::ROLES)?;
        let types = texts(base.enumerations.get(&table.types));
        let representations: BTreeSet<String> = table
            .representations
            .iter()
            .map(|row| row.name.clone())
            .collect();
        let expanded = |patterns: &[String]| {
            types
                .iter()
                .filter(|name| patterns.iter().any(|pattern| fits(name, pattern)))
                .cloned()
                .collect()
        };
        let mut restrictions: Vec<OnlyOn> = Vec::new();
        for entry in entries.only_on.iter().rev() {
            self.require(&entry.origin, &entry.attributes, &self.names.attributes)?;
            self.require(
                &entry.origin,
                &[&entry.types[..], &entry.value_types].concat(),
                &types,
            )?;
            self.require(&entry.origin, &entry.representations, &representations)?;
            restrictions.push(OnlyOn {
                types: expanded(&entry.types),
                value_types: expanded(&entry.value_types),
                ..entry.value.clone()
            });
        }
        let condition_ids = attribute_fields(ir, role(&roles, "condition_id_attribute"));
        Ok(Some(ObservationFacts {
            condition_id_releases: condition_ids
                .flat_map(|field| &field.routes)
                .map(|route| route.releases)
                .collect(),
            restrictions,
            added_by_agent: self.list(&entries.added_by_agent, &types)?,
            agent_components: self.list(
                &entries.agent_components,
                &texts(base.enumerations.get(&tree.kinds)),
            )?,
            roles,
        }))
    }
}

/// Finds the attributes whose names look like references but that have no entry, each as
/// `Class.attribute`.
fn untargeted(ir: &Ir, references: &[Reference]) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    for (name, class) in &ir.classes {
        // If a class has kinds, its elements are named after the kinds and not after the class.
        let mut elements: BTreeSet<String> = BTreeSet::from([name.clone()]);
        for field in class
            .fields
            .iter()
            .filter(|field| field.routes[0].form.position == Position::Name)
        {
            elements.extend(texts(
                field.ty.name().and_then(|kinds| ir.enumerations.get(kinds)),
            ));
        }
        for attribute in class.fields.iter().map(Field::wire_name) {
            let has_entry = |reference: &Reference| {
                reference.attributes.contains(&attribute)
                    && (reference.on.is_empty()
                        || reference.on.iter().any(|owner| elements.contains(owner)))
            };
            if attribute.to_upper_camel_case().ends_with(REFERENCE_ENDING)
                && !references.iter().any(has_entry)
            {
                found.push(format!("{name}.{attribute}"));
            }
        }
    }
    found
}
