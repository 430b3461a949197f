//! The releases of one model, and how sets of them are written as text.

use mtconnect_runtime::Release;
use mtconnect_runtime::codegen::ReleaseSet;

/// The releases of a model, oldest first.
#[derive(Debug, Clone, Default)]
pub struct Timeline(Vec<Release>);

impl Timeline {
    pub fn new(releases: Vec<Release>) -> Result<Self, String> {
        match releases.len() {
            1..=ReleaseSet::CAPACITY => Ok(Self(releases)),
            count => Err(format!(
                "a model needs 1 to 64 releases, and this has {count}"
            )),
        }
    }

    pub fn releases(&self) -> &[Release] {
        &self.0
    }

    pub fn newest(&self) -> Release {
        self.0[self.0.len() - 1]
    }

    fn select(&self, wanted: impl Fn(Release) -> bool) -> ReleaseSet {
        let places = (0..self.0.len()).filter(|index| wanted(self.0[*index]));
        places.map(ReleaseSet::at).collect()
    }

    pub fn all(&self) -> ReleaseSet {
        self.select(|_| true)
    }

    pub fn only(&self, release: Release) -> ReleaseSet {
        self.select(|known| known == release)
    }

    /// Returns the releases from `first` on, or all releases if `first` is `None`.
    pub fn since(&self, first: Option<Release>) -> ReleaseSet {
        self.select(|known| Some(known) >= first)
    }

    /// Iterates over the releases in the set, each as a set with one member.
    pub fn each(&self, set: ReleaseSet) -> impl DoubleEndedIterator<Item = ReleaseSet> + use<> {
        (set & self.all()).each()
    }

    /// Splits the set into runs of consecutive releases, and returns the first and the last of
    /// each. The last is `None` for a run that reaches the newest release.
    pub fn runs(&self, set: ReleaseSet) -> Vec<(Release, Option<Release>)> {
        let indices: Vec<usize> = (set & self.all()).indices().collect();
        let runs = indices
            .chunk_by(|a, b| a + 1 == *b)
            .map(|run| (self.0[run[0]], self.0[run[run.len() - 1]]));
        runs.map(|(first, last)| (first, (last != self.newest()).then_some(last)))
            .collect()
    }

    /// Formats the set for files, as in `1.2 1.4-1.6 2.0-`. The open end keeps the text the same
    /// when a release is added.
    pub fn format(&self, set: ReleaseSet) -> String {
        let run = |(first, last): (Release, Option<Release>)| match last {
            Some(last) if last == first => first.to_string(),
            Some(last) => format!("{first}-{last}"),
            None => format!("{first}-"),
        };
        if set.is_empty() {
            "none".to_owned()
        } else {
            self.runs(set)
                .into_iter()
                .map(run)
                .collect::<Vec<String>>()
                .join(" ")
        }
    }

    /// Formats the set for people, as in `1.2, 1.4 to 1.6`.
    pub fn describe(&self, set: ReleaseSet) -> String {
        let run = |(first, last): (Release, Option<Release>)| match last.unwrap_or(self.newest()) {
            last if last == first => first.to_string(),
            last => format!("{first} to {last}"),
        };
        self.runs(set)
            .into_iter()
            .map(run)
            .collect::<Vec<String>>()
            .join(", ")
    }

    /// Formats the set for a page of the manual, as in `1.2 to 1.4, since 2.0`. The open end keeps
    /// the text the same when a release is added.
    pub fn describe_open_ended(&self, set: ReleaseSet) -> String {
        let run = |(first, last): (Release, Option<Release>)| match last {
            Some(last) if last == first => first.to_string(),
            Some(last) => format!("{first} to {last}"),
            None => format!("since {first}"),
        };
        let runs: Vec<String> = self.runs(set).into_iter().map(run).collect();
        runs.join(", ")
    }

    pub fn parse(&self, text: &str) -> Result<ReleaseSet, String> {
        let bound = |text: &str| {
            (!text.is_empty())
                .then(|| text.parse::<Release>())
                .transpose()
                .map_err(|error| error.to_string())
        };
        text.split_whitespace()
            .try_fold(ReleaseSet::NONE, |set, run| {
                let (first, last) = run.split_once('-').unwrap_or((run, run));
                let first = bound(first)?;
                let last = bound(last)?;
                Ok(set
                    | self.select(|known| {
                        Some(known) >= first && last.is_none_or(|last| known <= last)
                    }))
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timeline() -> Timeline {
        Timeline::new(
            ["1.2", "1.3", "1.8", "2.0", "2.1"]
                .map(|text| text.parse().unwrap())
                .into(),
        )
        .unwrap()
    }

    #[test]
    fn a_set_is_written_as_it_is_read() {
        for text in ["1.2", "1.2-1.8", "1.3 2.0-", "1.2-"] {
            assert_eq!(timeline().format(timeline().parse(text).unwrap()), text);
        }
    }

    #[test]
    fn the_ends_of_a_run_need_not_be_releases_of_the_model() {
        assert_eq!(
            timeline().describe(timeline().parse("-1.2 1.5-9.9").unwrap()),
            "1.2, 1.8 to 2.1"
        );
        assert!(timeline().parse("1.x").is_err());
    }
}
