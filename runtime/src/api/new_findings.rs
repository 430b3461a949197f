//! Which findings a conversion to another release has caused.

use std::collections::HashMap;

use crate::value::error::Error;
use crate::value::finding::{Finding, Severity, id};

/// What makes a finding before a conversion the same as one after it. Messages do not count, since
/// they may name the release.
type Key = (
    Option<String>,
    &'static str,
    Severity,
    Option<String>,
    String,
);

fn key(finding: &Finding, path: &str) -> Key {
    (
        finding.asset_id.clone(),
        finding.rule,
        finding.severity,
        finding.subject.clone(),
        path.to_owned(),
    )
}

fn key_with_path(finding: &Finding) -> Key {
    key(finding, &finding.path)
}

/// A conversion that leaves out an element renumbers the later ones, and some releases name or nest
/// an element otherwise. This key has only what the finding is about: its subject, or else the
/// last name of its path.
fn key_without_path(finding: &Finding) -> Key {
    if finding.subject.is_some() {
        return key(finding, "");
    }
    let last_step = finding.path.rsplit('/').next().unwrap_or_default();
    key(finding, last_step.split('[').next().unwrap_or_default())
}

/// Removes from both lists the findings that have a partner with the same key in the other.
fn remove_pairs(before: &mut Vec<Finding>, after: &mut Vec<Finding>, key_of: fn(&Finding) -> Key) {
    let mut unpaired: HashMap<Key, Vec<Finding>> = HashMap::new();
    for finding in before.drain(..) {
        unpaired.entry(key_of(&finding)).or_default().push(finding);
    }
    after.retain(|finding| {
        unpaired
            .get_mut(&key_of(finding))
            .and_then(Vec::pop)
            .is_none()
    });
    before.extend(unpaired.into_values().flatten());
}

/// Whether a finding in the new release tells of something that was left out.
pub(super) fn is_loss(finding: &Finding) -> bool {
    finding.rule == id::NOT_IN_RELEASE
}

/// Splits the findings in the new release into what was lost, and what is newly wrong: each error,
/// and each missing part, that the old release did not have.
///
/// `before` gives the findings in the old release. It is called only if they are needed.
pub(super) fn sort_out(
    after: Vec<Finding>,
    before: impl FnOnce() -> Result<Vec<Finding>, Error>,
) -> Result<(Vec<Finding>, Vec<Finding>), Error> {
    let mut lost: Vec<Finding> = Vec::new();
    let mut wrong: Vec<Finding> = Vec::new();
    for mut finding in after {
        finding.position = None;
        if is_loss(&finding) {
            lost.push(finding);
        } else if finding.is_error()
            || matches!(finding.rule, id::MISSING_ATTRIBUTE | id::MISSING_ELEMENT)
        {
            wrong.push(finding);
        }
    }
    if !wrong.is_empty() {
        let mut before = before()?;
        remove_pairs(&mut before, &mut wrong, key_with_path);
        remove_pairs(&mut before, &mut wrong, key_without_path);
    }
    Ok((lost, wrong))
}
