//! Emits what the reference agent accepts in a device file.

use super::context::Tables;
use super::text::{Chain, block, rows, string, strings, tight_rows};
use crate::ir::AgentFacts;
use crate::overlay::{AgentElement, AgentText};

impl Tables<'_> {
    pub fn agent(&self, facts: &AgentFacts) -> String {
        let general = &facts.general;
        let added_items = general.added_items.iter().zip(&facts.added_item_releases);
        let added_items = added_items.map(|(item, releases)| {
            format!(
                "AddedItem {{ r#type: {}, id_ending: {}, releases: {} }}",
                string(&item.ty),
                string(&item.id_ending),
                self.releases(*releases)
            )
        });
        let fields = [
            format!(
                "ignored_attributes: {}",
                strings(&general.ignored_attributes)
            ),
            format!("instance_prefix: {}", string(&general.instance_prefix)),
            format!(
                "instance_namespace_start: {}",
                string(&general.instance_namespace_start)
            ),
            format!(
                "statistic_attribute: {}",
                string(&general.statistic_attribute)
            ),
            format!(
                "vector_units_ending: {}",
                string(&general.vector_units_ending)
            ),
            format!("entry: {}", string(&general.entry)),
            format!("entry_key: {}", string(&general.entry_key)),
            format!(
                "own_device_releases: {}",
                self.releases(facts.own_device_releases)
            ),
            format!("own_device_name: {}", string(&general.own_device.name)),
            format!("own_ids: {}", strings(&general.own_device.ids)),
            format!("added_items: {}", rows(added_items)),
            format!("elements: {}", rows(facts.elements.iter().map(element))),
        ];
        block(
            "pub static AGENT_FACTS: AgentFacts = AgentFacts {",
            fields,
            "};",
        )
    }
}

fn element(entry: &AgentElement) -> String {
    let attribute = |name: &String| {
        Chain::new(format!("AgentAttribute::new({})", string(name)))
            .flag("required", entry.required.contains(name))
            .flag("number", entry.numbers.contains(name))
            .set("one_of", entry.values.get(name).map(strings))
            .set("needs", entry.needs.get(name).map(string))
            .finish()
    };
    let attributes: Vec<String> = entry
        .required
        .iter()
        .chain(&entry.optional)
        .map(attribute)
        .collect();
    let names = |all: &[String]| (!all.is_empty()).then(|| strings(all));
    let text =
        (!matches!(entry.text, AgentText::None)).then(|| format!("AgentText::{:?}", entry.text));
    Chain::new(format!("AgentElement::new({})", strings(&entry.names)))
        .set("within", entry.within.as_ref().map(string))
        .set_list("attributes", attributes, tight_rows)
        .set("children", names(&entry.children))
        .set("required_children", names(&entry.required_children))
        .set("members", names(&entry.members))
        .flag("emptied_by_repeat", entry.emptied_by_repeat)
        .set("text", text)
        .finish()
}
