//! Places the hand-written templates whose needs the model meets.
//!
//! A helper starts with lines like `// needs: Life.limit: Option<f64>; CutterStatus::Broken; life`,
//! which name fields with their types, variants, types, and other helpers. A line
//! `// for each family: name!` adds a call of that macro for each family of measurements.

use std::collections::BTreeSet;

use super::module::Module;
use super::names::RESERVED_TYPES;
use super::rust_types::{field_names, field_type, kind_type, literal_names, member_names};
use crate::api::Api;

const NEEDS: &str = "// needs:";
const FOR_EACH_FAMILY: &str = "// for each family:";

pub struct Templates {
    pub manifest: String,
    pub root: String,
    /// Each one's name and text.
    pub helpers: Vec<(String, String)>,
}

fn needs(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| line.strip_prefix(NEEDS)).flat_map(|line| line.split(';')).map(str::trim)
}

fn compact(text: &str) -> String {
    text.replace(' ', "").replace("r#", "")
}

impl Templates {
    /// The type names that the root re-exports and the helpers declare, and Rust's own.
    pub fn reserved_names(&self) -> BTreeSet<String> {
        let words = |text: &str| {
            text.split(|c: char| !c.is_ascii_alphanumeric())
                .filter(|word| word.starts_with(char::is_uppercase))
                .map(str::to_owned)
                .collect::<Vec<String>>()
        };
        let reexported =
            self.root.split("pub use ").skip(1).flat_map(|rest| words(rest.split(';').next().unwrap_or_default()));
        let is_declaration = |line: &&str| {
            ["pub struct ", "pub enum ", "pub trait ", "pub type "].iter().any(|start| line.starts_with(start))
        };
        let declared = self
            .helpers
            .iter()
            .flat_map(|(_, text)| text.lines().filter(is_declaration))
            .filter_map(|line| words(line).into_iter().next());
        reexported.chain(declared).chain(RESERVED_TYPES.map(str::to_owned)).collect()
    }

    pub(super) fn place(&self, api: &Api, notes: &mut Vec<String>) -> Vec<Module> {
        let mut offered = offers(api);
        // A helper may need another, in any order of names.
        for _ in 0..self.helpers.len() {
            let met = self.helpers.iter().filter(|(_, text)| needs(text).all(|need| offered.contains(&compact(need))));
            offered.extend(met.map(|(name, _)| name.clone()).collect::<Vec<String>>());
        }
        let mut modules: Vec<Module> = Vec::new();
        for (name, text) in &self.helpers {
            if let Some(need) = needs(text).find(|need| !offered.contains(&compact(need))) {
                notes.extend(
                    api.stream
                        .is_some()
                        .then(|| format!("the helper `{name}` is left out, since the model lacks `{need}`")),
                );
                continue;
            }
            let body: String = text
                .lines()
                .filter(|line| !line.starts_with(NEEDS) && !line.starts_with(FOR_EACH_FAMILY))
                .flat_map(|line| [line, "\n"])
                .collect();
            let macros = text.lines().filter_map(|line| line.strip_prefix(FOR_EACH_FAMILY)).map(str::trim);
            let calls: String = macros
                .flat_map(|call| {
                    api.families().into_iter().map(move |family| format!("\n{call}({});\n", family.label.name))
                })
                .collect();
            let has_items = text.lines().any(|line| line.starts_with("pub "));
            let text = body.trim_start().to_owned() + &calls;
            modules.push(Module { is_reexported: has_items, ..Module::new(name, text) });
        }
        modules
    }
}

/// Everything that a helper can need, without spaces.
fn offers(api: &Api) -> BTreeSet<String> {
    let mut offers: Vec<String> = Vec::new();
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
        offers.extend(member_names(api, group).iter().map(|variant| format!("{name}::{variant}")));
    }
    for (name, enumeration) in &api.enumerations {
        offers.extend(literal_names(enumeration).iter().map(|variant| format!("{name}::{variant}")));
    }
    if let Some(stream) = &api.stream {
        offers.extend(stream.common.iter().map(|key| format!("{}.{key}", stream.group)));
    }
    offers.iter().map(|offer| compact(offer)).collect()
}
