//! What `convert` says of assumptions and losses.

use std::borrow::Borrow;
use std::path::Path;

use mtconnect_assets::{Conversion, Document, Finding, Parsed, Profile, ReadOptions, Release};

use crate::streams::{self, counted, say};

/// The most warnings of one kind that are printed.
pub const MOST_WARNINGS: usize = 5;

/// The rules that tell where reading had to assume something.
pub const ASSUMPTIONS: &[&str] = &["unknown-release", "unbound-prefix", "guessed-form"];

/// Says where the output rests on an assumption, or is as faulty as the input.
pub fn warn_of_input(file: &Path, parsed: &Parsed<Document>, errors: u64, target: Option<Release>) {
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
    for rule in ASSUMPTIONS {
        let findings = parsed
            .findings
            .iter()
            .filter(|finding| finding.rule == *rule);
        tell_some(rule, findings, "and more, which `validate` shows");
    }
    let written = target.unwrap_or(parsed.value.release);
    let is_unknown = parsed
        .findings
        .iter()
        .any(|finding| finding.rule == "unknown-release");
    if is_unknown && parsed.release != Some(written) && !parsed.is_bare {
        say(
            "warning[unknown-release]",
            format!("the output is labelled as release {written}"),
        );
    }
}

/// Warns of the first few findings, and says `more` if there are others.
fn tell_some<F: Borrow<Finding>>(label: &str, mut findings: impl Iterator<Item = F>, more: &str) {
    for finding in findings.by_ref().take(MOST_WARNINGS) {
        tell("warning", label, finding.borrow());
    }
    if findings.next().is_some() {
        say(&format!("warning[{label}]"), more);
    }
}

pub fn tell(level: &str, label: &str, finding: &Finding) {
    let asset = finding
        .asset_id
        .as_ref()
        .map(|id| format!(" (asset {id})"))
        .unwrap_or_default();
    say(
        &format!("{level}[{label}]"),
        format!("{}{asset}: {}", finding.path, finding.message_with_hint()),
    );
}

/// Names what is lost and what is lacking, and gives the value unless that forbids it.
pub fn accept<T>(conversion: Conversion<T>, allows_loss: bool) -> Option<T> {
    let level = |finding: &Finding| {
        if finding.is_error() && !allows_loss {
            "error"
        } else {
            "warning"
        }
    };
    for finding in &conversion.lost {
        tell(level(finding), "lost", finding);
    }
    for finding in &conversion.lacking {
        tell(level(finding), "lacking", finding);
    }
    if !conversion.is_complete() && !allows_loss {
        say(
            "error",
            "nothing was written; with --allow-loss it is written without these",
        );
        return None;
    }
    Some(conversion.value)
}

/// The standard allows more than its XSDs do, which someone who converts may not expect.
pub fn warn_of_xsd(xml: &str) {
    let findings =
        mtconnect_assets::validate(xml.as_bytes(), &ReadOptions::new().profile(Profile::Xsd))
            .flatten();
    tell_some(
        "xsd",
        findings,
        "and more, which `validate --profile xsd` shows",
    );
}
