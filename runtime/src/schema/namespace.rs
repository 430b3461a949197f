//! The namespaces that a model uses beside its own.

/// A namespace other than the document's. An empty `uri` means no namespace.
#[derive(PartialEq)]
pub struct Namespace {
    /// The prefix that names have in the tables. No other namespace of the model has it.
    pub prefix: &'static str,
    /// The prefix that the namespace's own schema uses. It differs from `prefix` only if the schema
    /// of another namespace uses it too.
    pub own_prefix: &'static str,
    pub uri: &'static str,
}

impl Namespace {
    /// Whether `prefix` stands for this namespace where a document does not say what it stands for.
    pub(crate) fn goes_by(&self, prefix: &str) -> bool {
        prefix == self.prefix || prefix == self.own_prefix
    }
}
