//! The device file that repairs are worked out for.

use crate::schema::document::Schema;
use crate::schema::inspection::TreeFacts;
use crate::validate::inspect::NodeRef;
use crate::value::release::Release;

pub struct DeviceFile<'a> {
    pub schema: &'static Schema,
    pub facts: &'static TreeFacts,
    pub root: NodeRef<'a>,
    /// The devices and all their components, in the order of the document.
    pub components: &'a [NodeRef<'a>],
    /// The known release that the file is validated by, if it names one.
    pub release: Option<Release>,
    /// Whether the file is an agent's probe, whose header must be complete.
    pub is_probe: bool,
}

impl DeviceFile<'_> {
    pub fn is_component(&self, element: NodeRef<'_>) -> bool {
        self.components
            .binary_search_by_key(&element.key(), |component| component.key())
            .is_ok()
    }

    pub fn is_attribute_of_header(&self, node: NodeRef<'_>) -> bool {
        let element = node.parent();
        !node.is_element()
            && element.is_named(self.facts.roles.header)
            && element.parent().key() == self.root.key()
    }

    /// Whether an attribute of a data item is one of those by which adapters and clients know it.
    pub fn identifies_data_item(&self, attribute: &str) -> bool {
        let roles = &self.facts.roles;
        [
            roles.id_attribute,
            roles.name_attribute,
            roles.type_attribute,
            roles.category_attribute,
        ]
        .contains(&attribute)
    }
}
