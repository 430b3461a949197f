//! One version of a text that is being fixed, with its findings.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::value::finding::{Finding, id};
use crate::value::fix::{SuggestedFix, TextEdit};

#[derive(Clone)]
pub struct Draft {
    pub text: String,
    pub findings: Vec<Finding>,
    /// The descriptions of the fixes that have led to this version.
    pub applied: Vec<String>,
}

impl Draft {
    /// Counts the errors by their rule and by the name of their attribute or element. Lines and paths would
    /// not do, since a fix changes them.
    ///
    /// The agent's losses are not counted. When a lost component is restored, the losses inside it are
    /// reported one by one, although none of them is new.
    fn error_counts(&self) -> HashMap<(&'static str, &str), usize> {
        let mut counts: HashMap<(&'static str, &str), usize> = HashMap::new();
        for finding in &self.findings {
            if finding.is_error() && finding.rule != id::AGENT_LOSES {
                let last_step = finding.path.rsplit('/').next().unwrap_or_default();
                let name = last_step.split('[').next().unwrap_or_default();
                *counts.entry((finding.rule, name)).or_default() += 1;
            }
        }
        counts
    }

    /// The rules of which this version has an error that the `earlier` one did not have.
    pub fn rules_broken_since(&self, earlier: &Self) -> HashSet<&'static str> {
        let before = earlier.error_counts();
        let counts = self.error_counts().into_iter();
        let risen =
            counts.filter(|(kind, count)| before.get(kind).is_none_or(|earlier| count > earlier));
        risen.map(|((rule, _), _)| rule).collect()
    }

    /// Makes the fixes, and returns the new text with the descriptions of all fixes so far. A fix that
    /// overlaps an earlier one is left for the next version, and so is one that repeats an earlier one.
    pub fn edited(&self, fixes: &[&SuggestedFix]) -> (String, Vec<String>) {
        let mut applied = self.applied.clone();
        let mut seen: HashSet<&[TextEdit]> = HashSet::new();
        let mut claimed = Claimed::default();
        let mut edits: Vec<&TextEdit> = Vec::new();
        for fix in fixes {
            if seen.insert(&fix.edits) && fix.edits.iter().all(|edit| claimed.leaves_free(edit)) {
                claimed.0.extend(
                    fix.edits
                        .iter()
                        .map(|edit| (edit.range.start, edit.range.end)),
                );
                edits.extend(&fix.edits);
                applied.push(fix.description.clone());
            }
        }
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));

        let mut text = String::with_capacity(self.text.len());
        let mut copied = 0;
        for edit in edits {
            text.push_str(&self.text[copied..edit.range.start]);
            text.push_str(&edit.text);
            copied = edit.range.end;
        }
        text.push_str(&self.text[copied..]);
        (text, applied)
    }
}

/// The starts and the ends of the edits that have been chosen. No two of them overlap.
#[derive(Default)]
struct Claimed(BTreeSet<(usize, usize)>);

impl Claimed {
    fn leaves_free(&self, edit: &TextEdit) -> bool {
        let last_to_start_before_its_end = self.0.range(..(edit.range.end, 0)).next_back();
        last_to_start_before_its_end.is_none_or(|(_, end)| *end <= edit.range.start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(edits: &[(usize, usize, &str)]) -> String {
        let fix = |(start, end, text): &(usize, usize, &str)| SuggestedFix {
            description: String::new(),
            is_noticeable: false,
            edits: vec![TextEdit::new(*start..*end, *text)],
        };
        let fixes: Vec<SuggestedFix> = edits.iter().map(fix).collect();
        let draft = Draft {
            text: "abcdef".to_owned(),
            findings: Vec::new(),
            applied: Vec::new(),
        };
        draft.edited(&fixes.iter().collect::<Vec<_>>()).0
    }

    #[test]
    fn edits_that_only_touch_are_all_made() {
        assert_eq!(
            edited(&[
                (1, 3, "X"),
                (3, 3, "1"),
                (3, 3, "2"),
                (1, 1, "0"),
                (3, 4, "Y")
            ]),
            "a0X12Yef"
        );
    }

    #[test]
    fn a_fix_that_overlaps_or_repeats_an_earlier_one_is_left_out() {
        assert_eq!(
            edited(&[
                (1, 4, "X"),
                (2, 2, "1"),
                (3, 5, "Y"),
                (0, 6, "Z"),
                (5, 5, "2"),
                (5, 5, "2")
            ]),
            "aXe2f"
        );
        assert_eq!(edited(&[(2, 2, "1"), (1, 4, "X")]), "ab1cdef");
    }
}
