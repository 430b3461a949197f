//! Walks the devices of a document, and runs the rules on each part.

use super::agent::devices::predict;
use super::components::{check_component, check_devices, check_probe};
use super::data_items::check_data_items;
use super::hints::add_hints;
use super::members::{components_in, with_descendants};
use super::references::check_references;
use super::repairs::add::add_repairs;
use super::repairs::file::DeviceFile;
use crate::schema::agent::AgentFacts;
use crate::schema::document::Schema;
use crate::schema::inspection::TreeFacts;
use crate::validate::inspect::{Diagnostics, Inspector, NodeRef};

pub struct TreeInspector {
    pub schema: &'static Schema,
    pub facts: &'static TreeFacts,
    pub is_probe: bool,
    /// What the agent accepts, if the document is to be checked as the device file of one.
    pub agent: Option<&'static AgentFacts>,
}

impl Inspector for TreeInspector {
    fn end(&mut self, root: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
        let facts = self.facts;
        let devices: Vec<NodeRef<'_>> = if self.schema.is_bare_member(root.name()) {
            vec![root]
        } else {
            components_in(facts, root, facts.roles.device_list).collect()
        };
        check_devices(facts, &devices, diagnostics);
        if self.is_probe {
            check_probe(facts, root, &devices, diagnostics);
        }
        let mut all: Vec<NodeRef<'_>> = Vec::new();
        for device in devices {
            let components = with_descendants(facts, device);
            for component in &components {
                check_component(facts, *component, diagnostics);
            }
            check_data_items(facts, &components, diagnostics);
            all.extend(components);
        }
        check_references(facts, &all, diagnostics);
        add_hints(facts, root, diagnostics.faults);
        if let Some(agent) = self.agent {
            // The agent takes a file that names no release to be of the newest.
            let release = diagnostics.release.unwrap_or(self.schema.newest());
            predict(facts, agent, root, release, diagnostics);
        }
        if diagnostics.wants_fixes {
            let file = DeviceFile {
                schema: self.schema,
                facts,
                root,
                components: &all,
                release: diagnostics.release,
                is_probe: self.is_probe,
            };
            add_repairs(&file, diagnostics.faults);
        }
    }
}
