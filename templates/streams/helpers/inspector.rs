//! Runs the rules that the tables cannot state: of a stream alone, of a current, and against a
//! probe.
// needs: io; observation_rules; sequence_rules; current_rules; probe_rules

use std::io::Read;

use rt::{Seen, Verdict};

use super::current_rules::CurrentRules;
use super::observation_rules::ObservationRules;
use super::probe_rules::ProbeRules;
use super::sequence_rules::SequenceRules;
use super::subject::Subject;
use super::*;

struct Inspector {
    observations: ObservationRules,
    sequences: SequenceRules,
    current: Option<CurrentRules>,
    probe: Option<ProbeRules>,
    /// The header may come before the observations or after them, and is checked once.
    has_checked_header: bool,
}

fn inspector(
    probe: Option<&devices::Document>,
    options: &ReadOptions,
) -> Option<Box<dyn rt::Inspector>> {
    let is_current = options.role == Some(Role::Current);
    Some(Box::new(Inspector {
        observations: ObservationRules::default(),
        sequences: SequenceRules::new(options.forget_ids),
        current: is_current.then(CurrentRules::default),
        probe: probe.map(|probe| ProbeRules::new(probe, is_current)),
        has_checked_header: false,
    }))
}

impl Inspector {
    fn check_header(&mut self, header: Seen<'_>, verdict: &mut Verdict<'_>) {
        if std::mem::replace(&mut self.has_checked_header, true) {
            return;
        }
        SequenceRules::check_header(header, verdict);
        if let Some(probe) = &self.probe {
            probe.check_header(header, verdict);
        }
    }
}

impl rt::Inspector for Inspector {
    fn begin(&mut self, root: Seen<'_>, verdict: &mut Verdict<'_>) {
        if let Some(header) = root.child("Header") {
            self.sequences.expect(header);
            self.check_header(header, verdict);
        }
    }

    fn item(&mut self, item: Seen<'_>, verdict: &mut Verdict<'_>) {
        let Some(subject) = Subject::new(item) else {
            return;
        };
        self.observations.check(&subject, verdict);
        if let Some(sequence) = subject.attributes.sequence {
            self.sequences.check(sequence, verdict);
        }
        if let Some(current) = &mut self.current {
            current.check(&subject, verdict);
        }
        if let Some(probe) = &mut self.probe {
            probe.check(&subject, verdict);
        }
    }

    fn end(&mut self, root: Seen<'_>, verdict: &mut Verdict<'_>) {
        if let Some(header) = root.child("Header") {
            self.check_header(header, verdict);
            self.sequences.check_last_sequence(header, verdict);
        }
        if let Some(probe) = &self.probe {
            probe.check_streams(root, verdict);
        }
    }
}

/// As [`validate`], and each observation is also held against the probe of its agent.
pub fn validate_against<R: Read>(
    input: R,
    probe: &devices::Document,
    options: &ReadOptions,
) -> Findings<R> {
    rt::validate_with(&SCHEMA, inspector(Some(probe), options), input, options)
}

impl Document {
    /// As [`validate`](Self::validate), and each observation is also held against the probe of its
    /// agent.
    pub fn validate_against(
        &self,
        probe: &devices::Document,
        options: &ReadOptions,
    ) -> Vec<Finding> {
        rt::check_document_with(self, inspector(Some(probe), options), options)
    }

    pub(super) fn own_inspector(options: &ReadOptions) -> Option<Box<dyn rt::Inspector>> {
        inspector(None, options)
    }
}
