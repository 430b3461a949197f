//! The namespaces that a model uses beside its own.

/// A namespace other than the document's. An empty `uri` means no namespace.
#[derive(PartialEq)]
pub struct Namespace {
    pub prefix: &'static str,
    pub uri: &'static str,
}
