//! Runs the checks of a class where each applies, and gives their faults a rule and a severity.

use std::collections::HashSet;

use super::subject::Subject;
use crate::input::tape::Kind;
use crate::schema::check::{Check, Test};
use crate::schema::field_index::FieldIndex;
use crate::validate::bind::{Binder, Frame};
use crate::value::finding::Severity;

impl Binder<'_> {
    /// Runs the checks that can fail on the frame's element. `is_leaf` says that it is known to have no child.
    #[inline(always)]
    pub(in crate::validate) fn run_checks(&mut self, frame: &Frame, is_leaf: bool) {
        let is_unusual =
            self.checks_for_agent || self.out.unusual_values > frame.unusual_values_before;
        let checks = if is_unusual {
            &frame.plan.checks
        } else if is_leaf {
            &frame.plan.usual_checks_of_leaf
        } else {
            &frame.plan.usual_checks
        };
        if !checks.is_empty() {
            self.run_each(frame, checks);
        }
    }

    #[inline(never)]
    fn run_each(&mut self, frame: &Frame, checks: &[&Check]) {
        let subject = Subject {
            node: frame.node,
            class: frame.class,
            record: frame.record,
            measurement: frame.measurement,
        };
        if !self.out.blamed.is_empty() {
            self.out.blamed = HashSet::new();
        }
        for check in checks {
            if self.applies(check, frame) {
                if check.path.is_empty() {
                    self.run(check, frame, subject)
                } else {
                    self.descend(check, frame, subject, check.path)
                }
            }
        }
    }

    pub(in crate::validate) fn check_unknown_item(&mut self, root: &Frame, item: usize) {
        for check in root.class.checks {
            let (Test::UnknownItemAttributes(allowed), true) =
                (&check.test, self.applies(check, root))
            else {
                continue;
            };
            let tape = self.tape;
            let first = self.out.faults.len();
            for node in tape
                .children_of_kind(item, Kind::Attribute)
                .filter(|node| !allowed.contains(&tape.name(*node)))
            {
                let noun = self.schema.noun.with_article();
                self.fail(
                    node,
                    format!(
                        "{noun} of an unknown type takes no {}",
                        self.quoted_name(node)
                    ),
                );
            }
            self.label_faults(
                check,
                root,
                Subject {
                    node: item,
                    class: root.class,
                    record: root.record,
                    measurement: None,
                },
                first,
            );
        }
    }

    #[inline]
    fn applies(&self, check: &Check, frame: &Frame) -> bool {
        (self.checks_for_agent || !check.is_agents)
            && check
                .releases
                .is_none_or(|releases| frame.releases.is_within(releases.set))
    }

    fn descend(&mut self, check: &Check, frame: &Frame, subject: Subject, path: &[FieldIndex]) {
        let Some((field, rest)) = path.split_first() else {
            return self.run(check, frame, subject);
        };
        let mut next = self.out.records.first(subject.record, *field);
        while let Some(entry) = next {
            if let Some(child) = subject.child(*field, entry) {
                self.descend(check, frame, child, rest);
            }
            next = self.out.records.after(entry);
        }
    }

    #[inline(always)]
    fn run(&mut self, check: &Check, frame: &Frame, subject: Subject) {
        if !self.holds(subject, check.when) {
            return;
        }
        let first = self.out.faults.len();
        self.test(check, frame, subject);
        if self.out.faults.len() > first {
            self.label_faults(check, frame, subject, first);
        }
    }

    /// Gives the faults that a test has just found the rule, severity and hint of its check.
    #[cold]
    fn label_faults(&mut self, check: &Check, frame: &Frame, subject: Subject, first: usize) {
        if !check.unless.is_empty() && self.holds(subject, check.unless) {
            return self.out.faults.truncate(first);
        }
        // A negative number is often below its minimum too, and one finding for each rule is
        // enough.
        if matches!(
            check.test,
            Test::Finite(_) | Test::NotNegative(_) | Test::Ordered(..) | Test::Within(..)
        ) {
            let found = self.out.faults.split_off(first);
            let blamed = &mut self.out.blamed;
            self.out.faults.extend(
                found
                    .into_iter()
                    .filter(|fault| blamed.insert((fault.node, check.rule))),
            );
        }
        let is_softened = check.softened.is_some_and(|(releases, when)| {
            releases.set.meets(frame.releases) && self.holds(subject, when)
        });
        for fault in &mut self.out.faults[first..] {
            fault.rule = check.rule;
            fault.severity = if is_softened {
                Severity::Warning
            } else {
                check.severity
            };
            fault.hint = fault.hint.take().or(check.hint.map(str::to_owned));
        }
    }

    #[inline(always)]
    fn test(&mut self, check: &Check, frame: &Frame, subject: Subject) {
        match check.test {
            Test::Ordered(low, high) => self.ordered(subject, low, high),
            Test::Within(value, low, high) => self.within(subject, value, low, high),
            Test::MeasurementUnits(field) => self.measurement_units(frame, field),
            Test::MeasurementCode(field) => self.measurement_code(frame, field),
            Test::ForbiddenTogether(field, exclusions) => {
                self.forbidden_together(subject, field, exclusions)
            }
            Test::UniqueBy(field, key) => self.unique_by(subject, field, key),
            Test::AtLeastOne(fields) => self.at_least_one(subject, fields),
            Test::AtMostOne(fields) => self.at_most_one(subject, fields),
            Test::Syntax(field, syntax) => self.syntax(subject, field, syntax),
            Test::Required(field) if self.is_present(subject, field) => {}
            Test::Required(field) => self.report_required(check, subject, subject.field(field)),
            Test::Forbidden(field) => self.forbidden(frame, subject, field),
            Test::ForbiddenValues(field, values) => self.forbidden_values(subject, field, values),
            Test::Single(field) => self.single(subject, field),
            Test::Unwanted => self.fail(
                subject.node,
                format!(
                    "{} does not belong in {}",
                    self.quoted_name(subject.node),
                    self.quoted_name(frame.node)
                ),
            ),
            Test::Disjoint(field, key) => self.disjoint(subject, field, key),
            Test::Counts(count, field, key) => self.counts(subject, count, field, key),
            Test::Closed => self.closed(frame),
            Test::UnknownItemAttributes(_) => {}
            Test::NotEmpty(field) => self.not_empty(frame, subject, field),
            Test::NotBlank(field) => self.not_blank(subject, field),
            Test::Finite(fields) => {
                self.numbers(subject, fields, |number| !number.is_finite(), "not finite")
            }
            Test::NotNegative(fields) => {
                self.numbers(subject, fields, |number| number < 0.0, "negative")
            }
            Test::FromOne(field) => self.counted_from_one(subject, field),
            Test::Distinct(field) => self.distinct(subject, field),
            Test::StandardUnit(field) => self.standard_unit(subject, field),
            Test::AgentForm(field) => self.agent_form(subject, field),
            Test::HasPart(field, names) => self.has_part(subject, field, names),
            #[cfg(feature = "iso13399")]
            Test::IsPart21(field) => self.is_part_21(subject, field),
            #[cfg(feature = "iso13399")]
            Test::IsXml(field) => self.is_xml(subject, field),
            #[cfg(feature = "iso13399")]
            Test::NominalSizes(definition, holder, names) => {
                self.nominal_sizes(subject, definition, holder, names)
            }
            #[cfg(not(feature = "iso13399"))]
            Test::IsPart21(_) | Test::IsXml(_) | Test::NominalSizes(..) => {}
        }
    }
}
