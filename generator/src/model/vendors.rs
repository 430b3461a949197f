//! The names of what vendors' schemas declare.
//!
//! In a [`Schema`], each namespace has a prefix of its own, so of two vendors that both use `x` the
//! second gets `x2`. Documents know nothing of that. This module gives the names that they use.

use super::schema::Schema;

/// A vendor's name as documents spell it.
pub struct VendorsName {
    /// The name with the prefix of the vendor's schema, such as `x:PumpMode`.
    pub text: String,
    pub namespace: String,
}

impl Schema {
    /// Returns the prefix that the namespace's own schema uses for what is `prefix` here.
    pub fn own_prefix<'a>(&'a self, prefix: &'a str) -> &'a str {
        self.own_prefixes.get(prefix).map_or(prefix, String::as_str)
    }

    /// Returns the name of a global element as documents spell it, if the element is a vendor's. If
    /// two vendors share a prefix and both declare the name, the second keeps its numbered prefix.
    pub fn vendors_element(&self, name: &str) -> Option<VendorsName> {
        let (prefix, local) = name.split_once(':')?;
        let own_prefix = self.own_prefix(prefix);
        let mut declaring = self.prefixes.keys().filter(|other| {
            self.own_prefix(other) == own_prefix
                && self.elements.contains_key(&format!("{other}:{local}"))
        });
        let is_first = declaring.next().is_some_and(|first| first == prefix);
        Some(VendorsName {
            text: format!("{}:{local}", if is_first { own_prefix } else { prefix }),
            namespace: self.prefixes.get(prefix)?.clone(),
        })
    }

    /// Returns the namespace of a literal such as `x:COARSE`, if the simple type `owner` that lists it
    /// is a vendor's and the literal has that vendor's prefix.
    pub fn namespace_of_literal(&self, owner: &str, literal: &str) -> Option<String> {
        let (prefix, _) = owner.split_once(':')?;
        let (stated, _) = literal.split_once(':')?;
        (stated == self.own_prefix(prefix)).then(|| self.prefixes.get(prefix).cloned())?
    }
}
