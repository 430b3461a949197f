//! Runs the rules of observations: those of a stream alone, of a current, and against a probe.

use super::against_probe::{Match, ProbeRules};
use super::current::CurrentRules;
use super::elements::ElementRules;
use super::probe::Probe;
use super::sequences::SequenceRules;
use super::subject::Subject;
use crate::judge::inspect::{Inspector, Seen, Verdict};
use crate::schema::inspection::ObservationFacts;
use crate::value::options::{ReadOptions, Role};

pub struct ObservationInspector {
    facts: &'static ObservationFacts,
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
        options: &ReadOptions,
        probe: Option<Probe>,
    ) -> Self {
        let is_current = options.role == Some(Role::Current);
        Self {
            facts,
            elements: ElementRules::default(),
            sequences: SequenceRules::new(&facts.roles, options.forget_ids),
            current: is_current.then(CurrentRules::default),
            probe: probe.map(|probe| ProbeRules::new(facts, probe, is_current)),
            has_checked_header: false,
        }
    }

    fn check_header(&mut self, header: Seen<'_>, verdict: &mut Verdict<'_>) {
        if std::mem::replace(&mut self.has_checked_header, true) {
            return;
        }
        self.sequences.check_header(header, verdict);
        if let Some(probe) = &self.probe {
            probe.check_header(header, verdict);
        }
    }
}

impl Inspector for ObservationInspector {
    fn begin(&mut self, root: Seen<'_>, verdict: &mut Verdict<'_>) {
        if let Some(header) = root.child(self.facts.roles.header) {
            self.sequences.expect(header);
            self.check_header(header, verdict);
        }
    }

    fn item(&mut self, item: Seen<'_>, verdict: &mut Verdict<'_>) {
        let Some(subject) = Subject::new(self.facts, item) else {
            return;
        };
        let found = self
            .probe
            .as_mut()
            .map_or(Match::Undecided, |probe| probe.find(&subject));
        self.elements.check(&subject, found.settled(), verdict);
        if let Some(sequence) = subject.attributes.sequence {
            self.sequences.check(sequence, verdict);
        }
        if let Some(current) = &mut self.current {
            current.check(&subject, verdict);
        }
        if let Some(probe) = &self.probe {
            probe.check(&subject, found, verdict);
        }
    }

    fn end(&mut self, root: Seen<'_>, verdict: &mut Verdict<'_>) {
        if let Some(header) = root.child(self.facts.roles.header) {
            self.check_header(header, verdict);
            self.sequences.check_last_sequence(header, verdict);
        }
        if let Some(probe) = &self.probe {
            probe.check_streams(root, verdict);
        }
    }
}
