//! The rules of sequence numbers.

use rt::{HashMap, Seen, Verdict};

use super::*;

pub(super) struct SequenceRules {
    last: Option<u64>,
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
            earlier: (!forgets).then(HashMap::default),
        }
    }

    pub fn check_header(&mut self, header: Seen<'_>, verdict: &mut Verdict<'_>) {
        self.last = number(header, "lastSequence");
        let (Some(first), Some(next), Some(last)) = (
            number(header, "firstSequence"),
            number(header, "nextSequence"),
            self.last,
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
        } else if let Some(last) = self.last.filter(|last| sequence > *last) {
            verdict.error(
                attribute,
                "sequence-range",
                format!("`sequence` is {sequence}, which is above `lastSequence` ({last})"),
            );
        }
        if let Some(earlier) = &mut self.earlier {
            let word = earlier.entry(sequence / 64).or_default();
            let bit = 1 << (sequence % 64);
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
}
