//! The rules of an observation's element and attributes against the type table.

use std::collections::{HashMap, HashSet};

use super::subject::Subject;
use super::values::{check_no_entries, check_value};
use crate::schema::type_table::{TypeRow, TypeTable};
use crate::validate::hint::{choose, nearest};
use crate::validate::inspect::Diagnostics;
use crate::value::finding::{id, quote};
use crate::value::names::split_name;

/// What the comparison with a probe says of an observation, so that it is not said twice.
#[derive(Clone, Copy, Default)]
pub struct SettledByProbe {
    /// Whether the probe knows the observation or has reported it, so that it need not be reported
    /// as unknown.
    pub is_known_or_reported: bool,
    /// Whether the element does not fit its data item. That finding also covers its being in the
    /// wrong list.
    pub is_mismatch: bool,
}

#[derive(Default)]
pub struct ElementRules {
    /// The ids of the data items that have been reported as deprecated.
    deprecated: HashSet<String>,
    hints: Hints,
}

/// The hint for each unknown element name. An unknown name tends to recur with every observation
/// of its data item, and finding its hint means searching the whole type table.
#[derive(Default)]
struct Hints(HashMap<String, String>);

impl Hints {
    /// The most names that are remembered. Long names are not remembered either, so memory stays
    /// bounded.
    const MOST_NAMES: usize = 1024;
    const LONGEST_NAME: usize = 256;

    fn for_element(&mut self, types: &TypeTable, name: &str) -> String {
        if let Some(hint) = self.0.get(name) {
            return hint.clone();
        }
        let known: Vec<&str> = types.rows().iter().map(|row| row.element).collect();
        let hint = nearest(name, &known)
            .unwrap_or_else(|| "the agent may have dropped a vendor's prefix".to_owned());
        if self.0.len() < Self::MOST_NAMES && name.len() <= Self::LONGEST_NAME {
            self.0.insert(name.to_owned(), hint.clone());
        }
        hint
    }
}

impl ElementRules {
    #[inline]
    pub fn check(
        &mut self,
        subject: &Subject<'_>,
        settled: SettledByProbe,
        diagnostics: &mut Diagnostics<'_>,
    ) {
        if subject.is_condition() {
            check_condition(subject, settled, diagnostics);
        } else if self.check_element(subject, settled, diagnostics) {
            check_value(subject, diagnostics);
        }
        let Some(row) = subject.row else {
            return;
        };
        if !subject.attributes.has_only_common {
            check_attributes(subject, row, diagnostics);
        }
        if !row.deprecated.is_empty()
            && let Some(first) = row.deprecated.iter().next()
            && diagnostics
                .release
                .is_some_and(|release| row.deprecated.contains(release))
            && subject
                .attributes
                .id()
                .is_some_and(|id| self.deprecated.insert(id.text().into_owned()))
        {
            let message = format!(
                "the type `{}` is deprecated since release {first}",
                row.name
            );
            diagnostics.report(subject.element, id::DEPRECATED, message);
        }
    }

    /// Checks the element's name and list. Returns false if it is so wrong that its value is not
    /// worth checking.
    #[inline]
    fn check_element(
        &mut self,
        subject: &Subject<'_>,
        settled: SettledByProbe,
        diagnostics: &mut Diagnostics<'_>,
    ) -> bool {
        let (element, types) = (subject.element, subject.facts.types);
        let Some(row) = subject.row else {
            if subject.has_name_of_condition() {
                report_wrong_list(subject, "the state of a condition", settled, diagnostics);
                return false;
            } else if !element.is_vendors() && !settled.is_known_or_reported {
                let message = format!(
                    "{} is not an observation of any release",
                    subject.quoted_name()
                );
                diagnostics
                    .report(element, "unknown-observation", message)
                    .hint(self.hints.for_element(types, subject.name));
            } else if let Some(namespace) = element.vendors_namespace() {
                check_declared(subject, namespace, diagnostics);
            }
            return true;
        };
        if !row.may_be(subject.category) {
            report_wrong_list(
                subject,
                &format!("of the category `{}`", types.name_of(row.category)),
                settled,
                diagnostics,
            );
        }
        let Some(release) = diagnostics.release else {
            return true;
        };
        let representation = subject.representation;
        let releases = if !row.releases.contains(release) {
            row.releases
        } else if !representation.suffix.is_empty() && !representation.releases.contains(release) {
            representation.releases
        } else {
            return true;
        };
        diagnostics.supersede(id::NOT_IN_RELEASE);
        let message = format!(
            "{} is not in release {release}; it is in {releases}",
            subject.quoted_name()
        );
        diagnostics
            .report(element, id::NOT_IN_RELEASE, message)
            .cut(element);
        false
    }
}

/// Reports a vendor's element of no known type, if the crate was generated with that vendor's schema.
fn check_declared(subject: &Subject<'_>, namespace: &str, diagnostics: &mut Diagnostics<'_>) {
    let rows = subject.facts.types.rows_in(namespace);
    let declared: Vec<&str> = rows.map(|(_, row)| split_name(row.element).1).collect();
    if !declared.is_empty() {
        let message = format!(
            "{} is not an observation in the schema of {}",
            subject.quoted_name(),
            quote(namespace)
        );
        diagnostics
            .report(subject.element, "unknown-observation", message)
            .hint(nearest(split_name(subject.name).1, &declared));
    }
}

#[cold]
fn report_wrong_list(
    subject: &Subject<'_>,
    what_it_is: &str,
    settled: SettledByProbe,
    diagnostics: &mut Diagnostics<'_>,
) {
    if !settled.is_mismatch {
        let message = format!(
            "{} is {what_it_is}, and is under `{}`",
            subject.quoted_name(),
            subject.element.parent().name()
        );
        diagnostics.report(subject.element, "observation-group", message);
    }
}

fn check_attributes(subject: &Subject<'_>, row: &TypeRow, diagnostics: &mut Diagnostics<'_>) {
    for attribute in subject.element.attributes() {
        if !subject.attributes.is_common(attribute)
            && !subject.may_have(attribute.name(), row)
            && !row.vendors_attributes.contains(&attribute.name())
        {
            let message = format!(
                "`{}` is not an attribute of {}",
                attribute.name(),
                subject.quoted_name()
            );
            diagnostics.report(attribute, id::UNKNOWN_ATTRIBUTE, message);
        }
    }
}

fn check_condition(
    subject: &Subject<'_>,
    settled: SettledByProbe,
    diagnostics: &mut Diagnostics<'_>,
) {
    let (element, facts) = (subject.element, subject.facts);
    if element.is_vendors() {
        return;
    }
    if !subject.has_name_of_condition() {
        let is_observation = facts.types.parse_element(subject.name, None).row.is_some();
        if !(is_observation && settled.is_mismatch) {
            let rule = if is_observation {
                "observation-group"
            } else {
                id::UNKNOWN_ELEMENT
            };
            let message = format!("{} is not a state of a condition", subject.quoted_name());
            diagnostics
                .report(element, rule, message)
                .hint(choose(subject.name, subject.condition_states().into()));
        }
        return;
    }
    if subject.attributes.r#type().is_none() {
        let message = format!(
            "{} needs the attribute `{}`",
            subject.quoted_name(),
            facts.roles.type_attribute
        );
        diagnostics.report(element, id::MISSING_ATTRIBUTE, message);
    }
    check_no_entries(subject, diagnostics);
    let attribute = facts.roles.condition_id_attribute;
    if subject.is_active_condition()
        && let Some(first) = facts.condition_id_releases.iter().next()
        && diagnostics.release >= Some(first)
        && element.attribute(attribute).is_none()
    {
        let message = format!(
            "{} has no `{attribute}`, which it should from {first}",
            subject.quoted_name()
        );
        diagnostics.report(element, "condition-id", message);
    }
}
