//! The namespaces that a model uses beside its own.

/// A namespace other than the document's. An empty `uri` is no namespace.
#[derive(PartialEq)]
pub struct Namespace {
    pub prefix: &'static str,
    pub uri: &'static str,
}

impl Namespace {
    /// Unlike indexing, a call can stand inside the nested references of a table.
    pub const fn nth(all: &[&'static Self], index: usize) -> &'static Self {
        all[index]
    }
}
