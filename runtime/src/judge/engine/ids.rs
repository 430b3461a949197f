//! The ids that a document has used.

use std::collections::HashSet;
use std::hash::RandomState;

/// The ids that the document has used.
#[derive(Default)]
pub struct Ids {
    /// 128-bit digests under a random key, so that an item costs the same whatever its id.
    pub items: HashSet<[u64; 2]>,
    pub key: RandomState,
    pub xml: HashSet<String>,
}
