//! One kind of document, ready to be emitted.

use super::helpers::Templates;
use crate::api::Api;
use crate::document::Document;
use crate::model::Model;

pub struct Part<'a> {
    pub document: Document,
    pub api: &'a Api,
    pub model: &'a Model,
    pub templates: &'a Templates,
}

impl Part<'_> {
    /// Whether its types are at the root of the crate, where the measurements and the units are too.
    pub fn is_at_root(&self) -> bool {
        self.document == Document::Assets
    }
}
