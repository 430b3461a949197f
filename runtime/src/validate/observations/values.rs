//! The rules of an observation's value against the type table.

use super::subject::Subject;
use crate::schema::type_table::{Payload, TypeRow};
use crate::validate::hint::{choose, nearest, number as number_hint};
use crate::validate::inspect::Diagnostics;
use crate::value::finding::{id, quote};
use crate::value::observed::{ValueKind, parse_number};
use crate::value::type_info::CategoryKind;

#[inline]
pub fn check_no_entries(subject: &Subject<'_>, diagnostics: &mut Diagnostics<'_>) {
    if !subject.attributes.has_only_common
        && let Some(entry) = subject.element.child(subject.facts.roles.entry)
    {
        let message = format!(
            "`{}` is not an element of {}",
            entry.name(),
            subject.quoted_name()
        );
        diagnostics
            .report(entry, id::UNKNOWN_ELEMENT, message)
            .hint("only a data set or a table has entries".to_owned());
    }
}

#[inline]
pub fn check_value(subject: &Subject<'_>, diagnostics: &mut Diagnostics<'_>) {
    let content = subject.representation.content;
    // A vendor's schema says what its elements hold, and binding has checked them against it.
    if content == Payload::Single && subject.row.is_some_and(|row| row.namespace.is_some()) {
        return;
    }
    if content != Payload::Keyed && subject.row.is_some() {
        check_no_entries(subject, diagnostics);
    }
    match (content, subject.row) {
        (Payload::Keyed, _) => check_entries(subject, diagnostics),
        (Payload::Series, _) => check_time_series(subject, diagnostics),
        (Payload::Single, Some(row)) if !subject.is_unavailable() => {
            check_single_value(subject, row, diagnostics)
        }
        (Payload::Single, _) => {}
    }
}

#[inline]
fn check_single_value(subject: &Subject<'_>, row: &TypeRow, diagnostics: &mut Diagnostics<'_>) {
    let expected = match row.value {
        ValueKind::Text => return check_vocabulary(subject, row, diagnostics),
        kind if kind.admits(&subject.text) => return,
        // In the releases that make a time a sample, its value is a number.
        ValueKind::Time
            if subject.category == CategoryKind::Sample
                && parse_number(&subject.text).is_some() =>
        {
            return;
        }
        ValueKind::Number => "a number",
        ValueKind::Integer => "an integer",
        ValueKind::Vector => "three numbers",
        ValueKind::Time => "a timestamp",
    };
    let is_lenient = diagnostics
        .release
        .map_or(!row.lenient_in.is_empty(), |release| {
            row.lenient_in.contains(release)
        });
    if !is_lenient {
        report_invalid(subject, &subject.text, expected, diagnostics);
    }
}

fn report_invalid(
    subject: &Subject<'_>,
    text: &str,
    expected: &str,
    diagnostics: &mut Diagnostics<'_>,
) {
    if diagnostics.has(subject.element, id::INVALID_VALUE) {
        return;
    }
    let message = format!(
        "{} is {}, which is not {expected}",
        subject.quoted_name(),
        quote(text)
    );
    let mut hint = nearest(text, &[subject.facts.types.unavailable]);
    if hint.is_none() && matches!(expected, "a number" | "an integer") {
        hint = number_hint(text);
    }
    diagnostics
        .report(subject.element, id::INVALID_VALUE, message)
        .hint(hint);
}

fn check_vocabulary(subject: &Subject<'_>, row: &TypeRow, diagnostics: &mut Diagnostics<'_>) {
    let release = diagnostics.release;
    let sub_type = subject.attributes.sub_type().map(|stated| stated.text());
    let values = row.values(sub_type.as_deref());
    let allowed = values
        .clone()
        .filter(|value| release.is_none_or(|release| value.releases.contains(release)));
    // An early release may have the type without listing its values.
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
            diagnostics
                .report(subject.element, "vocabulary", message)
                .cut(subject.element);
        }
        None => {
            let hint = choose(
                &subject.text,
                allowed
                    .map(|value| value.text)
                    .chain([subject.facts.types.unavailable])
                    .collect(),
            );
            diagnostics
                .report(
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
    diagnostics: &mut Diagnostics<'_>,
) {
    let is_reported = || {
        subject
            .row
            .is_some_and(|row| row.vendors_attributes.contains(&attribute))
            && diagnostics.has(subject.element, id::MISSING_ATTRIBUTE)
    };
    match subject.element.attribute(attribute) {
        Some(stated)
            if stated
                .text()
                .parse::<usize>()
                .is_ok_and(|count| count != actual) =>
        {
            diagnostics.report(
                stated,
                rule,
                format!(
                    "`{attribute}` is {}, and {} has {actual}",
                    stated.text(),
                    subject.quoted_name()
                ),
            );
        }
        None if !subject.is_unavailable() && !is_reported() => {
            diagnostics.report(
                subject.element,
                id::MISSING_ATTRIBUTE,
                format!(
                    "{} needs the attribute `{attribute}`",
                    subject.quoted_name()
                ),
            );
        }
        _ => {}
    }
}

fn check_time_series(subject: &Subject<'_>, diagnostics: &mut Diagnostics<'_>) {
    let text: &str = if subject.is_unavailable() {
        ""
    } else {
        &subject.text
    };
    let readings = || text.split_ascii_whitespace();
    if let Some(faulty) = readings().find(|reading| parse_number(reading).is_none()) {
        report_invalid(subject, faulty, "a number", diagnostics);
    }
    check_count(
        subject,
        subject.facts.roles.reading_count_attribute,
        "sample-count",
        readings().count(),
        diagnostics,
    );
}

fn check_entries(subject: &Subject<'_>, diagnostics: &mut Diagnostics<'_>) {
    let entries = subject
        .element
        .children()
        .filter(|child| child.name() == subject.facts.roles.entry || child.is_vendors());
    check_count(
        subject,
        subject.facts.roles.entry_count_attribute,
        "entry-count",
        entries.count(),
        diagnostics,
    );
    if !subject.text.is_empty() && !subject.is_unavailable() {
        report_invalid(subject, &subject.text, "a list of entries", diagnostics);
    }
}
