//! What messages call the items of a document.

/// An *item* is one of the repeated things that a document exists to carry. Each kind of document
/// has its own word for them.
#[derive(Clone, Copy)]
pub struct Noun {
    /// The singular.
    pub one: &'static str,
    /// The plural.
    pub several: &'static str,
}

impl Noun {
    /// The words for an input that is not one of the documents.
    pub(crate) const ITEM: Self = Self {
        one: "item",
        several: "items",
    };

    /// The singular, after `a` or `an`.
    pub(crate) fn with_article(self) -> String {
        let article = if self.one.starts_with(['a', 'e', 'i', 'o', 'u']) {
            "an"
        } else {
            "a"
        };
        format!("{article} {}", self.one)
    }
}
