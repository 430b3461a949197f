//! The values of an enumeration.

use super::release::Releases;

/// A row of an enum's table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Literal {
    /// The value, as documents spell it.
    pub text: &'static str,
    /// The releases that allow the value.
    pub releases: Releases,
    /// The releases that deprecate the value.
    pub deprecated: Releases,
    /// The namespace of the vendor's schema that declares the value, if it is a vendor's.
    pub namespace: Option<&'static str>,
}

impl Literal {
    #[doc(hidden)]
    pub const fn new(text: &'static str, releases: Releases) -> Self {
        Self {
            text,
            releases,
            deprecated: Releases::NONE,
            namespace: None,
        }
    }

    #[doc(hidden)]
    pub const fn deprecated(self, deprecated: Releases) -> Self {
        Self { deprecated, ..self }
    }

    #[doc(hidden)]
    pub const fn in_namespace(self, namespace: &'static str) -> Self {
        Self {
            namespace: Some(namespace),
            ..self
        }
    }
}

/// The row of `table` that is spelt `text`.
pub fn literal_index(table: &[Literal], text: &str) -> Option<usize> {
    table.iter().position(|literal| literal.text == text)
}

/// Whether `text` has something on both sides of a colon.
pub fn has_prefix(text: &str) -> bool {
    text.split_once(':')
        .is_some_and(|(prefix, value)| !prefix.is_empty() && !value.is_empty())
}

/// Whether `text` is a vendor's `x:VALUE`. Prefixes that start with `m` are the standard's.
pub fn is_extension_literal(text: &str) -> bool {
    text.split_once(':').is_some_and(|(prefix, value)| {
        !prefix.is_empty()
            && !prefix.starts_with('m')
            && prefix.bytes().all(|byte| byte.is_ascii_lowercase())
            && !value.is_empty()
            && value
                .bytes()
                .all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
    })
}
