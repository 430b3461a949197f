//! Short stand-ins for texts of any length.

use std::hash::{BuildHasher, RandomState};

/// A hash of 128 bits. Two different texts practically never have the same one.
pub type Digest = [u64; 2];

/// Makes digests under a random key, which an input cannot aim collisions at.
#[derive(Default)]
pub struct Digester(RandomState);

impl Digester {
    pub fn digest(&self, text: &str) -> Digest {
        [0_u8, 1].map(|half| self.0.hash_one((half, text)))
    }
}
