//! The facts of the sources, as plain data.

pub mod design;
pub mod references;
pub mod schema;
pub mod suffixes;
mod timeline;

use std::collections::BTreeMap;

pub use design::Design;
pub use mtconnect_runtime::Release;
pub use mtconnect_runtime::codegen::ReleaseSet;
pub use schema::Schema;
pub use timeline::Timeline;

/// No upper bound on occurrences.
pub const MANY: u32 = u32::MAX;

/// A number of occurrences as UML writes it.
pub fn bound(count: u32) -> String {
    if count == MANY {
        "*".to_owned()
    } else {
        count.to_string()
    }
}

/// The sources' own documentation, by `Type` or `Type.member`. It is never stored.
pub type Prose = BTreeMap<String, String>;

#[derive(Debug, Clone, Default)]
pub struct Model {
    /// What each release's XSD says.
    pub schemas: BTreeMap<Release, Schema>,
    /// What the SysML model says.
    pub design: Option<Design>,
    /// What it says of the types of observations, in a document whose structure the XSDs alone give.
    pub catalog: Option<Design>,
    /// The XSDs that have an element for each of those types.
    pub observed: BTreeMap<Release, Schema>,
    pub prose: Prose,
    /// It has sources that a user gave, which the standard overlay was not written for.
    pub has_given_sources: bool,
}

impl Model {
    /// The SysML model, whether it gives the structure or only the types of observations.
    pub fn sysml(&self) -> Option<&Design> {
        self.design.as_ref().or(self.catalog.as_ref())
    }

    /// The releases with an XSD and that of the SysML model; with no XSD, all that it dates.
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
