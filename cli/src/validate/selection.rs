//! The options `--allow` and `--only`, which choose the rules whose findings count.

use clap::Args;
use mtconnect::Finding;
use mtconnect::assets::rules;

use crate::applicability::warn;
use crate::inputs::Scope;
use crate::reference::{no_such_rule, rules_in};

/// The rules whose finding means that part of the input has not been checked. `--only` keeps them, or such
/// an input would pass for one that has none of the chosen faults.
const OF_UNCHECKED_INPUT: [&str; 4] = [
    rules::MALFORMED.id,
    rules::LIMIT_EXCEEDED.id,
    rules::WRONG_DOCUMENT.id,
    "assets-incomplete",
];

#[derive(Args)]
pub struct Selection {
    /// Silence a rule, so that it does not count for the exit status either. Repeat the option, or
    /// separate rules with commas
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Silence every rule except those named. A file that cannot be read to its end is still an error
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    only: Vec<String>,
}

impl Selection {
    /// Returns a message for each id that no rule has.
    pub fn mistakes(&self, scope: Scope) -> Vec<String> {
        let known = rules_in(scope);
        let named = self.allow.iter().chain(&self.only);
        named
            .filter(|id| known.iter().all(|(_, rule)| rule.id != *id))
            .map(|id| no_such_rule(id, scope))
            .collect()
    }

    /// Warns about each rule of `--only` that is about the agent. Call this in any other profile than
    /// `agent`, where such a rule finds nothing in any file.
    pub fn warn_of_rules_about_agent(&self, scope: Scope) {
        let known = rules_in(scope);
        for id in &self.only {
            if known
                .iter()
                .any(|(_, rule)| rule.id == id && rule.is_about_agent)
            {
                warn(&format!("--only {id}"), "without --profile agent");
            }
        }
    }

    pub fn keeps(&self, finding: &Finding) -> bool {
        let is_named = |ids: &[String]| ids.iter().any(|id| id == finding.rule);
        let is_of_unchecked_input = OF_UNCHECKED_INPUT.contains(&finding.rule);
        !is_named(&self.allow)
            && (self.only.is_empty() || is_named(&self.only) || is_of_unchecked_input)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_id_that_is_always_kept_is_that_of_a_rule() {
        let only = OF_UNCHECKED_INPUT.map(str::to_owned).to_vec();
        let selection = Selection {
            allow: Vec::new(),
            only,
        };
        assert_eq!(selection.mistakes(Scope::Assets), [""; 0]);
    }
}
