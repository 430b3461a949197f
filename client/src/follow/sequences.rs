//! The sequence numbers in a document.

use mtconnect_assets::Element;
use mtconnect_assets::streams::Document;

/// The sequence numbers in a document, from some number on.
pub struct Sequences {
    /// The numbers in rising order, without repeats.
    pub sorted: Vec<u64>,
    /// The number of observations whose sequence cannot be read.
    unknown: u64,
}

impl Sequences {
    pub fn of(document: &Document, from: u64) -> Self {
        let mut sorted: Vec<u64> = document
            .observations()
            .map(|located| located.sequence)
            .collect();
        let mut unknown: u64 = 0;
        for unreadable in document.unreadable() {
            match unreadable.sequence() {
                Some(sequence) => sorted.push(sequence),
                None => unknown += 1,
            }
        }
        sorted.retain(|sequence| *sequence >= from);
        sorted.sort_unstable();
        sorted.dedup();
        Self { sorted, unknown }
    }

    pub fn count(&self) -> u64 {
        self.sorted.len() as u64 + self.unknown
    }

    /// Returns the sequence after the highest one, or 0 if there is none.
    pub fn end(&self) -> u64 {
        self.sorted.last().map_or(0, |last| last.saturating_add(1))
    }
}

/// Removes the observations with a sequence below `first` from a document.
pub fn drop_before(document: &mut Document, first: u64) {
    let is_old = |raw: &Element| {
        raw.attribute("sequence")
            .and_then(|text| text.trim().parse::<u64>().ok())
            .is_some_and(|sequence| sequence < first)
    };
    for component in document
        .devices
        .iter_mut()
        .flat_map(|device| &mut device.components)
    {
        for list in [
            &mut component.samples,
            &mut component.events,
            &mut component.conditions,
        ] {
            list.retain(|observation| observation.sequence >= first);
        }
        component.extras.retain_elements(|raw| !is_old(raw));
    }
}
