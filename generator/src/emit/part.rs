//! One kind of document, ready to be emitted.

use super::helpers::Templates;
use crate::document::Document;
use crate::ir::Ir;
use crate::model::Model;

pub struct Part<'a> {
    pub document: Document,
    pub ir: &'a Ir,
    pub model: &'a Model,
    pub templates: &'a Templates,
}

impl Part<'_> {
    /// Whether the document's types are at the root of the crate, together with the measurements
    /// and the units.
    pub fn is_at_root(&self) -> bool {
        self.document == Document::Assets
    }
}
