//! The rules of one observation against the type table.
// needs: subject

use std::collections::{HashMap, HashSet};

use devices::{TypeInfo, ValueKind};
use rt::{Verdict, quote};

use super::folding::UNAVAILABLE_CONDITION;
use super::subject::Subject;
use super::value::{UNAVAILABLE, parse_number};
use super::*;

const CONDITION_ID_SINCE: Release = Release::new(2, 3);

#[derive(Default)]
pub(super) struct ObservationRules {
    /// The ids of the data items that have been reported as deprecated.
    deprecated: HashSet<String>,
    hints: Hints,
}

/// The hint for each unknown element name. An unknown name tends to recur with every observation
/// of its data item, and finding its hint means searching the whole type table.
#[derive(Default)]
struct Hints(HashMap<String, String>);

impl Hints {
    /// No more names than this are remembered, and no longer ones, so that memory stays bounded.
    const MOST_NAMES: usize = 1024;
    const LONGEST_NAME: usize = 256;

    fn for_element(&mut self, name: &str) -> String {
        if let Some(hint) = self.0.get(name) {
            return hint.clone();
        }
        let known: Vec<&str> = devices::types::ALL
            .iter()
            .map(|info| info.element)
            .collect();
        let hint = rt::nearest(name, &known)
            .unwrap_or_else(|| "the agent may have dropped a vendor's prefix".to_owned());
        if self.0.len() < Self::MOST_NAMES && name.len() <= Self::LONGEST_NAME {
            self.0.insert(name.to_owned(), hint.clone());
        }
        hint
    }
}

impl ObservationRules {
    pub fn check(&mut self, subject: &Subject<'_>, verdict: &mut Verdict<'_>) {
        if subject.category == Category::Condition {
            check_condition(subject, verdict);
        } else if check_element(subject, &mut self.hints, verdict) {
            check_value(subject, verdict);
        }
        let Some(info) = subject.info else {
            return;
        };
        if subject.attributes.has_others || subject.attributes.r#type.is_some() {
            check_attributes(subject, info, verdict);
        }
        if !info.deprecated.is_empty()
            && let Some(first) = info.deprecated.iter().next()
            && verdict
                .release
                .is_some_and(|release| info.deprecated.contains(release))
            && subject
                .attributes
                .id
                .is_some_and(|id| self.deprecated.insert(id.text().into_owned()))
        {
            let message = format!(
                "the type `{}` is deprecated since release {first}",
                info.name
            );
            verdict.warning(subject.element, "deprecated", message);
        }
    }
}

fn check_attributes(subject: &Subject<'_>, info: &TypeInfo, verdict: &mut Verdict<'_>) {
    for attribute in subject.element.attributes() {
        if !subject.may_have(attribute.name(), info) {
            let message = format!(
                "`{}` is not an attribute of {}",
                attribute.name(),
                subject.quoted_name()
            );
            verdict.error(attribute, "unknown-attribute", message);
        }
    }
}

fn check_condition(subject: &Subject<'_>, verdict: &mut Verdict<'_>) {
    let element = subject.element;

    if element.is_vendors() {
        return;
    } else if !subject.has_name_of_condition() {
        let rule = if DataItemType::parse_element(element.name()).info.is_some() {
            "observation-group"
        } else {
            "unknown-element"
        };
        let hint = rt::choose(
            element.name(),
            vec!["Normal", "Warning", "Fault", UNAVAILABLE_CONDITION],
        );
        verdict
            .error(
                element,
                rule,
                format!("{} is not a state of a condition", subject.quoted_name()),
            )
            .hint(hint);
        return;
    }
    if subject.attributes.r#type.is_none() {
        verdict.error(
            element,
            "missing-attribute",
            format!("{} needs the attribute `type`", subject.quoted_name()),
        );
    }
    check_no_entries(subject, verdict);
    if subject.is_active_condition()
        && verdict.release >= Some(CONDITION_ID_SINCE)
        && element.attribute("conditionId").is_none()
    {
        let message = format!(
            "{} has no `conditionId`, which it should from {CONDITION_ID_SINCE}",
            subject.quoted_name()
        );
        verdict.warning(element, "condition-id", message);
    }
}

fn check_no_entries(subject: &Subject<'_>, verdict: &mut Verdict<'_>) {
    if let Some(entry) = subject.element.child("Entry") {
        let message = format!("`Entry` is not an element of {}", subject.quoted_name());
        verdict
            .error(entry, "unknown-element", message)
            .hint("only a data set or a table has entries".to_owned());
    }
}

/// False if the element is so wrong that its value is not worth judging.
fn check_element(subject: &Subject<'_>, hints: &mut Hints, verdict: &mut Verdict<'_>) -> bool {
    let element = subject.element;
    let list = || element.parent().name();
    let Some(info) = subject.info else {
        if subject.has_name_of_condition() {
            let message = format!(
                "{} is the state of a condition, and is under `{}`",
                subject.quoted_name(),
                list()
            );
            verdict.error(element, "observation-group", message);
            return false;
        } else if !element.is_vendors() {
            let hint = hints.for_element(element.name());
            let message = format!(
                "{} is not an observation of any release",
                subject.quoted_name()
            );
            verdict
                .warning(element, "unknown-observation", message)
                .hint(hint);
        }
        return true;
    };
    if !info.may_be(subject.category) {
        let message = format!(
            "{} is of the category `{}`, and is under `{}`",
            subject.quoted_name(),
            info.category,
            list()
        );
        verdict.error(element, "observation-group", message);
    }
    let lacking = |release: Release| {
        let of_form = Some(subject.representation.releases())
            .filter(|_| subject.representation != Representation::Value);
        [info.releases]
            .into_iter()
            .chain(of_form)
            .find(|releases| !releases.contains(release))
            .map(|releases| (release, releases))
    };
    if let Some((release, releases)) = verdict.release.and_then(lacking) {
        verdict.withdraw("not-in-release");
        let message = format!(
            "{} is not in release {release}; it is in {releases}",
            subject.quoted_name()
        );
        verdict
            .error(element, "not-in-release", message)
            .cut(element);
        return false;
    }
    true
}

fn check_value(subject: &Subject<'_>, verdict: &mut Verdict<'_>) {
    if subject.is_keyed() {
        return check_entries(subject, verdict);
    } else if subject.info.is_some() {
        check_no_entries(subject, verdict);
    }
    if subject.representation == Representation::TimeSeries {
        return check_time_series(subject, verdict);
    }
    let Some(info) = subject.info.filter(|_| !subject.is_unavailable()) else {
        return;
    };
    let expected = match info.value {
        ValueKind::Text => return check_vocabulary(subject, info, verdict),
        kind if Value::parse(kind, &subject.text).is_some() => return,
        ValueKind::Time
            if subject.category == Category::Sample && parse_number(&subject.text).is_some() =>
        {
            return;
        }
        ValueKind::Number => "a number",
        ValueKind::Integer => "an integer",
        ValueKind::Vector => "three numbers",
        ValueKind::Time => "a timestamp",
    };
    if !verdict.release.map_or(!info.loose.is_empty(), |release| {
        info.loose.contains(release)
    }) {
        report_invalid(subject, &subject.text, expected, verdict);
    }
}

fn report_invalid(subject: &Subject<'_>, text: &str, expected: &str, verdict: &mut Verdict<'_>) {
    let message = format!(
        "{} is {}, which is not {expected}",
        subject.quoted_name(),
        quote(text)
    );
    let hint = rt::nearest(text, &[UNAVAILABLE]).or_else(|| {
        rt::number_hint(text).filter(|_| matches!(expected, "a number" | "an integer"))
    });
    verdict
        .error(subject.element, "invalid-value", message)
        .hint(hint);
}

fn check_vocabulary(subject: &Subject<'_>, info: &TypeInfo, verdict: &mut Verdict<'_>) {
    let release = verdict.release;
    let sub_type = subject.attributes.sub_type.map(|own| own.text());
    let values = info.values(sub_type.as_deref());
    let allowed = values
        .clone()
        .filter(|value| release.is_none_or(|own| value.releases.contains(own)));
    // An early release may have the type, and no list for it.
    if allowed.clone().any(|value| value.text == subject.text) || allowed.clone().next().is_none() {
        return;
    }
    let start = format!("{} is {}", subject.quoted_name(), quote(&subject.text));
    match values
        .clone()
        .find(|value| value.text == subject.text)
        .zip(release)
    {
        Some((value, release)) => {
            let message = format!(
                "{start}, which is not in release {release}; it is in {}",
                value.releases
            );
            verdict
                .error(subject.element, "vocabulary", message)
                .cut(subject.element);
        }
        None => {
            let hint = rt::choose(
                &subject.text,
                allowed
                    .map(|value| value.text)
                    .chain([UNAVAILABLE])
                    .collect(),
            );
            verdict
                .error(
                    subject.element,
                    "vocabulary",
                    format!("{start}, which is not one of its values"),
                )
                .hint(hint);
        }
    }
}

/// Compares an attribute with the number of things that it counts.
fn check_count(
    subject: &Subject<'_>,
    attribute: &str,
    rule: &'static str,
    actual: usize,
    verdict: &mut Verdict<'_>,
) {
    match subject.element.attribute(attribute) {
        Some(stated)
            if stated
                .text()
                .parse::<usize>()
                .is_ok_and(|own| own != actual) =>
        {
            verdict.error(
                stated,
                rule,
                format!(
                    "`{attribute}` is {}, and {} has {actual}",
                    stated.text(),
                    subject.quoted_name()
                ),
            );
        }
        None if !subject.is_unavailable() => {
            verdict.error(
                subject.element,
                "missing-attribute",
                format!(
                    "{} needs the attribute `{attribute}`",
                    subject.quoted_name()
                ),
            );
        }
        _ => {}
    }
}

fn check_time_series(subject: &Subject<'_>, verdict: &mut Verdict<'_>) {
    let readings = || {
        subject
            .text
            .split_ascii_whitespace()
            .filter(|_| !subject.is_unavailable())
    };
    if let Some(faulty) = readings().find(|reading| parse_number(reading).is_none()) {
        report_invalid(subject, faulty, "a number", verdict);
    }
    check_count(
        subject,
        "sampleCount",
        "sample-count",
        readings().count(),
        verdict,
    );
}

fn check_entries(subject: &Subject<'_>, verdict: &mut Verdict<'_>) {
    let entries = subject
        .element
        .children()
        .filter(|child| child.name() == "Entry" || child.is_vendors());
    check_count(subject, "count", "entry-count", entries.count(), verdict);
    if !subject.text.is_empty() && !subject.is_unavailable() {
        report_invalid(subject, &subject.text, "a list of entries", verdict);
    }
}
