//! Runs the prose rules of the overlay, one function for each kind.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashSet;

use super::bind::{Binder, Frame, measurement};
use super::plausibility::number;
use super::record::{Entry, Spot};
use super::{Fault, hint};
use crate::finding::{id, quote};
use crate::input::tape::Kind;
use crate::scalar::text::split_list;
use crate::scalar::{parse_ranges, union_size};
use crate::schema::{Check, Class, Condition, Field, Position, Syntax, Test, Type};
use crate::{MeasurementInfo, Severity, Timestamp};

/// The element that a check looks at.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub node: usize,
    pub class: &'static Class,
    pub record: usize,
    pub measurement: Option<&'static MeasurementInfo>,
}

impl Subject {
    pub fn field(self, index: usize) -> &'static Field {
        &self.class.fields[index]
    }

    /// The subject that an entry of the field makes, if it has a class.
    fn child(self, index: usize, entry: Entry) -> Option<Self> {
        let ty = match self.field(index).ty {
            Type::Group(group) => group.members[usize::from(entry.member)].ty,
            ty => ty,
        };
        let Type::Class(class) = ty else { return None };
        let measurement = measurement(self.field(index), entry.member.into());
        Some(Self { node: entry.node(), class, record: entry.record(), measurement })
    }
}

impl Binder<'_> {
    #[inline]
    pub(super) fn run_checks(&mut self, frame: &Frame) {
        let subject =
            Subject { node: frame.node, class: frame.class, record: frame.record, measurement: frame.measurement };
        if !self.out.blamed.is_empty() {
            self.out.blamed = HashSet::new();
        }
        for check in frame.class.checks {
            if self.applies(check, frame) {
                if check.path.is_empty() {
                    self.run(check, frame, subject)
                } else {
                    self.descend(check, frame, subject, check.path)
                }
            }
        }
    }

    pub(super) fn check_unknown_item(&mut self, root: &Frame, item: usize) {
        for check in root.class.checks {
            let (Test::UnknownItemAttributes(allowed), true) = (&check.test, self.applies(check, root)) else {
                continue;
            };
            let (tape, first) = (self.tape, self.out.faults.len());
            for node in tape.children_of_kind(item, Kind::Attribute).filter(|node| !allowed.contains(&tape.name(*node)))
            {
                self.fail(node, format!("an asset of an unknown type takes no {}", self.quoted_name(node)));
            }
            self.label_faults(
                check,
                root,
                Subject { node: item, class: root.class, record: root.record, measurement: None },
                first,
            );
        }
    }

    #[inline]
    fn applies(&self, check: &Check, frame: &Frame) -> bool {
        (self.checks_for_agent || !check.is_agents)
            && check.releases.is_none_or(|releases| frame.releases & !releases.bits == 0)
    }

    fn descend(&mut self, check: &Check, frame: &Frame, subject: Subject, path: &[usize]) {
        let Some((field, rest)) = path.split_first() else { return self.run(check, frame, subject) };
        let mut next = self.out.records.first(subject.record, *field);
        while let Some(entry) = next {
            if let Some(child) = subject.child(*field, entry) {
                self.descend(check, frame, child, rest);
            }
            next = self.out.records.after(entry);
        }
    }

    #[inline]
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
        // A number that is negative is below its minimum too, and one finding of a rule is enough.
        if matches!(check.test, Test::Finite(_) | Test::NotNegative(_) | Test::Ordered(..) | Test::Within(..)) {
            let found = self.out.faults.split_off(first);
            let blamed = &mut self.out.blamed;
            self.out.faults.extend(found.into_iter().filter(|fault| blamed.insert((fault.node, check.rule))));
        }
        let is_softened = check
            .softened
            .is_some_and(|(releases, when)| releases.bits & frame.releases != 0 && self.holds(subject, when));
        for fault in &mut self.out.faults[first..] {
            fault.rule = check.rule;
            fault.severity = if is_softened { Severity::Warning } else { check.severity };
            fault.hint = fault.hint.take().or(check.hint.map(str::to_owned));
        }
    }

    pub(super) fn fail(&mut self, node: usize, message: String) {
        self.out.faults.push(Fault::error(node, id::INVALID_VALUE, message));
    }

    #[inline]
    fn holds(&self, subject: Subject, conditions: &[Condition]) -> bool {
        conditions.iter().all(|condition| match *condition {
            Condition::Present(field) => self.is_present(subject, field),
            Condition::Absent(field) => !self.is_present(subject, field),
            Condition::Zero(field) => self.number_of(subject, field) == Some(0.0),
            Condition::NonZero(field) => self.number_of(subject, field).is_some_and(|number| number != 0.0),
            Condition::MeasuredIn(units) => {
                subject.measurement.and_then(|info| info.units).is_some_and(|own| units.contains(&own))
            }
            Condition::Named(names) => subject.measurement.is_some_and(|info| names.contains(&info.name)),
            Condition::OneOf(field, values) => {
                self.out.records.entries(subject.record, field).any(|entry| values.contains(&&*self.text(entry)))
            }
        })
    }

    #[inline]
    fn is_present(&self, subject: Subject, field: usize) -> bool {
        let slot = self.out.records.slot(subject.record, field);
        slot.count > 0 || slot.wrapper > 0
    }

    fn number_of(&self, subject: Subject, field: usize) -> Option<f64> {
        number(subject.field(field).ty, self.out.records.typed(subject.record, field)?)
    }

    fn text(&self, entry: Entry) -> Cow<'_, str> {
        self.tape.value(entry.node())
    }

    /// An attribute or child with its value, as messages show it.
    fn shown(&self, subject: Subject, entry: Entry) -> String {
        let value = quote(&self.text(entry));
        if entry.node() == subject.node {
            format!("the value {value}")
        } else {
            format!("{} {value}", self.tape.name(entry.node()))
        }
    }

    #[inline]
    fn test(&mut self, check: &Check, frame: &Frame, subject: Subject) {
        match check.test {
            Test::Ordered(low, high) => self.ordered(subject, low, high),
            Test::Within(value, low, high) => self.within(subject, value, low, high),
            Test::MeasurementUnits(field) => self.measurement_units(frame, field),
            Test::MeasurementCode(field) => self.measurement_code(frame, field),
            Test::ForbiddenTogether(field, exclusions) => self.forbidden_together(subject, field, exclusions),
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
                format!("{} does not belong in {}", self.quoted_name(subject.node), self.quoted_name(frame.node)),
            ),
            Test::Disjoint(field, key) => self.disjoint(subject, field, key),
            Test::Counts(count, field, key) => self.counts(subject, count, field, key),
            Test::Closed => self.closed(frame),
            Test::UnknownItemAttributes(_) => {}
            Test::NotEmpty(field) => self.not_empty(frame, subject, field),
            Test::NotBlank(field) => self.not_blank(subject, field),
            Test::Finite(fields) => self.numbers(subject, fields, |number| !number.is_finite(), "not finite"),
            Test::NotNegative(fields) => self.numbers(subject, fields, |number| number < 0.0, "negative"),
            Test::FromOne(field) => self.counted_from_one(subject, field),
            Test::Distinct(field) => self.distinct(subject, field),
            Test::StandardUnit(field) => self.standard_unit(subject, field),
            Test::AgentForm(field) => self.agent_form(subject, field),
        }
    }

    fn report_required(&mut self, check: &Check, subject: Subject, field: &Field) {
        let is_number = matches!(field.ty, Type::Float) && field.routes[0].position == Position::Text;
        if self.is_json && is_number && !check.is_agents {
            self.out.oddities.valueless.push(subject.node);
        }
        self.out.faults.push(self.absence(subject.node, field));
    }

    /// Two fields' first values and their order, if both are typed and comparable.
    #[inline]
    fn compare(&self, subject: Subject, left: usize, right: usize) -> Option<(Entry, Ordering, Entry)> {
        let (a, b) = (self.out.records.typed(subject.record, left)?, self.out.records.typed(subject.record, right)?);
        let order = match subject.field(left).ty {
            Type::Float => f64::from_bits(a.bits).partial_cmp(&f64::from_bits(b.bits))?,
            Type::Integer => a.bits.cast_signed().cmp(&b.bits.cast_signed()),
            Type::Timestamp => Timestamp::parse(&self.text(a)).cmp(&Timestamp::parse(&self.text(b))),
            _ => a.bits.cmp(&b.bits),
        };
        Some((a, order, b))
    }

    #[inline]
    fn ordered(&mut self, subject: Subject, low: usize, high: usize) {
        let is_time = matches!(subject.field(low).ty, Type::Timestamp);
        if let Some((low, Ordering::Greater, high)) = self.compare(subject, low, high) {
            let relation = if is_time { "after" } else { "above" };
            self.fail(low.node(), format!("{} is {relation} {}", self.shown(subject, low), self.shown(subject, high)));
        }
    }

    #[inline]
    fn within(&mut self, subject: Subject, value: usize, low: usize, high: usize) {
        let (value, side, limit) = match (self.compare(subject, value, low), self.compare(subject, value, high)) {
            (Some((value, Ordering::Less, limit)), _) => (value, "below", limit),
            (_, Some((value, Ordering::Greater, limit))) => (value, "above", limit),
            _ => return,
        };
        // Inverted limits are a fault of their own, which every value would repeat.
        if !matches!(self.compare(subject, low, high), Some((_, Ordering::Greater, _))) {
            let message = format!(
                "{} is {}, {side} its {}",
                self.quoted_name(value.node()),
                quote(&self.text(value)),
                self.shown(subject, limit)
            );
            self.fail(value.node(), message);
        }
    }

    #[inline]
    fn measurement_units(&mut self, frame: &Frame, field: usize) {
        let Some(entry) =
            self.out.records.typed(frame.record, field).filter(|entry| entry.bits != Entry::EXTENSION_LITERAL)
        else {
            return;
        };
        if let Some(expected) =
            frame.measurement.and_then(|info| info.units).filter(|expected| self.text(entry) != *expected)
        {
            self.fail(
                entry.node(),
                format!(
                    "{} is always in `{expected}`, not in {}",
                    self.quoted_name(frame.node),
                    quote(&self.text(entry))
                ),
            );
        }
    }

    #[inline]
    fn measurement_code(&mut self, frame: &Frame, field: usize) {
        let (Some(entry), Some(info)) = (self.out.records.typed(frame.record, field), frame.measurement) else {
            return;
        };
        if let Some(expected) = info.code.filter(|_| !info.has_code(&self.text(entry))) {
            let message = format!(
                "the code of the {}'s {} is `{expected}`, not {}",
                info.scope,
                self.quoted_name(frame.node),
                quote(&self.text(entry))
            );
            let hint = expected.ends_with('x').then(|| "`x` stands for optional digits".to_owned());
            self.out.faults.push(Fault::error(entry.node(), id::INVALID_VALUE, message).hint(hint));
        }
    }

    fn forbidden_together(&mut self, subject: Subject, field: usize, exclusions: &[(&str, &[&str])]) {
        if self.out.records.slot(subject.record, field).count < 2 {
            return;
        }
        let tape = self.tape;
        let values = || {
            self.out
                .records
                .entries(subject.record, field)
                .filter(|entry| entry.is_typed)
                .map(|entry| (entry.node(), tape.value(entry.node())))
        };
        let mut conflicts: Vec<(usize, String)> = Vec::new();
        for (value, excluded) in exclusions {
            let Some((node, _)) = values().find(|(_, text)| text == value) else { continue };
            let mut others: Vec<Cow<'_, str>> = Vec::new();
            for (_, text) in values()
                .filter(|(_, text)| if excluded.is_empty() { text != value } else { excluded.contains(&&**text) })
            {
                if !others.contains(&text) && others.len() < 16 {
                    others.push(text);
                }
            }
            if !others.is_empty() {
                let others: Vec<String> =
                    others.iter().map(|text| crate::finding::shorten(text, 80).into_owned()).collect();
                conflicts.push((
                    node,
                    format!("`{value}` cannot be combined with {}", hint::either(others.iter().map(String::as_str))),
                ));
            }
        }
        conflicts.into_iter().for_each(|(node, message)| self.fail(node, message));
    }

    /// The typed `key` of each member of a list.
    fn keys(&self, subject: Subject, field: usize, key: usize) -> impl Iterator<Item = Option<Entry>> {
        let records = &self.out.records;
        records.entries(subject.record, field).map(move |entry| records.typed(subject.child(field, entry)?.record, key))
    }

    fn unique_by(&mut self, subject: Subject, field: usize, key: usize) {
        if self.out.records.slot(subject.record, field).count < 2 {
            return;
        }
        let mut seen: HashSet<Cow<'_, str>> = HashSet::new();
        let repeats: Vec<Entry> = self
            .keys(subject, field, key)
            .flatten()
            .filter(|entry| !seen.insert(self.tape.value(entry.node())))
            .collect();
        for entry in repeats {
            let member = self.tape.parent(entry.node()).unwrap_or(subject.node);
            self.fail(
                entry.node(),
                format!("an earlier {} has {} too", self.quoted_name(member), self.shown(subject, entry)),
            );
        }
    }

    fn at_least_one(&mut self, subject: Subject, fields: &[usize]) {
        if !fields.iter().any(|field| self.is_present(subject, *field)) {
            let names = hint::either(fields.iter().map(|field| subject.field(*field).label()));
            self.fail(subject.node, format!("{} needs at least one of {names}", self.quoted_name(subject.node)));
        }
    }

    fn at_most_one(&mut self, subject: Subject, fields: &[usize]) {
        if let Some(second) = fields.iter().filter_map(|field| self.out.records.first(subject.record, *field)).nth(1) {
            let names = hint::either(fields.iter().map(|field| subject.field(*field).label()));
            self.fail(second.node(), format!("{} may have only one of {names}", self.quoted_name(subject.node)));
        }
    }

    fn syntax(&mut self, subject: Subject, field: usize, syntax: Syntax) {
        let (node, text) = match self.out.records.first(subject.record, field) {
            Some(entry) => (entry.node(), self.tape.value(entry.node())),
            None if subject.field(field).routes[0].position == Position::Text => (subject.node, Cow::Borrowed("")),
            None => return,
        };
        if !syntax.accepts(&text) {
            self.fail(
                node,
                format!("{} is {}, which is not {}", self.quoted_name(node), quote(&text), syntax.description()),
            );
        }
    }

    fn forbidden(&mut self, frame: &Frame, subject: Subject, field: usize) {
        let wrapper =
            Some(self.out.records.slot(subject.record, field).wrapper as usize).filter(|wrapper| *wrapper > 0);
        let Some(node) = wrapper.or(self.out.records.first(subject.record, field).map(Entry::node)) else { return };
        let what = if node == frame.node {
            "a value".to_owned()
        } else if node == subject.node {
            format!("a value in {}", self.quoted_name(node))
        } else {
            self.quoted_name(node)
        };
        self.fail(node, format!("{what} does not belong in {}", self.quoted_name(frame.node)));
    }

    fn forbidden_values(&mut self, subject: Subject, field: usize, values: &[&str]) {
        let is_forbidden = |entry: &Entry| {
            if values.is_empty() {
                entry.bits == Entry::EXTENSION_LITERAL
            } else {
                values.contains(&&*self.text(*entry))
            }
        };
        for entry in self.out.records.entries(subject.record, field).filter(is_forbidden).collect::<Vec<Entry>>() {
            self.fail(
                entry.node(),
                format!("{} may not be {}", self.quoted_name(entry.node()), quote(&self.text(entry))),
            );
        }
    }

    fn single(&mut self, subject: Subject, field: usize) {
        let Some(entry) = self.out.records.first(subject.record, field) else { return };
        let is_list = subject
            .field(field)
            .list
            .is_some_and(|(separator, _)| split_list(&self.text(entry), separator).nth(1).is_some());
        if is_list || self.tape.children_of_kind(entry.node(), Kind::Element).next().is_some() {
            self.fail(entry.node(), format!("{} holds more than one plain value", self.quoted_name(entry.node())));
        }
    }

    /// Fills `ranges`, sorted, with the members' indices. False if some could not be read.
    fn gather_ranges(&mut self, subject: Subject, field: usize, key: usize) -> bool {
        let (mut ranges, mut is_complete) = (std::mem::take(&mut self.out.ranges), true);
        ranges.clear();
        for entry in self.keys(subject, field, key) {
            is_complete &= entry.is_some();
            if let Some(entry) = entry {
                ranges.extend(parse_ranges(&self.text(entry)).flatten().map(|(low, high)| (low, high, entry.node())));
            }
        }
        ranges.sort_unstable();
        self.out.ranges = ranges;
        is_complete
    }

    fn disjoint(&mut self, subject: Subject, field: usize, key: usize) {
        if self.out.records.slot(subject.record, field).count < 2 {
            return;
        }
        self.gather_ranges(subject, field, key);
        let mut clashes: Vec<(usize, usize, u64)> = Vec::new();
        // The range that reaches furthest so far, and its node.
        let mut furthest: Option<(u64, usize)> = None;
        for &(low, high, node) in &self.out.ranges {
            if let Some((_, other)) = furthest.filter(|(reach, other)| low <= *reach && *other != node) {
                clashes.push((node.max(other), node.min(other), low));
            }
            furthest = furthest.max(Some((high, node)));
        }
        clashes.sort_unstable();
        clashes.dedup_by_key(|(later, ..)| *later);
        for (later, earlier, index) in clashes {
            let member = self.quoted_name(self.tape.parent(earlier).unwrap_or(earlier));
            self.fail(
                later,
                format!("index {index} is also in an earlier {member}, which has {}", quote(&self.tape.value(earlier))),
            );
        }
    }

    fn counts(&mut self, subject: Subject, count: usize, field: usize, key: usize) {
        let Some(stated) = self.out.records.typed(subject.record, count) else { return };
        let members = self.out.records.slot(subject.record, field).count;
        if stated.bits == u64::from(members) || !self.gather_ranges(subject, field, key) {
            return;
        }
        let covered = union_size(self.out.ranges.iter().map(|(low, high, _)| (*low, *high)));
        if stated.bits != covered {
            let message = format!(
                "{} is neither the number of items, {members}, nor of the indices that they cover, {covered}",
                self.shown(subject, stated)
            );
            self.fail(stated.node(), message);
        }
    }

    fn agent_form(&mut self, subject: Subject, field: usize) {
        let Some(entry) = self.out.records.first(subject.record, field) else { return };
        let Some(route) = subject.field(field).routes.iter().find(|route| route.is_agents) else { return };
        let is_child = entry.node() != subject.node && self.tape.node(entry.node()).kind == Kind::Element;
        if is_child && route.position != Position::Element {
            let (owner, name) = (self.quoted_name(subject.node), self.quoted_name(entry.node()));
            self.fail(entry.node(), format!("{owner} takes no child such as {name}"));
        }
    }

    fn closed(&mut self, frame: &Frame) {
        let own = self.out.records.leftovers[frame.leftovers_before..]
            .iter()
            .filter(|leftover| leftover.record == frame.record && leftover.spot == Spot::Own);
        let foreign: Vec<usize> = own
            .map(|leftover| leftover.node)
            .filter(|node| self.tape.node(*node).is_foreign && self.tape.node(*node).kind != Kind::Declaration)
            .collect();
        for node in foreign {
            self.fail(
                node,
                format!("{} takes no extension such as {}", self.quoted_name(frame.node), self.quoted_name(node)),
            );
        }
    }
}
