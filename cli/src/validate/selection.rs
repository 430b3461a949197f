//! The options `--allow` and `--only`, which choose the rules whose findings count.

use clap::Args;
use mtconnect::Finding;
use mtconnect::assets::{Rule, rules};

use crate::applicability::warn;
use crate::inputs::Scope;
use crate::reference::{no_such_rule, rules_in};

/// The rules whose finding ends the reading. `--only` keeps them, or a file that could not be
/// checked would pass for one that has none of the chosen faults.
const ENDING_THE_READING: [&Rule; 3] = [
    &rules::MALFORMED,
    &rules::LIMIT_EXCEEDED,
    &rules::WRONG_DOCUMENT,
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
        let ends_reading = || ENDING_THE_READING.iter().any(|rule| finding.is_of(rule));
        !is_named(&self.allow) && (self.only.is_empty() || is_named(&self.only) || ends_reading())
    }
}
