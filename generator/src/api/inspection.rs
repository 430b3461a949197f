//! The facts for the rules between the parts of a document, held against the model.

use crate::model::ReleaseSet;
use crate::overlay::{Content, OnlyOn, Reference, RequiredDataItem};

/// Each role of the runtime with the name that plays it, in the runtime's order.
pub type Roles = Vec<(&'static str, String)>;

pub enum Inspection {
    Tree(TreeFacts),
    Observations(ObservationFacts),
}

pub struct TreeFacts {
    pub roles: Roles,
    /// The names of the enums of the kinds of component, and of the units.
    pub kinds: String,
    pub units: Option<String>,
    pub organizers: Vec<String>,
    /// The first that fits an attribute applies.
    pub references: Vec<Reference>,
    pub requirements: Vec<RequiredDataItem>,
    /// The attributes that are named like references, and that no entry gives a target.
    pub untargeted: Vec<String>,
}

pub struct ObservationFacts {
    pub roles: Roles,
    pub condition_id_releases: ReleaseSet,
    /// The first that has an attribute applies. The types have no patterns any more.
    pub restrictions: Vec<OnlyOn>,
    pub added_by_agent: Vec<String>,
    pub agent_components: Vec<String>,
}

/// A literal of the enum of representations, with what the rules know of it.
pub struct RepresentationRow {
    pub name: String,
    /// What it adds to the name of an element.
    pub suffix: String,
    pub releases: ReleaseSet,
    pub content: Content,
    /// The categories that can have it, as indices of `TypeTable::categories`.
    pub categories: Vec<usize>,
}
