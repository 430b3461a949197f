//! Emits the facts for the rules that relate one part of a document to another.

use super::context::Tables;
use super::text::{block, optional_string, rows, string, strings};
use crate::ir::{Inspection, ObservationFacts, Roles, TreeFacts};
use crate::overlay::{OnlyOn, Replacement, RequiredDataItem};

fn roles(name: &str, roles: &Roles) -> String {
    let fields = roles
        .iter()
        .map(|(role, name)| format!("{role}: {}", string(name)));
    block(&format!("roles: {name} {{"), fields, "}")
}

impl Tables<'_> {
    /// Returns the code for the field `Schema::inspection`.
    pub fn inspection_kind(&self) -> &'static str {
        match &self.ir.inspection {
            None => "Inspection::None",
            Some(Inspection::Tree(_)) => "Inspection::Tree(&TREE_FACTS)",
            Some(Inspection::Observations(_)) => "Inspection::Observations(&OBSERVATION_FACTS)",
        }
    }

    pub fn inspection(&self, inspection: &Inspection) -> String {
        match inspection {
            Inspection::Tree(facts) => tree(facts),
            Inspection::Observations(facts) => self.observations(facts),
        }
    }

    fn observations(&self, facts: &ObservationFacts) -> String {
        let restriction = |entry: &OnlyOn| {
            format!(
                "Restriction {{ attributes: {}, conditions: {}, types: {}, value_types: {}, representations: {} }}",
                strings(&entry.attributes),
                entry.conditions,
                strings(&entry.types),
                strings(&entry.value_types),
                strings(&entry.representations)
            )
        };
        let fields = [
            roles("ObservationRoles", &facts.roles),
            "types: &super::super::super::devices::TYPE_TABLE".to_owned(),
            format!(
                "condition_id_releases: {}",
                self.releases(facts.condition_id_releases)
            ),
            format!(
                "restrictions: {}",
                rows(facts.restrictions.iter().map(restriction))
            ),
            format!("added_by_agent: {}", strings(&facts.added_by_agent)),
            format!("agent_components: {}", strings(&facts.agent_components)),
        ];
        block(
            "pub static OBSERVATION_FACTS: ObservationFacts = ObservationFacts {",
            fields,
            "};",
        )
    }
}

fn tree(facts: &TreeFacts) -> String {
    let mut references: Vec<String> = Vec::new();
    for entry in &facts.references {
        for attribute in &entry.attributes {
            references.push(format!(
                "Reference {{ attribute: {}, owners: {}, targets: {}, is_local: {} }}",
                string(attribute),
                strings(&entry.on),
                strings(&entry.to),
                entry.same_component
            ));
        }
    }
    let requirement = |entry: &RequiredDataItem| {
        format!(
            "Requirement {{ rule: {}, kinds: {}, types: {}, is_of_probe: {} }}",
            string(&entry.rule),
            strings(&entry.kinds),
            strings(&entry.types),
            entry.in_probe
        )
    };
    let replacement = |entry: &Replacement| {
        format!(
            "Replacement {{ r#type: {}, sub_type: {}, units: {}, by: {} }}",
            string(&entry.ty),
            optional_string(entry.sub_type.as_deref()),
            optional_string(entry.units.as_deref()),
            strings(&entry.by)
        )
    };
    let spellings = facts
        .unit_spellings
        .iter()
        .map(|(spelling, unit)| format!("({}, {})", string(spelling), string(unit)));
    let literals = |name: &String| format!("lib::{name}::LITERALS");
    let fields = [
        roles("TreeRoles", &facts.roles),
        "types: &TYPE_TABLE".to_owned(),
        format!("kinds: {}", literals(&facts.kinds)),
        format!("organizers: {}", rows(facts.organizers.iter().map(string))),
        format!(
            "units: {}",
            facts.units.as_ref().map_or("&[]".to_owned(), literals)
        ),
        format!(
            "native_units: {}",
            facts
                .native_units
                .as_ref()
                .map_or("&[]".to_owned(), literals)
        ),
        "unit_sizes: super::super::super::units::ALL".to_owned(),
        format!("unit_spellings: {}", rows(spellings)),
        format!(
            "replacements: {}",
            rows(facts.replacements.iter().map(replacement))
        ),
        format!(
            "agent: {}",
            facts
                .agent
                .as_ref()
                .map_or("None", |_| "Some(&AGENT_FACTS)")
        ),
        format!("references: {}", rows(references)),
        format!(
            "requirements: {}",
            rows(facts.requirements.iter().map(requirement))
        ),
    ];
    block(
        "pub static TREE_FACTS: TreeFacts = TreeFacts {",
        fields,
        "};",
    )
}
