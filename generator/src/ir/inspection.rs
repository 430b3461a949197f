//! The facts for the rules that relate one part of a document to another, such as references
//! between data items. They have been checked against the model.

use crate::model::ReleaseSet;
use crate::overlay::{
    Agent, AgentElement, Content, OnlyOn, Reference, Replacement, RequiredDataItem, UnitSpellings,
};

/// Each role that the runtime knows, with the element or attribute name that plays it. The order is
/// that of the runtime's struct.
pub type Roles = Vec<(&'static str, String)>;

pub enum Inspection {
    /// The facts for a tree of components, which is what a Devices document has.
    Tree(Box<TreeFacts>),
    /// The facts for the observations of a Streams document.
    Observations(ObservationFacts),
}

pub struct TreeFacts {
    pub roles: Roles,
    /// The name of the enum that lists the kinds of component.
    pub kinds: String,
    /// The name of the enum of units.
    pub units: Option<String>,
    /// The name of the enum of native units.
    pub native_units: Option<String>,
    pub unit_spellings: UnitSpellings,
    /// The better types for some data items. The first entry that fits a data item applies.
    pub replacements: Vec<Replacement>,
    /// The kinds of component that only group other components.
    pub organizers: Vec<String>,
    /// What each reference attribute may point to. The first entry that fits an attribute applies.
    pub references: Vec<Reference>,
    /// The data items that a kind of component must have.
    pub requirements: Vec<RequiredDataItem>,
    /// The attributes whose names look like references, but for which no entry names a target.
    pub untargeted: Vec<String>,
    pub agent: Option<AgentFacts>,
}

/// What the reference agent accepts in a device file.
pub struct AgentFacts {
    pub general: Agent,
    /// The releases in which the agent describes itself as a device.
    pub own_device_releases: ReleaseSet,
    /// The releases of each of the data items in `general.added_items`.
    pub added_item_releases: Vec<ReleaseSet>,
    /// The entries for elements. The first one that fits an element applies.
    pub elements: Vec<AgentElement>,
}

pub struct ObservationFacts {
    pub roles: Roles,
    /// The releases in which a condition has an id of its own.
    pub condition_id_releases: ReleaseSet,
    /// The attributes that only some types of observation may have. The first entry that lists an
    /// attribute applies. Patterns in the type names have been expanded.
    pub restrictions: Vec<OnlyOn>,
    /// The types of data item that an agent adds to those of its device file.
    pub added_by_agent: Vec<String>,
    /// The kinds of component by which an agent describes itself.
    pub agent_components: Vec<String>,
}

/// A literal of the enum of representations, with the facts that the rules need about it.
pub struct RepresentationRow {
    pub name: String,
    /// The text that the representation appends to an element's name, such as `DataSet`.
    pub suffix: String,
    pub releases: ReleaseSet,
    pub content: Content,
    /// The categories that may have this representation, as indices into `TypeTable::categories`.
    pub categories: Vec<usize>,
}
