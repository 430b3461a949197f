//! Says in a few words what has come of an inspection.

use std::collections::BTreeMap;

use mtconnect::assets::{FailedCharacteristic, InspectedPart};

use super::attention::Note;
use crate::messages::counted;

/// Returns the detail for the row of an inspection, such as `6 parts, 1 failed: SN3 FAIL, failing Diameter 6`. Each verdict
/// other than a pass adds a note.
pub fn describe(parts: &[InspectedPart], notes: &mut Vec<Note>) -> Option<Box<str>> {
    let mut by_verdict: BTreeMap<&str, u64> = BTreeMap::new();
    for part in parts.iter().filter(|part| !part.has_passed()) {
        let verdict = if part.has_failed() {
            "failed"
        } else {
            part.status.as_deref().unwrap_or("without a verdict")
        };
        *by_verdict.entry(verdict).or_default() += 1;
    }
    let mut counts: Vec<String> = vec![counted(parts.len() as u64, "part")];
    for (verdict, count) in by_verdict {
        notes.push(Note::new(&format!("{} {verdict}", counted(count, "part"))));
        counts.push(format!("{count} {verdict}"));
    }
    if counts.len() == 1 {
        counts.push(format!("{} passed", parts.len()));
    }
    let numbered = (1..).zip(parts);
    let named: Vec<String> = numbered
        .filter(|(_, part)| parts.len() == 1 || !part.has_passed() || !part.failures.is_empty())
        .map(part_in_words)
        .collect();
    let mut detail = counts.join(", ");
    if !named.is_empty() {
        detail += &format!(": {}", named.join("; "));
    }
    (!parts.is_empty()).then(|| detail.into())
}

fn part_in_words((number, part): (u64, &InspectedPart)) -> String {
    let name = part
        .serial_number
        .clone()
        .unwrap_or_else(|| format!("part {number}"));
    let verdict = part.status.as_deref().unwrap_or("has no verdict");
    let failures: Vec<String> = part.failures.iter().map(failure_in_words).collect();
    if failures.is_empty() {
        format!("{name} {verdict}")
    } else {
        format!("{name} {verdict}, failing {}", failures.join(", "))
    }
}

fn failure_in_words(failure: &FailedCharacteristic) -> String {
    match &failure.name {
        Some(name) => format!("{} {name}", failure.kind),
        None => format!("{} (item {})", failure.kind, failure.id),
    }
}
