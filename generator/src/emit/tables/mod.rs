//! Emits the private module `tables`. The runtime uses it to read, validate and write the generated
//! types.

mod agent;
mod by_release;
mod checks;
mod classes;
mod context;
mod grammar;
mod inspection;
mod measurements;
mod members;
mod release_sets;
mod text;
mod types;
mod xsd_types;

use self::context::Tables;
pub use self::text::block;
use self::text::{optional_string, rows, slice, string, strings};
use super::module::Module;
use super::names;
use super::part::Part;
use crate::error::Result;
use crate::ir::{FieldRef, Inspection};

const ROOT_DOC: &str =
    "The tables by which the runtime reads, checks and writes the types of this crate.";

const PREAMBLE: &str = "\
#![allow(unused_imports, reason = \"what the tables use depends on the model\")]

use super::{RELEASES, rt};
use rt::table::*;

/// The generated types, kept apart since they may be called what the words of a table are.
mod lib {
    pub use super::super::*;
}";

/// Emits the module `tables`. `packages` has each package's name with the name of its module.
pub fn module(part: &Part<'_>, has_serde: bool, packages: &[(&str, String)]) -> Result<Module> {
    let tables = Tables::new(part.ir, part.model, has_serde);
    let mut children = vec![child(
        "grammar",
        "What each release's XSD says, for the profile `xsd`.",
        tables.grammar(),
    )?];
    if part.is_at_root() {
        children.push(child(
            "units",
            "The exact sizes of units.",
            vec![tables.units()],
        )?);
    }
    if let Some(table) = &part.ir.type_table {
        children.push(child(
            "types",
            "What is known of each type of observation.",
            tables.types(table),
        )?);
    }
    if let Some(inspection) = &part.ir.inspection {
        children.push(child(
            "inspection",
            "The facts for the rules between the parts of a document.",
            vec![tables.inspection(inspection)],
        )?);
    }
    if let Some(Inspection::Tree(tree)) = &part.ir.inspection
        && let Some(agent) = &tree.agent
    {
        children.push(child(
            "agent",
            "What the reference agent accepts in a device file.",
            vec![tables.agent(agent)],
        )?);
    }
    for (package, name) in packages {
        children.push(child(
            name,
            &format!("The tables of the module `{name}`."),
            tables.package(package),
        )?);
    }
    children.sort_by(|a, b| a.name.cmp(&b.name));
    let mut items = vec![PREAMBLE.to_owned(), tables.schema(), tables.namespaces()];
    items.extend(part.is_at_root().then(|| tables.measurements()));
    // This comes last, because it defines the sets of releases that the other tables have used.
    items.push(tables.release_sets());
    Ok(Module {
        children,
        ..Module::from_text("tables", ROOT_DOC, &items)?
    })
}

fn child(name: &str, doc: &str, mut items: Vec<String>) -> Result<Module> {
    items.insert(0, "use super::*;".to_owned());
    Ok(Module::from_text(name, doc, &items)?.reexported())
}

impl Tables<'_> {
    fn package(&self, package: &str) -> Vec<String> {
        let members = self.ir.package(package);
        let classes = members
            .classes
            .into_iter()
            .flat_map(|class| self.class(class));
        let groups = members.groups.into_iter().map(|group| self.group(group));
        let enumerations = members
            .enumerations
            .into_iter()
            .map(|enumeration| self.enumeration(enumeration));
        classes.chain(groups).chain(enumerations).collect()
    }

    fn schema(&self) -> String {
        let ir = self.ir;
        let fields = |all: &[FieldRef]| {
            slice(
                all.iter()
                    .map(|field| self.field_path(&ir.classes[&field.class], field.index)),
            )
        };
        let item_lists_at = |path: &[FieldRef], lists: &[FieldRef], id: &str| {
            block(
                "Some(ItemLists {",
                [
                    format!("path: {}", fields(path)),
                    format!("lists: {}", fields(lists)),
                    format!("id: {}", string(id)),
                ],
                "})",
            )
        };
        let item_lists = match (&ir.root_list, &ir.nested) {
            (Some(list), _) => item_lists_at(
                &[],
                &[FieldRef::new(&ir.classes[&ir.root], list.field)],
                &list.id,
            ),
            (None, Some(nested)) => item_lists_at(&nested.path, &nested.lists, ""),
            (None, None) => "None".to_owned(),
        };
        let bare = match &ir.bare {
            Some(bare) => format!(
                "Some(Bare {{ list: {}, elements: {} }})",
                self.field_path(&ir.classes[&ir.root], bare.list.index),
                strings(&bare.elements)
            ),
            None => "None".to_owned(),
        };
        let several = &ir.items_noun;
        let one = several.strip_suffix('s').unwrap_or(several);
        // If all namespaces are a stem and a release number, the runtime derives them from the
        // stem.
        let listed_namespaces: &[String] = match ir.stem {
            Some(_) => &[],
            None => &ir.namespaces,
        };
        let settings = [
            format!("root_name: {}", string(&ir.root_element)),
            format!("root: &{}", names::table(&ir.root, "CLASS")),
            format!("releases: {}", self.releases(ir.timeline.all())),
            format!("namespaces: {}", rows(listed_namespaces.iter().map(string))),
            format!("stem: {}", optional_string(ir.stem.as_deref())),
            format!("item_lists: {item_lists}"),
            format!("bare: {bare}"),
            format!("json_header_flags: {}", strings(&ir.json_header_flags)),
            format!("json_repeats_release: {}", ir.json_repeats_release),
            format!("takes_any_prefix: {}", ir.takes_any_prefix),
            format!(
                "noun: Noun {{ one: {}, several: {} }}",
                string(one),
                string(several)
            ),
            "rules: super::rules::ALL".to_owned(),
            format!("inspection: {}", self.inspection_kind()),
            "grammar: &GRAMMAR".to_owned(),
        ];
        block("pub static SCHEMA: Schema = Schema {", settings, "};")
    }

    /// Emits a constant for each namespace prefix, and a list of those constants.
    fn namespaces(&self) -> String {
        let mut lines: Vec<String> = Vec::new();
        for (prefix, constant) in &self.namespace_names {
            let uri = self.ir.prefixes.get(*prefix).map_or("", String::as_str);
            let mut schemas = self.model.schemas.values();
            let own_prefix = schemas.find_map(|schema| schema.own_prefixes.get(*prefix));
            let value = format!(
                "&Namespace {{ prefix: {}, own_prefix: {}, uri: {} }}",
                string(prefix),
                string(own_prefix.map_or(*prefix, String::as_str)),
                string(uri)
            );
            lines.push(format!("const {constant}: &Namespace = {value};"));
        }
        let constants = self
            .namespace_names
            .iter()
            .map(|(_, constant)| constant.clone());
        lines.push(format!(
            "const NAMESPACES: &[&Namespace] = {};",
            rows(constants)
        ));
        lines.join("\n")
    }
}
