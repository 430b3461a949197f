//! Decides which helper templates go into the output. A helper is included if the model has every
//! type and field that the helper declares as needed.

use std::collections::{BTreeMap, BTreeSet};

use super::module::Module;
use super::names::RESERVED_TYPES;
use super::rust_types::{field_names, field_type, kind_type, literal_names, member_names};
use super::template::Template;
use crate::ir::Ir;

/// The helper that defines the structs of the type table, and the need that it declares.
const TYPE_ROWS: &str = "type_info";
const TYPE_TABLE: &str = "type table";

/// The need that a helper declares if it uses the facts for the rules between parts of a document.
const INSPECTION: &str = "inspection";

pub struct Templates {
    pub manifest: String,
    pub root: Template,
    pub helpers: Vec<Template>,
}

fn unmet_need<'a>(helper: &'a Template, provided: &BTreeSet<String>) -> Option<&'a str> {
    helper
        .needs
        .iter()
        .map(String::as_str)
        .find(|need| !provided.contains(&compact(need)))
}

fn compact(text: &str) -> String {
    text.replace(' ', "").replace("r#", "")
}

impl Templates {
    /// Returns the names that a generated type must not have: Rust's own, those that the root
    /// template imports, and those that the templates declare.
    pub fn reserved_names(&self) -> BTreeSet<String> {
        let mut names: BTreeSet<String> = RESERVED_TYPES.map(str::to_owned).into();
        names.extend(self.root.imported_types.iter().cloned());
        for template in self.helpers.iter().chain([&self.root]) {
            names.extend(template.exported_types.iter().cloned());
        }
        names
    }

    /// Returns every need that is met: the model's types and fields, and the helpers that will be
    /// included.
    pub fn provided(&self, ir: &Ir) -> BTreeSet<String> {
        let mut provided = provided(ir);
        // A helper may need a helper that comes later in the list, so the list is gone through
        // repeatedly.
        for _ in &self.helpers {
            for helper in &self.helpers {
                if unmet_need(helper, &provided).is_none() {
                    provided.insert(helper.name().to_owned());
                }
            }
        }
        provided
    }

    /// Removes the parts of the IR that depend on a helper that will not be included.
    pub fn fit(&self, ir: &mut Ir) {
        let provided = self.provided(ir);
        if ir
            .type_table
            .take_if(|_| !provided.contains(TYPE_ROWS))
            .is_some()
        {
            ir.inspection = None;
        }
        for class in ir.classes.values_mut() {
            if class
                .helper
                .take_if(|helper| !provided.contains(helper))
                .is_some()
            {
                class.unfolded.clear();
                class
                    .fields
                    .iter_mut()
                    .for_each(|field| field.is_folded = false);
            }
        }
    }

    /// Returns each helper that cannot be included, with the first of its needs that is not met.
    fn unmet_needs(&self, ir: &Ir) -> BTreeMap<&str, &str> {
        let provided = self.provided(ir);
        let helpers = self.helpers.iter();
        helpers
            .filter_map(|helper| Some((helper.name(), unmet_need(helper, &provided)?)))
            .collect()
    }

    /// Returns each need that the model does not meet, with the helper that has it. A need for
    /// another helper is left out, since it only follows from a need that is listed.
    pub fn unmet_needs_of_model(&self, ir: &Ir) -> Vec<(&str, &str)> {
        let provided = self.provided(ir);
        let is_helper = |need: &str| self.helpers.iter().any(|helper| helper.name() == need);
        let mut unmet: Vec<(&str, &str)> = Vec::new();
        for helper in &self.helpers {
            let needs = helper
                .needs
                .iter()
                .filter(|need| !provided.contains(&compact(need)) && !is_helper(need));
            unmet.extend(needs.map(|need| (helper.name(), need.as_str())));
        }
        unmet
    }

    /// Returns the traits that the included helpers implement.
    pub(super) fn traits_of_helpers(&self, ir: &Ir) -> BTreeSet<&str> {
        let unmet = self.unmet_needs(ir);
        let placed = self
            .helpers
            .iter()
            .filter(|helper| !unmet.contains_key(helper.name()));
        placed
            .flat_map(|helper| &helper.implemented_traits)
            .map(String::as_str)
            .collect()
    }

    pub(super) fn place(&self, ir: &Ir, notes: &mut Vec<String>) -> Vec<Module> {
        let unmet = self.unmet_needs(ir);
        if ir.root_list.is_some() || !ir.json_header_flags.is_empty() {
            for (name, need) in &unmet {
                notes.push(format!(
                    "the helper `{name}` is left out, since the model lacks `{need}`"
                ));
            }
        }
        let met = self
            .helpers
            .iter()
            .filter(|helper| !unmet.contains_key(helper.name()));
        met.map(|helper| Module {
            is_reexported: helper.has_exports,
            ..Module::copy_of(helper.name(), helper)
        })
        .collect()
    }
}

/// Returns every type, field and variant of the IR in the form of a helper's need, without spaces.
fn provided(ir: &Ir) -> BTreeSet<String> {
    let mut provided: Vec<String> = ir.imports.clone();
    provided.extend(ir.type_table.as_ref().map(|_| TYPE_TABLE.to_owned()));
    provided.extend(ir.inspection.as_ref().map(|_| INSPECTION.to_owned()));
    for (name, class) in &ir.classes {
        provided.push(name.clone());
        provided.extend(
            class
                .fields
                .iter()
                .zip(field_names(ir, class))
                .map(|(field, ident)| format!("{name}.{ident}:{}", field_type(field))),
        );
    }
    for (name, group) in &ir.groups {
        let name = kind_type(ir, name).map_or(name.clone(), |kind| kind.to_string());
        provided.extend(
            member_names(ir, group)
                .iter()
                .map(|variant| format!("{name}::{variant}")),
        );
    }
    for (name, enumeration) in &ir.enumerations {
        provided.push(name.clone());
        provided.extend(
            literal_names(enumeration)
                .iter()
                .map(|variant| format!("{name}::{variant}")),
        );
    }
    if let Some(root_list) = &ir.root_list {
        provided.extend(
            root_list
                .common
                .iter()
                .map(|key| format!("{}.{key}", root_list.group)),
        );
    }
    provided.iter().map(|item| compact(item)).collect()
}
