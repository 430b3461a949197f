//! What `convert` says of assumptions and losses.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::path::Path;

use mtconnect::{Conversion, Finding, Kind, Parsed, Profile, ReadOptions, Release};

use crate::inputs::Input;
use crate::streams::{self, counted, say};
use crate::validate;

/// The most warnings of one kind that are printed.
pub const MOST_WARNINGS: usize = 5;

/// The rules that tell where reading had to assume something.
pub const ASSUMPTIONS: &[&str] = &["unknown-release", "unbound-prefix", "guessed-form"];

/// Says where the output rests on an assumption, or is as faulty as the input.
pub fn warn_of_input<D>(file: &Path, parsed: &Parsed<D>, errors: u64, written: Release) {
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
        say(&format!("warning[{label}]"), describe(finding.borrow()));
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

/// Says the first of the findings that have one message, and how many others there are.
pub fn tell_each_once<'a>(
    findings: impl IntoIterator<Item = &'a Finding>,
    label: impl Fn(&Finding) -> String,
) {
    let mut firsts: Vec<&Finding> = Vec::new();
    let mut counts: HashMap<&str, u64> = HashMap::new();
    for finding in findings {
        let count = counts.entry(&finding.message).or_default();
        if *count == 0 {
            firsts.push(finding);
        }
        *count += 1;
    }
    for first in firsts {
        let others = match counts[first.message.as_str()] - 1 {
            0 => String::new(),
            more => format!(" (and in {})", counted(more, "more place")),
        };
        say(&label(first), describe(first) + &others);
    }
}

/// Names what is lost and what is lacking, and gives the value unless that forbids it.
pub fn accept<T>(file: &Path, conversion: Conversion<T>, allows_loss: bool) -> Option<T> {
    let level = |finding: &Finding| {
        if finding.is_error() && !allows_loss {
            "error"
        } else {
            "warning"
        }
    };
    tell_each_once(&conversion.lost, |finding| {
        format!("{}[lost]", level(finding))
    });
    tell_each_once(&conversion.lacking, |finding| {
        format!("{}[lacking]", level(finding))
    });
    if !conversion.is_complete() && !allows_loss {
        let lacks_time = |finding: &Finding| finding.message.contains("`deviceModelChangeTime`");
        if conversion.lacking.iter().any(lacks_time) {
            say("help", "--device-model-change-time supplies that attribute");
        }
        say(
            "error",
            format!(
                "nothing was written for {}; with --allow-loss it is written without these",
                streams::name(file)
            ),
        );
        return None;
    }
    Some(conversion.value)
}

/// The standard allows more than its XSDs do, which someone who converts may not expect.
pub fn warn_of_xsd(kind: Kind, xml: &str) {
    let input = Input {
        kind,
        bytes: Box::new(std::io::Cursor::new(xml.to_owned())),
        role: None,
    };
    let findings =
        validate::findings(input, None, &ReadOptions::new().profile(Profile::Xsd)).flatten();
    tell_some(
        "xsd",
        findings,
        "and more, which `validate --profile xsd` shows",
    );
}
