//! The ids that a document has used.

use std::collections::HashSet;

use crate::value::digest::{Digest, Digester};

/// The ids that have occurred so far.
#[derive(Default)]
pub struct Ids {
    /// The ids of the items as digests, so that an item costs the same whatever its id.
    pub items: HashSet<Digest>,
    pub digester: Digester,
    /// The values of attributes of the type `xs:ID`, which must be unique in the whole document.
    pub xml: HashSet<String>,
}
