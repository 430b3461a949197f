//! Runs the rules of observations: those of a stream alone, of a current, and against a probe.

use super::against_probe::{Match, ProbeRules};
use super::attributes::{Attributes, WantedAttributes};
use super::current::CurrentRules;
use super::elements::ElementRules;
use super::probe::Probe;
use super::sequences::SequenceRules;
use super::subject::{LatestKind, Subject};
use crate::schema::class::Class;
use crate::schema::inspection::ObservationFacts;
use crate::validate::inspect::{BoundFields, Diagnostics, Inspector, NodeRef};
use crate::value::options::{ReadOptions, Role};

pub struct ObservationInspector {
    facts: &'static ObservationFacts,
    attributes: WantedAttributes,
    latest_kind: LatestKind,
    elements: ElementRules,
    sequences: SequenceRules,
    current: Option<CurrentRules>,
    probe: Option<ProbeRules>,
    /// The header may come before the observations or after them, and is checked once.
    has_checked_header: bool,
}

impl ObservationInspector {
    pub fn new(
        facts: &'static ObservationFacts,
        class: Option<&'static Class>,
        options: &ReadOptions,
        probe: Option<Probe>,
    ) -> Self {
        let is_current = options.role == Some(Role::Current);
        Self {
            facts,
            attributes: WantedAttributes::new(&facts.roles, class),
            latest_kind: LatestKind::default(),
            elements: ElementRules::default(),
            sequences: SequenceRules::new(&facts.roles, options.forget_ids),
            current: is_current.then(CurrentRules::default),
            probe: probe.map(|probe| ProbeRules::new(facts, probe, is_current)),
            has_checked_header: false,
        }
    }

    fn check_header(&mut self, header: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
        if std::mem::replace(&mut self.has_checked_header, true) {
            return;
        }
        self.sequences.check_header(header, diagnostics);
        if let Some(probe) = &self.probe {
            probe.check_header(header, diagnostics);
        }
    }
}

impl Inspector for ObservationInspector {
    fn begin(&mut self, root: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
        if let Some(header) = root.child(self.facts.roles.header) {
            self.sequences.expect(header);
            self.check_header(header, diagnostics);
        }
    }

    fn item(
        &mut self,
        item: NodeRef<'_>,
        bound: Option<BoundFields<'_>>,
        diagnostics: &mut Diagnostics<'_>,
    ) {
        let attributes = Attributes::new(&self.attributes, item, bound);
        let Some(subject) = Subject::new(self.facts, item, attributes, &mut self.latest_kind)
        else {
            return;
        };
        let found = self
            .probe
            .as_mut()
            .map_or(Match::Undecided, |probe| probe.find(&subject));
        self.elements.check(&subject, found.settled(), diagnostics);
        if let Some((attribute, sequence)) = subject.attributes.sequence() {
            self.sequences.check(attribute, sequence, diagnostics);
        }
        if let Some(current) = &mut self.current {
            current.check(&subject, diagnostics);
        }
        if let Some(probe) = &self.probe {
            probe.check(&subject, found, diagnostics);
        }
    }

    fn end(&mut self, root: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
        if let Some(header) = root.child(self.facts.roles.header) {
            self.check_header(header, diagnostics);
            self.sequences.check_last_sequence(header, diagnostics);
        }
        if let Some(probe) = &self.probe {
            probe.check_streams(root, diagnostics);
        }
    }
}
