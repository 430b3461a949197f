//! Emits the table entries that make a field or a member differ from one release to another.

use std::collections::BTreeMap;

use super::context::{Tables, runtime_type};
use super::text::{Chain, count, string};
use crate::ir::{Claim, Narrowing};
use crate::model::ReleaseSet;

impl Tables<'_> {
    /// Emits each minimum or maximum count as a pair of its releases and the count.
    pub fn bounds(&self, bounds: &BTreeMap<u32, ReleaseSet>) -> Vec<String> {
        let row = |(bound, releases): (&u32, &ReleaseSet)| {
            format!("({}, {bound})", self.releases(*releases))
        };
        bounds.iter().map(row).collect()
    }

    pub fn narrowings(&self, narrowings: &[Narrowing]) -> Vec<String> {
        let row = |narrowing: &Narrowing| {
            Chain::new(format!(
                "Narrowing::new({})",
                self.releases(narrowing.releases)
            ))
            .set("typed", narrowing.ty.as_ref().map(runtime_type))
            .set(
                "restricted",
                self.restriction(narrowing.restriction.as_ref()),
            )
            .set("fixed", narrowing.fixed.as_ref().map(string))
            .set("most", narrowing.most.map(count))
            .flag("plain_text", narrowing.is_plain_text)
            .finish()
        };
        narrowings.iter().map(row).collect()
    }

    /// Emits, for each set of releases, whether an empty element may be nil and which default it
    /// has.
    pub fn element_rules(&self, claims: &[Claim]) -> Vec<String> {
        let mut rules: BTreeMap<(bool, &Option<String>), ReleaseSet> = BTreeMap::new();
        for claim in claims
            .iter()
            .filter(|claim| claim.is_nillable || claim.default.is_some())
        {
            *rules
                .entry((claim.is_nillable, &claim.default))
                .or_default() |= claim.releases;
        }
        let row = |((is_nillable, default), releases): ((bool, &Option<String>), ReleaseSet)| {
            let rule = Chain::new("rt::xsd::ElementRule::NONE".to_owned())
                .flag("nillable", is_nillable)
                .set("if_empty", default.as_ref().map(string));
            format!("({}, {})", self.releases(releases), rule.finish())
        };
        rules.into_iter().map(row).collect()
    }
}
