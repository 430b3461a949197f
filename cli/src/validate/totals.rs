//! Counts the findings of a run, for its last line and for `--summary`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use mtconnect::{Finding, Severity};
use serde::Serialize;

use crate::json::write_json;
use crate::messages::counted;
use crate::table::{self, Column};

/// The findings of one rule that have one severity.
#[derive(Serialize)]
struct RuleCount {
    rule: &'static str,
    severity: &'static str,
    count: u64,
    files: u64,
    /// The number of the last document that had such a finding.
    #[serde(skip)]
    last_document: Option<u64>,
}

#[derive(Default)]
pub struct Totals {
    by_rule: BTreeMap<(Severity, &'static str), RuleCount>,
    /// The number of files that were read without a failure of input.
    pub files: u64,
    /// The number of documents that have been begun.
    pub documents: u64,
    /// The number of findings that `--allow` and `--only` have kept out.
    pub silenced: u64,
    /// The number of data lines in logs that were skipped.
    pub data_lines: u64,
}

impl Totals {
    pub fn add(&mut self, finding: &Finding) {
        let of_rule = self
            .by_rule
            .entry((finding.severity, finding.rule))
            .or_insert(RuleCount {
                rule: finding.rule,
                severity: finding.severity.as_str(),
                count: 0,
                files: 0,
                last_document: None,
            });
        of_rule.count += 1;
        if of_rule.last_document.replace(self.documents) != Some(self.documents) {
            of_rule.files += 1;
        }
    }

    /// Adds the totals of other files.
    pub fn add_all(&mut self, other: Self) {
        for (key, theirs) in other.by_rule {
            self.by_rule
                .entry(key)
                .and_modify(|ours| {
                    ours.count += theirs.count;
                    ours.files += theirs.files;
                })
                .or_insert(RuleCount {
                    last_document: None,
                    ..theirs
                });
        }
        self.files += other.files;
        self.documents += other.documents;
        self.silenced += other.silenced;
        self.data_lines += other.data_lines;
    }

    fn count_of(&self, wanted: Severity) -> u64 {
        let of_severity = self
            .by_rule
            .iter()
            .filter(|((severity, _), _)| *severity == wanted);
        of_severity.map(|(_, of_rule)| of_rule.count).sum()
    }

    /// The counts with the errors first, and the most frequent rule first among those.
    fn ranked(&self) -> Vec<&RuleCount> {
        let mut all: Vec<(Severity, &RuleCount)> = self
            .by_rule
            .iter()
            .map(|((severity, _), of_rule)| (*severity, of_rule))
            .collect();
        all.sort_by_key(|(severity, of_rule)| Reverse((*severity, of_rule.count)));
        all.into_iter().map(|(_, of_rule)| of_rule).collect()
    }

    pub fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.by_rule.is_empty() {
            return Ok(());
        }
        let columns = [
            ("RULE", Column::Left),
            ("SEVERITY", Column::Left),
            ("COUNT", Column::Right),
            ("FILES", Column::Right),
        ];
        let cells = |of_rule: &RuleCount| {
            [
                of_rule.rule.to_owned(),
                of_rule.severity.to_owned(),
                of_rule.count.to_string(),
                of_rule.files.to_string(),
            ]
        };
        table::write(out, columns, self.ranked().into_iter().map(cells))?;
        writeln!(out)
    }

    pub fn write_json_lines(&self, out: &mut dyn Write) -> io::Result<()> {
        self.ranked()
            .into_iter()
            .try_for_each(|of_rule| write_json(out, of_rule, false))
    }

    /// The sentence that ends text output.
    pub fn last_line(&self) -> String {
        let mut line = format!(
            "{} and {} in {}",
            counted(self.count_of(Severity::Error), "error"),
            counted(self.count_of(Severity::Warning), "warning"),
            counted(self.files, "file")
        );
        if self.silenced > 0 {
            line += &format!("; {} silenced", counted(self.silenced, "finding"));
        }
        if self.data_lines > 0 {
            line += &format!("; {} passed over", counted(self.data_lines, "data line"));
        }
        line
    }
}
