//! The rules of sequence numbers.

use rt::{HashMap, Seen, Verdict};

use super::*;

/// How many sequence numbers share one word of [`SequenceRules::earlier`].
const WORD_BITS: u64 = 64;

pub(super) struct SequenceRules {
    /// The header's `lastSequence`, if the header came before the observations.
    last: Option<u64>,
    /// How many observations have had a sequence above `last`.
    above_last: u64,
    highest: u64,
    /// A bit for each number, in words of 64, since a document's numbers lie close together.
    earlier: Option<HashMap<u64, u64>>,
}

fn number(element: Seen<'_>, attribute: &str) -> Option<u64> {
    element.attribute(attribute)?.unsigned()
}

impl SequenceRules {
    pub fn new(forgets: bool) -> Self {
        Self {
            last: None,
            above_last: 0,
            highest: 0,
            earlier: (!forgets).then(HashMap::default),
        }
    }

    /// Takes note of a header that comes before the observations.
    pub fn expect(&mut self, header: Seen<'_>) {
        self.last = number(header, "lastSequence");
    }

    /// Checks the header's own numbers against each other.
    pub fn check_header(header: Seen<'_>, verdict: &mut Verdict<'_>) {
        let (Some(first), Some(next), Some(last)) = (
            number(header, "firstSequence"),
            number(header, "nextSequence"),
            number(header, "lastSequence"),
        ) else {
            return;
        };
        let end = last.saturating_add(1);
        let message = match number(header, "bufferSize") {
            _ if !(first..=end).contains(&next) => format!(
                "`nextSequence` is {next}, which is not from `firstSequence` ({first}) to one past `lastSequence` ({last})"
            ),
            Some(size) if end - first > size => {
                format!("the sequences {first} to {last} do not fit in a `bufferSize` of {size}")
            }
            _ => return,
        };
        verdict.error(header, "sequence-header", message);
    }

    pub fn check(&mut self, attribute: Seen<'_>, verdict: &mut Verdict<'_>) {
        let Some(sequence) = attribute.unsigned() else {
            return;
        };
        if sequence == 0 {
            verdict.error(
                attribute,
                "sequence-range",
                "`sequence` is 0, and an agent counts from 1".to_owned(),
            );
            return;
        }
        self.highest = self.highest.max(sequence);
        if self.last.is_some_and(|last| sequence > last) {
            self.above_last += 1;
        }
        if let Some(earlier) = &mut self.earlier {
            let word = earlier.entry(sequence / WORD_BITS).or_default();
            let bit = 1 << (sequence % WORD_BITS);
            if *word & bit != 0 {
                verdict.error(
                    attribute,
                    "duplicate-sequence",
                    format!("an earlier observation has the sequence {sequence} too"),
                );
            }
            *word |= bit;
        }
    }

    /// Compares the header with all observations of the document. A stale `lastSequence` is one
    /// fault however many observations are above it, so it gets one finding.
    pub fn check_last_sequence(&self, header: Seen<'_>, verdict: &mut Verdict<'_>) {
        let Some(attribute) = header.attribute("lastSequence") else {
            return;
        };
        let highest = self.highest;
        let Some(last) = attribute.unsigned().filter(|last| highest > *last) else {
            return;
        };
        let observations = match self.count_above(last) {
            Some(1) => format!("an observation has the sequence {highest}"),
            Some(count) => format!("{count} observations have higher sequences, up to {highest}"),
            None => format!("observations have sequences up to {highest}"),
        };
        let message = format!("`lastSequence` is {last}, and {observations}");
        verdict.error(attribute, "sequence-range", message);
    }

    /// How many sequences were above `last`. That is not known if the header came after the
    /// observations, and their numbers were not kept.
    fn count_above(&self, last: u64) -> Option<u64> {
        if self.last.is_some() {
            return Some(self.above_last);
        }
        let mut count: u64 = 0;
        for (index, word) in self.earlier.as_ref()? {
            let bits = (0..WORD_BITS).filter(|bit| word & (1 << bit) != 0);
            count += bits.filter(|bit| index * WORD_BITS + bit > last).count() as u64;
        }
        Some(count)
    }
}
