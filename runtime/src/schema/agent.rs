//! What the reference agent accepts in a device file. It does not use the XSD, but has its own list
//! of the attributes and the children of each element.

use super::setters::setters;
use crate::value::release::Releases;

pub struct AgentFacts {
    /// The attributes that the agent accepts on any element.
    pub ignored_attributes: &'static [&'static str],
    /// The prefix that the root must not bind to a namespace with another start than this one.
    pub instance_prefix: &'static str,
    pub instance_namespace_start: &'static str,
    pub statistic_attribute: &'static str,
    /// The ending of the units by which the agent knows a sample of three numbers.
    pub vector_units_ending: &'static str,
    /// The member of a data set, and the attribute that must come first on it.
    pub entry: &'static str,
    pub entry_key: &'static str,
    /// The releases in which the agent describes itself as a device, with a name and with the ids of
    /// some data items.
    pub own_device_releases: Releases,
    pub own_device_name: &'static str,
    pub own_ids: &'static [&'static str],
    pub added_items: &'static [AddedItem],
    /// The first entry that fits an element applies.
    pub elements: &'static [AgentElement],
}

impl AgentFacts {
    /// Finds what the agent accepts in an element called `name`, inside an element called `parent`.
    pub(crate) fn element(&self, name: &str, parent: &str) -> Option<&'static AgentElement> {
        self.elements.iter().find(|element| {
            element.names.contains(&name) && element.within.is_none_or(|within| within == parent)
        })
    }
}

/// A data item that the agent adds to each device that has none of its type.
pub struct AddedItem {
    pub r#type: &'static str,
    /// What follows the device's id in the data item's id.
    pub id_ending: &'static str,
    pub releases: Releases,
}

/// The text that an element may or must hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AgentText {
    None,
    Optional,
    Required,
    Number,
    /// Three numbers.
    Vector,
    /// No text, but the entries of a data set.
    Entries,
}

pub struct AgentElement {
    pub(crate) names: &'static [&'static str],
    /// The parent in which this applies, if it does not apply everywhere.
    pub(crate) within: Option<&'static str>,
    pub(crate) attributes: &'static [AgentAttribute],
    /// The children that may appear once.
    pub(crate) children: &'static [&'static str],
    pub(crate) required_children: &'static [&'static str],
    /// The children that may appear any number of times. They make the element a list, which may
    /// have any attribute and any text.
    pub(crate) members: &'static [&'static str],
    /// Whether a repeat of one of the `children` makes the agent drop all that the element holds.
    pub(crate) is_emptied_by_repeat: bool,
    pub(crate) text: AgentText,
}

impl AgentElement {
    pub const fn new(names: &'static [&'static str]) -> Self {
        Self {
            names,
            within: None,
            attributes: &[],
            children: &[],
            required_children: &[],
            members: &[],
            is_emptied_by_repeat: false,
            text: AgentText::None,
        }
    }
}

setters!(AgentElement {
    within(parent: &'static str) => within = Some(parent);
    attributes(attributes: &'static [AgentAttribute]) => attributes = attributes;
    children(names: &'static [&'static str]) => children = names;
    required_children(names: &'static [&'static str]) => required_children = names;
    members(names: &'static [&'static str]) => members = names;
    emptied_by_repeat() => is_emptied_by_repeat = true;
    text(text: AgentText) => text = text;
});

pub struct AgentAttribute {
    pub(crate) name: &'static str,
    pub(crate) is_required: bool,
    /// Whether the value must begin with a number.
    pub(crate) is_number: bool,
    /// The values that the attribute may have. With none listed, it may have any.
    pub(crate) values: &'static [&'static str],
    /// Another attribute that must be there if this one is.
    pub(crate) needs: Option<&'static str>,
}

impl AgentAttribute {
    pub const fn new(name: &'static str) -> Self {
        Self {
            name,
            is_required: false,
            is_number: false,
            values: &[],
            needs: None,
        }
    }
}

setters!(AgentAttribute {
    required() => is_required = true;
    number() => is_number = true;
    one_of(values: &'static [&'static str]) => values = values;
    needs(other: &'static str) => needs = Some(other);
});
