//! Makes the fixes that a document's findings suggest, until none is left.
//!
//! Each result is validated again, and a fix that would add an error is not made.

use std::collections::VecDeque;

use super::draft::Draft;
use super::reader::validate;
use crate::input::file_encoding::FileEncoding;
use crate::schema::document::Schema;
use crate::schema::inspection::Inspection;
use crate::value::error::Error;
use crate::value::finding::{Finding, id};
use crate::value::fix::SuggestedFix;
use crate::value::options::{FixOptions, Profile, ReadOptions};

/// The greatest number of times that a text is edited. A fix inside another's text waits for the next round,
/// so the number that is needed grows with the nesting of faults.
const MOST_ROUNDS: usize = 512;

/// The greatest number of sets of fixes that are tried in one round, in search of those that add no error.
const MOST_TRIALS: usize = 256;

/// How many further fixes may be needed before a fix has added no error. A type in the wrong case, for one,
/// may hide a wrong category.
const MOST_FOLLOW_UPS: usize = 3;

/// A document after it has been fixed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FixedText {
    /// The fixed document, in the encoding of the input and with its byte-order mark.
    pub bytes: Vec<u8>,
    /// The input as text, for a comparison with `after`.
    pub before: String,
    /// The fixed document as text.
    pub after: String,
    /// The description of each fix that was made.
    pub applied: Vec<String>,
    /// The findings of the fixed document. For a device file they are those of [`Profile::Agent`]. One that
    /// still has a fix either needs [`FixOptions::all`], or has a fix that would add an error.
    pub remaining: Vec<Finding>,
}

/// Fixes a document of XML. One of JSON is returned as it is, with its findings.
pub fn fix(
    schema: &'static Schema,
    input: &[u8],
    options: &FixOptions,
) -> Result<FixedText, Error> {
    let read = ReadOptions::new().limits(options.limits).fixes(true);
    let Some((encoding, before)) = FileEncoding::decode(input) else {
        findings_of(schema, input, &read)?;
        return Err(Error::Unwritable(
            "the input is not valid in its encoding".to_owned(),
        ));
    };
    let is_device_file =
        matches!(schema.inspection, Inspection::Tree(_)) && before.trim_start().starts_with('<');
    let profile = if is_device_file {
        Profile::Agent
    } else {
        Profile::Standard
    };
    let fixer = Fixer {
        schema,
        read: read.profile(profile),
        encoding,
        makes_all: options.all,
    };

    let findings = findings_of(schema, input, &fixer.read)?;
    let mut draft = Draft {
        text: before.clone(),
        findings,
        applied: Vec::new(),
    };
    for _ in 0..MOST_ROUNDS {
        match fixer.improved(&draft) {
            Some(better) => draft = better,
            None => break,
        }
    }

    let bytes = if draft.applied.is_empty() {
        input.to_vec()
    } else if fixer.encoding.encode(&before) == input {
        fixer.encoding.encode(&draft.text)
    } else {
        let cause = "its encoding has two forms for one of its characters, and fixing would change the form; save it as UTF-8";
        return Err(Error::Unwritable(cause.to_owned()));
    };
    Ok(FixedText {
        bytes,
        before,
        after: draft.text,
        applied: draft.applied,
        remaining: draft.findings,
    })
}

/// The findings of an input. One that ends the reading is returned as the error.
fn findings_of(
    schema: &'static Schema,
    input: &[u8],
    options: &ReadOptions,
) -> Result<Vec<Finding>, Error> {
    let mut findings: Vec<Finding> = Vec::new();
    for finding in validate(schema, None, input, options) {
        let finding = finding?;
        if [id::MALFORMED, id::LIMIT_EXCEEDED, id::WRONG_DOCUMENT].contains(&finding.rule) {
            return Err(Error::Input(Box::new(finding)));
        }
        findings.push(finding);
    }
    Ok(findings)
}

struct Fixer {
    schema: &'static Schema,
    read: ReadOptions,
    encoding: FileEncoding,
    /// Whether the fixes that clients could notice are made too.
    makes_all: bool,
}

impl Fixer {
    /// The fixes of those `findings` that the caller wants made.
    fn wanted<'a>(&self, findings: impl Iterator<Item = &'a Finding>) -> Vec<&'a SuggestedFix> {
        let fixes = findings.filter_map(|finding| finding.fix.as_ref());
        fixes
            .filter(|fix| self.makes_all || !fix.is_noticeable)
            .collect()
    }

    /// Makes one round of fixes. Returns `None` if no fix can be made.
    ///
    /// Usually all fixes can be made together. If they add an error, the set is halved until the culprits
    /// stand alone.
    fn improved(&self, draft: &Draft) -> Option<Draft> {
        let all = self.wanted(draft.findings.iter());
        let mut accepted: Vec<&SuggestedFix> = Vec::new();
        let mut best: Option<Draft> = None;
        let mut untried: VecDeque<&[&SuggestedFix]> = VecDeque::from([&all[..]]);
        for _ in 0..MOST_TRIALS {
            let Some(fixes) = untried.pop_front().filter(|fixes| !fixes.is_empty()) else {
                break;
            };
            let together = [&accepted[..], fixes].concat();
            if let Some(result) = self.without_new_errors(draft, &together) {
                best = Some(result);
                accepted = together;
            } else if fixes.len() > 1 {
                let (front, back) = fixes.split_at(fixes.len() / 2);
                untried.extend([front, back]);
            }
        }
        best.filter(|best| best.text != draft.text)
    }

    /// Makes the fixes, and then the fixes of any errors that they bring to light. Returns `None` if a new
    /// error remains.
    fn without_new_errors(&self, draft: &Draft, fixes: &[&SuggestedFix]) -> Option<Draft> {
        let mut result = self.with_fixes(draft, fixes)?;
        for _ in 0..=MOST_FOLLOW_UPS {
            let broken = result.rules_broken_since(draft);
            if broken.is_empty() {
                return Some(result);
            }
            let follow_ups = self.wanted(
                result
                    .findings
                    .iter()
                    .filter(|finding| broken.contains(finding.rule)),
            );
            if follow_ups.is_empty() {
                break;
            }
            result = self.with_fixes(&result, &follow_ups)?;
        }
        None
    }

    /// Returns `None` if the edited text can no longer be read.
    fn with_fixes(&self, draft: &Draft, fixes: &[&SuggestedFix]) -> Option<Draft> {
        let (text, applied) = draft.edited(fixes);
        let bytes = self.encoding.encode(&text);
        // A character that the encoding lacks has become a reference, which moves the text after it.
        let (_, text) = FileEncoding::decode(&bytes)?;
        let findings = findings_of(self.schema, &bytes, &self.read).ok()?;
        Some(Draft {
            text,
            findings,
            applied,
        })
    }
}
