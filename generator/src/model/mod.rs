//! The model: the facts that the sources state, as plain data.

pub mod additions;
pub mod design;
mod provisional;
pub mod references;
pub mod schema;
pub mod suffixes;
mod timeline;
mod vendors;

use std::collections::{BTreeMap, BTreeSet};

pub use additions::Addition;

pub use design::Design;
pub use mtconnect_runtime::Release;
pub use mtconnect_runtime::codegen::ReleaseSet;
pub use schema::Schema;
pub use timeline::Timeline;

/// The maximum count that stands for "unbounded".
pub const MANY: u32 = u32::MAX;

/// Formats a count as UML does, with `*` for "unbounded".
pub fn bound(count: u32) -> String {
    if count == MANY {
        "*".to_owned()
    } else {
        count.to_string()
    }
}

/// The documentation text of the sources, by `Type` or `Type.member`. It is never stored in a
/// snapshot.
pub type Prose = BTreeMap<String, String>;

#[derive(Debug, Clone, Default)]
pub struct Model {
    /// What each release's XSD says.
    pub schemas: BTreeMap<Release, Schema>,
    /// The releases whose XSD has not come. Their entry in `schemas` is a copy of the one before.
    pub provisional: BTreeSet<Release>,
    /// What the SysML model adds in the releases after the newest XSD. A model with a `design`
    /// needs none.
    pub additions: Vec<Addition>,
    /// What the SysML model says.
    pub design: Option<Design>,
    /// What the SysML model says about the types of data items. It is set in place of `design` for
    /// a document whose structure comes from the XSDs alone.
    pub catalog: Option<Design>,
    /// The Streams XSDs, which have an observation element for each type in `catalog`.
    pub observed: BTreeMap<Release, Schema>,
    pub prose: Prose,
    /// Whether the model includes sources from the user. The standard overlay was not written for
    /// those, so its entries may match nothing.
    pub has_given_sources: bool,
}

impl Model {
    /// Returns the SysML model, whether it gives the document's structure or only the types of data
    /// items.
    pub fn sysml(&self) -> Option<&Design> {
        self.design.as_ref().or(self.catalog.as_ref())
    }

    /// Returns the releases that have an XSD, and the SysML model's own release. Without any XSD,
    /// it returns every release that the SysML model mentions.
    pub fn releases(&self) -> Vec<Release> {
        let mut releases: Vec<Release> = self.schemas.keys().copied().collect();
        if let Some(design) = &self.design {
            releases.extend(
                design
                    .releases
                    .iter()
                    .filter(|release| self.schemas.is_empty() || **release == design.release()),
            );
        }
        releases.sort();
        releases.dedup();
        releases
    }
}
