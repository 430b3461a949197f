//! The facts for the rules that relate one part of a document to another, such as references
//! between data items. They have been checked against the model.

use crate::model::ReleaseSet;
use crate::overlay::{Content, OnlyOn, Reference, RequiredDataItem};

/// Each role that the runtime knows, with the element or attribute name that plays it. The order is
/// that of the runtime's struct.
pub type Roles = Vec<(&'static str, String)>;

pub enum Inspection {
    Tree(TreeFacts),
    Observations(ObservationFacts),
}

pub struct TreeFacts {
    pub roles: Roles,
    /// The name of the enum that lists the kinds of component.
    pub kinds: String,
    /// The name of the enum of units.
    pub units: Option<String>,
    pub organizers: Vec<String>,
    /// What each reference attribute may point to. The first entry that fits an attribute applies.
    pub references: Vec<Reference>,
    pub requirements: Vec<RequiredDataItem>,
    /// The attributes whose names look like references, but for which no entry names a target.
    pub untargeted: Vec<String>,
}

pub struct ObservationFacts {
    pub roles: Roles,
    pub condition_id_releases: ReleaseSet,
    /// The attributes that only some types of observation may have. The first entry that lists an
    /// attribute applies. Patterns in the type names have been expanded.
    pub restrictions: Vec<OnlyOn>,
    pub added_by_agent: Vec<String>,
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
