//! Places the hand-written templates whose needs the model meets.
//!
//! A helper starts with lines like `// needs: Life.limit: Option<f64>; CutterStatus::Broken; life`,
//! which name fields with their types, variants, types, and other helpers. A line
//! `// for each family: name!` adds a call of that macro for each family of measurements, and
//! `// for each item: name!` one for each struct that is a type of the streamed items. A `vocabulary`
//! is the third kind. A need of the document that this one builds on starts with its module.

use std::collections::{BTreeMap, BTreeSet};

use super::module::Module;
use super::names::RESERVED_TYPES;
use super::rust_types::{
    converts_from, field_names, field_type, kind_type, literal_names, member_names,
};
use crate::api::Api;

const NEEDS: &str = "// needs:";
const FOR_EACH: &str = "// for each ";

/// The helper that has the structs of the type table, and what it needs for them.
const TYPE_ROWS: &str = "type_info";
const TYPE_TABLE: &str = "type table";

/// What a helper needs that uses the facts of the rules between the parts of a document.
const INSPECTION: &str = "inspection";

pub struct Templates {
    pub manifest: String,
    pub root: String,
    /// Each one's name and text.
    pub helpers: Vec<(String, String)>,
}

fn needs_of(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().filter_map(|line| line.strip_prefix(NEEDS));
    lines.flat_map(|line| line.split(';')).map(str::trim)
}

fn unmet_need<'a>(text: &'a str, offered: &BTreeSet<String>) -> Option<&'a str> {
    needs_of(text).find(|need| !offered.contains(&compact(need)))
}

/// The capitalised words of some code.
fn type_names(code: &str) -> impl Iterator<Item = String> {
    let words = code.split(|c: char| !c.is_ascii_alphanumeric());
    words
        .filter(|word| word.starts_with(char::is_uppercase))
        .map(str::to_owned)
}

/// The names of the structs that a directive means by `kind`.
fn each<'a>(api: &'a Api, kind: &str) -> Vec<&'a String> {
    match (kind, &api.stream) {
        ("family", _) => api
            .families()
            .into_iter()
            .map(|family| &family.label.name)
            .collect(),
        ("item", Some(stream)) => {
            let items = &api.groups[&stream.group];
            let own = items
                .members
                .iter()
                .filter(|member| converts_from(items, member));
            own.filter_map(|member| member.ty.name()).collect()
        }
        ("vocabulary", _) => api.vocabularies.iter().collect(),
        _ => Vec::new(),
    }
}

/// The template without its directives, and with the calls that they ask for.
fn module(api: &Api, name: &str, template: &str) -> Module {
    let mut body = String::new();
    let mut calls = String::new();
    for line in template.lines().filter(|line| !line.starts_with(NEEDS)) {
        let Some((kind, call)) = line
            .strip_prefix(FOR_EACH)
            .and_then(|rest| rest.split_once(':'))
        else {
            body.extend([line, "\n"]);
            continue;
        };
        for name in each(api, kind) {
            calls += &format!("\n{}({name});\n", call.trim());
        }
    }
    let has_items = template.lines().any(|line| line.starts_with("pub "));
    Module {
        is_reexported: has_items,
        ..Module::new(name, body.trim_start().to_owned() + &calls)
    }
}

fn compact(text: &str) -> String {
    text.replace(' ', "").replace("r#", "")
}

impl Templates {
    /// The type names that the root re-exports and the helpers declare, and Rust's own.
    pub fn reserved_names(&self) -> BTreeSet<String> {
        let mut names: BTreeSet<String> = RESERVED_TYPES.map(str::to_owned).into();
        let code = self
            .root
            .lines()
            .filter(|line| !line.starts_with("//"))
            .collect::<Vec<&str>>()
            .join(" ");
        for rest in code.split("use ").skip(1) {
            names.extend(type_names(rest.split(';').next().unwrap_or_default()));
        }
        for line in self.helpers.iter().flat_map(|(_, text)| text.lines()) {
            if ["pub struct ", "pub enum ", "pub trait ", "pub type "]
                .iter()
                .any(|start| line.starts_with(start))
            {
                names.extend(type_names(line).next());
            }
        }
        names
    }

    /// All that a helper can need: what the model has, and the helpers that it can have.
    pub fn offers(&self, api: &Api) -> BTreeSet<String> {
        let mut offered = offers(api);
        // A helper may need another, in any order of names.
        for _ in &self.helpers {
            for (name, text) in &self.helpers {
                if unmet_need(text, &offered).is_none() {
                    offered.insert(name.clone());
                }
            }
        }
        offered
    }

    /// Takes from the model what only a helper that it cannot have would make whole.
    pub fn fit(&self, api: &mut Api) {
        let offered = self.offers(api);
        if api
            .type_table
            .take_if(|_| !offered.contains(TYPE_ROWS))
            .is_some()
        {
            api.inspection = None;
        }
        for class in api.classes.values_mut() {
            if class
                .helper
                .take_if(|helper| !offered.contains(helper))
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

    /// Each helper that the model cannot have, with the first of its needs that is not met.
    fn unmet_needs(&self, api: &Api) -> BTreeMap<&str, &str> {
        let offered = self.offers(api);
        let helpers = self.helpers.iter();
        helpers
            .filter_map(|(name, text)| Some((name.as_str(), unmet_need(text, &offered)?)))
            .collect()
    }

    /// Each need that is not met, with its helper. The need of another helper is left out, since it
    /// only follows from one that is listed.
    pub fn unmet_needs_of_model(&self, api: &Api) -> Vec<(&str, &str)> {
        let offered = self.offers(api);
        let is_helper = |need: &str| self.helpers.iter().any(|(name, _)| name == need);
        let mut unmet: Vec<(&str, &str)> = Vec::new();
        for (name, text) in &self.helpers {
            let needs =
                needs_of(text).filter(|need| !offered.contains(&compact(need)) && !is_helper(need));
            unmet.extend(needs.map(|need| (name.as_str(), need)));
        }
        unmet
    }

    pub(super) fn place(&self, api: &Api, notes: &mut Vec<String>) -> Vec<Module> {
        let unmet = self.unmet_needs(api);
        if api.stream.is_some() || !api.json_header_flags.is_empty() {
            for (name, need) in &unmet {
                notes.push(format!(
                    "the helper `{name}` is left out, since the model lacks `{need}`"
                ));
            }
        }
        let met = self
            .helpers
            .iter()
            .filter(|(name, _)| !unmet.contains_key(name.as_str()));
        met.map(|(name, text)| module(api, name, text)).collect()
    }
}

/// Everything that a helper can need, without spaces.
fn offers(api: &Api) -> BTreeSet<String> {
    let mut offers: Vec<String> = api.lent.clone();
    offers.extend(api.type_table.as_ref().map(|_| TYPE_TABLE.to_owned()));
    offers.extend(api.inspection.as_ref().map(|_| INSPECTION.to_owned()));
    for (name, class) in &api.classes {
        offers.push(name.clone());
        offers.extend(
            class
                .fields
                .iter()
                .zip(field_names(api, class))
                .map(|(field, ident)| format!("{name}.{ident}:{}", field_type(field))),
        );
    }
    for (name, group) in &api.groups {
        let name = kind_type(api, name).map_or(name.clone(), |kind| kind.to_string());
        offers.extend(
            member_names(api, group)
                .iter()
                .map(|variant| format!("{name}::{variant}")),
        );
    }
    for (name, enumeration) in &api.enumerations {
        offers.push(name.clone());
        offers.extend(
            literal_names(enumeration)
                .iter()
                .map(|variant| format!("{name}::{variant}")),
        );
    }
    if let Some(stream) = &api.stream {
        offers.extend(
            stream
                .common
                .iter()
                .map(|key| format!("{}.{key}", stream.group)),
        );
    }
    offers.iter().map(|offer| compact(offer)).collect()
}
