//! The warnings and errors that `convert` prints about assumptions and losses.

use std::collections::HashMap;
use std::path::Path;

use mtconnect::assets::rules;
use mtconnect::{ConversionNotice, Finding, Parsed, Release};

use crate::messages::{self, counted, say};

/// The greatest number of warnings of one kind that are printed.
const MOST_WARNINGS: usize = 5;

/// The rules whose findings mean that reading had to assume something.
const ASSUMPTIONS: [&str; 3] = [
    rules::UNKNOWN_RELEASE.id,
    rules::UNBOUND_PREFIX.id,
    rules::GUESSED_FORM.id,
];

/// The part of the input's findings that is reported. Keeping them all could take more memory than
/// the input itself.
#[derive(Default)]
pub struct InputFindings {
    errors: u64,
    /// The first few findings of each rule in `ASSUMPTIONS`.
    assumptions: [Vec<Finding>; ASSUMPTIONS.len()],
}

impl InputFindings {
    pub fn add(&mut self, finding: Finding) {
        self.errors += u64::from(finding.is_error());
        let index = ASSUMPTIONS.iter().position(|rule| *rule == finding.rule);
        if let Some(kept) = index.map(|index| &mut self.assumptions[index])
            && kept.len() <= MOST_WARNINGS
        {
            kept.push(finding);
        }
    }

    /// Warns if the input has errors, and wherever the output rests on an assumption.
    pub fn warn<D>(&self, file: &Path, input: &Parsed<D>, output_release: Release) {
        if self.errors > 0 {
            let errors = counted(self.errors, "error");
            say(
                "warning",
                format!(
                    "{} has {errors}, which `validate` shows; converting mends none",
                    messages::name(file)
                ),
            );
        }
        for (rule, findings) in ASSUMPTIONS.iter().zip(&self.assumptions) {
            tell_some(
                rule,
                findings.iter().cloned(),
                "and more, which `validate` shows",
            );
        }
        let mut assumptions = self.assumptions.iter().flatten();
        let is_unknown = assumptions.any(|finding| finding.is_of(&rules::UNKNOWN_RELEASE));
        if is_unknown && input.release != Some(output_release) && !input.is_bare {
            say(
                "warning[unknown-release]",
                format!("the output is labelled as release {output_release}"),
            );
        }
    }
}

/// The notices of a conversion, sorted by their kind.
#[derive(Default)]
pub struct Notices {
    pub in_input: InputFindings,
    not_in_release: Tally,
    lacking: Tally,
    pub not_in_format: Tally,
    refused_by_agent: Tally,
}

impl Notices {
    pub fn add(&mut self, notice: ConversionNotice) {
        match notice {
            ConversionNotice::InInput(finding) => self.in_input.add(finding),
            ConversionNotice::Lacking(finding) => self.lacking.add(finding, 1),
            ConversionNotice::NotInFormat(finding) => self.not_in_format.add(finding, 1),
            ConversionNotice::RefusedByAgent(finding) => self.refused_by_agent.add(finding, 1),
            ConversionNotice::NotInRelease(finding) => self.not_in_release.add(finding, 1),
            _ => {}
        }
    }

    /// Adds the notices about the output from `later`.
    pub fn append(&mut self, later: Self) {
        self.not_in_release.append(later.not_in_release);
        self.lacking.append(later.lacking);
        self.not_in_format.append(later.not_in_format);
        self.refused_by_agent.append(later.refused_by_agent);
    }

    /// Prints the notices about the output, and returns whether it may be written.
    pub fn accept(&self, file: &Path, allows_loss: bool) -> bool {
        if !is_accepted(file, &self.not_in_release, &self.lacking, allows_loss) {
            return false;
        }
        self.refused_by_agent
            .tell(|finding| format!("warning[{}]", finding.rule));
        is_accepted(file, &self.not_in_format, &Tally::default(), allows_loss)
    }
}

/// Prints the first few findings as warnings, followed by `more` if there are others.
fn tell_some(label: &str, mut findings: impl Iterator<Item = Finding>, more: &str) {
    for finding in findings.by_ref().take(MOST_WARNINGS) {
        say(&format!("warning[{label}]"), describe(&finding));
    }
    if findings.next().is_some() {
        say(&format!("warning[{label}]"), more);
    }
}

fn describe(finding: &Finding) -> String {
    let asset = finding.asset_id.as_ref().map(|id| format!(" (asset {id})"));
    format!(
        "{}{}: {}",
        finding.path,
        asset.unwrap_or_default(),
        finding.message_with_hint()
    )
}

/// Findings, counted by their message.
#[derive(Default)]
pub struct Tally {
    /// The first finding with each message, and the number of findings with that message.
    groups: Vec<(Finding, u64)>,
    index_by_message: HashMap<String, usize>,
    has_error: bool,
}

impl FromIterator<Finding> for Tally {
    fn from_iter<I: IntoIterator<Item = Finding>>(findings: I) -> Self {
        let mut tally = Self::default();
        for finding in findings {
            tally.add(finding, 1);
        }
        tally
    }
}

impl Tally {
    fn add(&mut self, finding: Finding, count: u64) {
        self.has_error |= finding.is_error();
        if let Some(index) = self.index_by_message.get(&finding.message) {
            self.groups[*index].1 += count;
        } else {
            self.index_by_message
                .insert(finding.message.clone(), self.groups.len());
            self.groups.push((finding, count));
        }
    }

    fn append(&mut self, later: Self) {
        self.has_error |= later.has_error;
        for (finding, count) in later.groups {
            self.add(finding, count);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    pub fn tell(&self, label: impl Fn(&Finding) -> String) {
        for (first, count) in &self.groups {
            let others = match count - 1 {
                0 => String::new(),
                more => format!(" (and in {})", counted(more, "more place")),
            };
            say(&label(first), describe(first) + &others);
        }
    }
}

/// Whether the finding is about what the reference agent would refuse or drop.
pub fn is_of_agent(finding: &Finding) -> bool {
    rules::by_id(finding.rule).is_some_and(|rule| rule.is_about_agent)
}

/// Prints what is lost and what is lacking, and returns whether the output may be written.
pub fn is_accepted(file: &Path, lost: &Tally, lacking: &Tally, allows_loss: bool) -> bool {
    let level = |finding: &Finding| {
        if finding.is_error() && !allows_loss {
            "error"
        } else {
            "warning"
        }
    };
    lost.tell(|finding| format!("{}[lost]", level(finding)));
    lacking.tell(|finding| {
        let is_missing =
            finding.is_of(&rules::MISSING_ATTRIBUTE) || finding.is_of(&rules::MISSING_ELEMENT);
        format!(
            "{}[{}]",
            level(finding),
            if is_missing { "lacking" } else { finding.rule }
        )
    });
    if allows_loss || (lost.is_empty() && !lacking.has_error) {
        return true;
    }
    let mut subjects = lacking
        .groups
        .iter()
        .filter_map(|(finding, _)| finding.subject.as_deref());
    if subjects.any(|subject| subject == "deviceModelChangeTime") {
        say("help", "--device-model-change-time supplies that attribute");
    }
    say(
        "error",
        format!(
            "nothing was written for {}; with --allow-loss it is written without these",
            messages::name(file)
        ),
    );
    false
}

/// Warns about output that fails the XSD. The standard allows more than its XSDs do, which someone
/// who converts may not expect.
pub fn warn_of_xsd(findings: impl Iterator<Item = Finding>) {
    tell_some(
        "xsd",
        findings,
        "and more, which `validate --profile xsd` shows",
    );
}
