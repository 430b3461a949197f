//! Validates by the profile `xsd`.

use std::collections::HashSet;

use super::driver::{Engine, Part, Purpose, Scanner};
use crate::schema::class::Type;
use crate::validate::fault::Fault;
use crate::validate::xsd::validator::Validator;
use crate::value::finding::{Severity, id};
use crate::value::options::{Format, Profile};
use crate::value::release_set::ReleaseSet;

impl Engine {
    /// A fault that our reader forgives and the parser of an XSD validator does not.
    pub(super) fn leniencies(&self) -> Option<Fault> {
        let message = match &self.scanner {
            _ if self.options.profile != Profile::Xsd => return None,
            Scanner::Xml(scanner) if scanner.has_late_declaration => {
                "an XSD validator refuses space before the XML declaration"
            }
            _ if self.window.is_misdeclared() => {
                "an XSD validator refuses a declaration that says UTF-16 when the bytes are not"
            }
            _ => return None,
        };
        Some(Fault::error(0, id::MALFORMED, message.to_owned()))
    }

    /// The XSD's faults, if nothing else is asked for and binding would not change the tape. If
    /// there are none, the item need not be bound at all.
    pub(super) fn early_faults_by_xsd(&mut self, part: Part) -> Option<Vec<Fault>> {
        let is_all = self.options.profile == Profile::Xsd
            && self.purpose == Purpose::Findings
            && self.format() == Format::Xml
            && self.inspector.is_none();
        is_all.then(|| self.faults_in_best_release(part))
    }

    /// The XSD's faults. Each gets a remark unless the standard has a fault at the same place.
    pub(super) fn faults_by_xsd(
        &mut self,
        part: Part,
        early: Option<Vec<Fault>>,
        by_standard: &[Fault],
    ) -> Vec<Fault> {
        let errors = by_standard
            .iter()
            .filter(|fault| fault.severity == Severity::Error);
        let rejected: HashSet<usize> = errors.map(|fault| fault.node).collect();
        let mut faults = early.unwrap_or_else(|| self.faults_in_best_release(part));
        for fault in faults
            .iter_mut()
            .filter(|fault| fault.rule != id::UNKNOWN_RELEASE)
        {
            let mut near = [fault.node]
                .into_iter()
                .chain(self.tape.children(fault.node));
            if !near.any(|node| rejected.contains(&node)) {
                fault
                    .message
                    .push_str(" (the standard allows this; the XSD does not)");
            }
        }
        faults
    }

    /// No faults if the XSD of any candidate release accepts the part, and otherwise the faults in
    /// the newest one.
    fn faults_in_best_release(&mut self, part: Part) -> Vec<Fault> {
        let schema = self.schema;
        let candidates = match self.release() {
            Some(release) => schema.set_of(release),
            None if self.is_bare => ReleaseSet::ALL,
            None => schema.set_of(schema.newest()),
        };
        let mut newest: Option<Vec<Fault>> = None;
        let may_lack_namespace = self.release_choice.declared.is_none()
            && (self.is_bare || self.options.release.is_some());
        let namespace = (self.format() == Format::Xml && !may_lack_namespace)
            .then(|| schema.namespace(self.release().unwrap_or(schema.newest())));
        let excused = if self.is_bare && may_lack_namespace {
            self.supplied_attributes()
        } else {
            Vec::new()
        };
        for release in (candidates & schema.grammar.releases.set).each().rev() {
            let faults = self.faults_in(release, part, namespace.as_deref(), &excused);
            if faults.is_empty() {
                return faults;
            }
            newest.get_or_insert(faults);
        }
        match (newest, part) {
            (Some(faults), _) => faults,
            (None, Part::Envelope | Part::Item(0)) => {
                let message = "this crate was generated without an XSD of the release";
                vec![Fault::error(0, id::UNKNOWN_RELEASE, message.to_owned())]
            }
            (None, Part::Item(_)) => Vec::new(),
        }
    }

    /// The faults by the XSD of one release. The root must have `namespace`, and the `excused`
    /// attributes may be absent.
    fn faults_in(
        &mut self,
        release: ReleaseSet,
        part: Part,
        namespace: Option<&str>,
        excused: &[&'static str],
    ) -> Vec<Fault> {
        let is_json = self.format() != Format::Xml;
        if self.is_bare {
            self.ids.xml.clear();
        }
        let mut validator = Validator {
            tape: &self.tape,
            grammar: self.schema.grammar,
            release,
            namespace,
            is_unordered: is_json,
            excused,
            ids: &mut self.ids.xml,
            patterns: &mut self.bound.patterns,
            memory: &mut self.xsd_memory,
            streamed: &self.bound.streamed,
            nillable: None,
            faults: Vec::new(),
        };
        match part {
            Part::Item(node) if !self.is_bare => validator.item(node),
            _ => validator.global(0),
        }
        validator.faults
    }

    /// The attributes that a bare item may leave to the agent.
    fn supplied_attributes(&self) -> Vec<&'static str> {
        let meaning = self
            .schema
            .root
            .plan()
            .find(self.tape.local(0).as_bytes(), |meaning| {
                meaning.member.is_some()
            });
        let Some(Type::Class(class)) = meaning.map(|meaning| meaning.ty) else {
            return Vec::new();
        };
        class
            .fields
            .iter()
            .filter(|field| field.is_supplied)
            .map(|field| field.label())
            .collect()
    }
}
