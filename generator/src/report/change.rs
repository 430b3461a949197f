//! One row of a diff, and the merging of rows that say the same of many types.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verb {
    Added,
    Removed,
    Deprecated,
    Changed,
}

#[derive(Clone, PartialEq)]
pub struct Change {
    pub verb: Verb,
    pub kind: &'static str,
    pub subject: String,
    pub detail: String,
    /// Whether a document that was valid, by the standard or by the XSD, can now be invalid.
    pub breaks_documents: bool,
    /// Whether a program written for the old crate would fail to compile with the new one.
    pub breaks_rust: bool,
}

/// Replaces each change of a field that most of the `types` share by one change of their `group`.
/// For example, a field that every type of asset gains becomes one change of `Asset`.
pub fn merge_shared(changes: Vec<Change>, group: &str, types: &[&String]) -> Vec<Change> {
    // Each distinct change, with the types that have it. A change of one of the `types` has the
    // group in its subject.
    let mut distinct: Vec<(Change, Vec<&str>)> = Vec::new();
    for change in changes {
        let of_type = change.subject.split_once('.').and_then(|(owner, field)| {
            Some((types.iter().find(|name| **name == owner)?.as_str(), field))
        });
        let Some((owner, field)) = of_type else {
            distinct.push((change, Vec::new()));
            continue;
        };
        let general = Change {
            subject: format!("{group}.{field}"),
            ..change.clone()
        };
        match distinct
            .iter_mut()
            .find(|(known, owners)| *known == general && !owners.is_empty())
        {
            Some((_, owners)) => owners.push(owner),
            None => distinct.push((general, vec![owner])),
        }
    }
    let mut merged: Vec<Change> = Vec::new();
    for (mut change, owners) in distinct {
        let is_shared = owners.len() > 1 && owners.len() * 2 > types.len();
        if is_shared {
            change.detail += &exceptions(types, &owners, change.detail.is_empty());
        }
        if is_shared || owners.is_empty() {
            merged.push(change);
            continue;
        }
        merged.extend(owners.iter().map(|owner| Change {
            subject: change.subject.replacen(group, owner, 1),
            ..change.clone()
        }));
    }
    merged.sort_by(|a, b| a.subject.cmp(&b.subject));
    merged
}

/// Returns the text that names those of the `types` that are not among the `owners` of a change.
fn exceptions(types: &[&String], owners: &[&str], stands_alone: bool) -> String {
    let names = types.iter().map(|name| name.as_str());
    let others: Vec<&str> = names.filter(|name| !owners.contains(name)).collect();
    match (others.is_empty(), stands_alone) {
        (true, _) => String::new(),
        (false, true) => format!("not in {}", others.join(", ")),
        (false, false) => format!("; not in {}", others.join(", ")),
    }
}
