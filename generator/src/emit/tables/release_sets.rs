//! Emits sets of releases as named constants.

use super::context::Tables;
use crate::model::{Release, ReleaseSet};

const ALWAYS: &str = "ALWAYS";

impl Tables<'_> {
    /// Returns the name of the constant for a set, such as `SINCE_1_3`. The name stays the same
    /// when a release is added, which keeps the diff of a revision short.
    pub fn releases(&self, set: ReleaseSet) -> String {
        if set.is_empty() {
            return "Releases::NONE".to_owned();
        }
        self.sets.borrow_mut().insert(set);
        if set == self.ir.timeline.all() {
            return ALWAYS.to_owned();
        }
        let name = |(first, last): (Release, Option<Release>)| match last {
            None => format!("SINCE_{first}"),
            Some(last) if last == first => format!("IN_{first}"),
            Some(last) => format!("IN_{first}_TO_{last}"),
        };
        let runs: Vec<String> = self.ir.timeline.runs(set).into_iter().map(name).collect();
        runs.join("_AND_").replace('.', "_")
    }

    pub fn some_releases(&self, set: ReleaseSet) -> Option<String> {
        (!set.is_empty()).then(|| self.releases(set))
    }

    /// Emits the definition of each set that has been referred to, sorted by name.
    pub fn release_sets(&self) -> String {
        let sets = self.sets.take();
        let define = |set: ReleaseSet| {
            format!(
                "const {}: Releases = {};",
                self.releases(set),
                self.definition(set)
            )
        };
        let mut lines: Vec<String> = sets.into_iter().map(define).collect();
        lines.sort();
        lines.join("\n")
    }

    fn definition(&self, set: ReleaseSet) -> String {
        if set == self.ir.timeline.all() {
            return "Releases::all(RELEASES)".to_owned();
        }
        let run = |(first, last): (Release, Option<Release>)| {
            let since = format!("{ALWAYS}.since({}, {})", first.major, first.minor);
            match last {
                Some(last) => format!("{since}.until({}, {})", last.major, last.minor),
                None => since,
            }
        };
        let runs = self.ir.timeline.runs(set).into_iter().map(run);
        runs.reduce(|earlier, later| format!("{earlier}.and({later})"))
            .unwrap_or_default()
    }
}
