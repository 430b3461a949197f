//! What `convert` says of assumptions and losses.

use std::collections::HashMap;
use std::path::Path;

use mtconnect::assets::rules;
use mtconnect::{Conversion, Finding, Parsed, Release};

use crate::streams::{self, counted, say};

/// The most warnings of one kind that are printed.
pub const MOST_WARNINGS: usize = 5;

/// The rules that tell where reading had to assume something.
const ASSUMPTIONS: [&str; 3] = [
    rules::UNKNOWN_RELEASE.id,
    rules::UNBOUND_PREFIX.id,
    rules::GUESSED_FORM.id,
];

/// As much of the input's findings as is told. All of them could take more memory than it does.
#[derive(Default)]
pub struct InputFindings {
    errors: u64,
    /// The first few of each rule.
    assumptions: [Vec<Finding>; ASSUMPTIONS.len()],
}

impl InputFindings {
    pub fn add(&mut self, findings: &[Finding]) {
        for finding in findings {
            self.errors += u64::from(finding.is_error());
            let place = ASSUMPTIONS.iter().position(|rule| *rule == finding.rule);
            if let Some(kept) = place.map(|place| &mut self.assumptions[place])
                && kept.len() <= MOST_WARNINGS
            {
                kept.push(finding.clone());
            }
        }
    }
}

/// Says where the output rests on an assumption, or is as faulty as the input. `in_items` has the
/// findings that `parsed` does not.
pub fn warn_of_input<D>(
    file: &Path,
    parsed: &Parsed<D>,
    in_items: InputFindings,
    written: Release,
) {
    let mut all = InputFindings::default();
    all.add(&parsed.findings);
    all.add(&in_items.assumptions.concat());
    let errors = all.errors + in_items.errors;
    if errors > 0 {
        let errors = counted(errors, "error");
        say(
            "warning",
            format!(
                "{} has {errors}, which `validate` shows; converting mends none",
                streams::name(file)
            ),
        );
    }
    for (rule, findings) in ASSUMPTIONS.iter().zip(all.assumptions) {
        tell_some(
            rule,
            findings.into_iter(),
            "and more, which `validate` shows",
        );
    }

    let is_unknown = parsed
        .findings
        .iter()
        .any(|finding| finding.is_of(&rules::UNKNOWN_RELEASE));
    if is_unknown && parsed.release != Some(written) && !parsed.is_bare {
        say(
            "warning[unknown-release]",
            format!("the output is labelled as release {written}"),
        );
    }
}

/// Warns of the first few findings, and says `more` if there are others.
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

/// The first of the findings that have one message, and how many others there are.
#[derive(Default)]
pub struct Tally {
    firsts: Vec<(Finding, u64)>,
    places: HashMap<String, usize>,
    has_error: bool,
}

impl Extend<Finding> for Tally {
    fn extend<I: IntoIterator<Item = Finding>>(&mut self, findings: I) {
        for finding in findings {
            self.has_error |= finding.is_error();
            if let Some(place) = self.places.get(&finding.message) {
                self.firsts[*place].1 += 1;
            } else {
                self.places
                    .insert(finding.message.clone(), self.firsts.len());
                self.firsts.push((finding, 0));
            }
        }
    }
}

impl FromIterator<Finding> for Tally {
    fn from_iter<I: IntoIterator<Item = Finding>>(findings: I) -> Self {
        let mut tally = Self::default();
        tally.extend(findings);
        tally
    }
}

impl Tally {
    pub fn tell(&self, label: impl Fn(&Finding) -> String) {
        for (first, others) in &self.firsts {
            let others = match others {
                0 => String::new(),
                more => format!(" (and in {})", counted(*more, "more place")),
            };
            say(&label(first), describe(first) + &others);
        }
    }

    pub fn tell_as_warnings(&self) {
        self.tell(|finding| format!("warning[{}]", finding.rule));
    }
}

/// Whether it tells what the agent would refuse or drop.
pub fn is_of_agent(finding: &Finding) -> bool {
    rules::by_id(finding.rule).is_some_and(|rule| rule.is_about_agent)
}

/// Names what is lost and what is lacking, and gives the value unless that forbids it.
pub fn accept<T>(file: &Path, conversion: Conversion<T>, allows_loss: bool) -> Option<T> {
    let lost: Tally = conversion.lost.into_iter().collect();
    let lacking: Tally = conversion.lacking.into_iter().collect();
    is_accepted(file, &lost, &lacking, allows_loss).then_some(conversion.value)
}

/// The same, for a value that is elsewhere.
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
    if allows_loss || (lost.firsts.is_empty() && !lacking.has_error) {
        return true;
    }
    let mut subjects = lacking
        .firsts
        .iter()
        .filter_map(|(finding, _)| finding.subject.as_deref());
    if subjects.any(|subject| subject == "deviceModelChangeTime") {
        say("help", "--device-model-change-time supplies that attribute");
    }
    say(
        "error",
        format!(
            "nothing was written for {}; with --allow-loss it is written without these",
            streams::name(file)
        ),
    );
    false
}

/// The standard allows more than its XSDs do, which someone who converts may not expect.
pub fn warn_of_xsd(findings: impl Iterator<Item = Finding>) {
    tell_some(
        "xsd",
        findings,
        "and more, which `validate --profile xsd` shows",
    );
}
