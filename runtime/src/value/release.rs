//! Releases of the standard, and sets of them.

use std::fmt;
use std::str::FromStr;

use super::error::ParseError;
use super::release_set::ReleaseSet;

/// A release of the standard, such as 2.7.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Release {
    /// The number before the dot.
    pub major: u16,
    /// The number after the dot.
    pub minor: u16,
}

impl Release {
    const LAST: Self = Self::new(u16::MAX, u16::MAX);

    /// The release `major.minor`.
    pub const fn new(major: u16, minor: u16) -> Self {
        Self { major, minor }
    }

    /// As `<`, which a constant cannot use.
    const fn is_before(self, other: Self) -> bool {
        self.major < other.major || (self.major == other.major && self.minor < other.minor)
    }

    /// The release that a version such as `2.0` or `2.0.1` belongs to.
    pub(crate) fn parse_version(text: &str) -> Option<Self> {
        let end = text
            .match_indices('.')
            .nth(1)
            .map_or(text.len(), |(index, _)| index);
        let (release, revision) = text.split_at(end);
        let is_number = |part: &str| part.parse::<u32>().is_ok();
        if !revision.split('.').skip(1).all(is_number) {
            return None;
        }
        release.parse().ok()
    }
}

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}.{}", self.major, self.minor))
    }
}

impl FromStr for Release {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let number = |part: &str| {
            if part.starts_with('+') {
                None
            } else {
                part.parse().ok()
            }
        };
        text.split_once('.')
            .and_then(|(major, minor)| Some(Self::new(number(major)?, number(minor)?)))
            .ok_or_else(|| ParseError::new(text, "a release such as 2.7"))
    }
}

crate::serde_as_text!(Release);

/// A set of the releases that a generated crate knows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Releases {
    pub(crate) set: ReleaseSet,
    known: &'static [Release],
}

impl Releases {
    /// The empty set.
    pub const NONE: Self = Self {
        set: ReleaseSet::NONE,
        known: &[],
    };

    /// All of the `known` releases, which are sorted. For generated code.
    #[doc(hidden)]
    pub const fn all(known: &'static [Release]) -> Self {
        Self {
            set: ReleaseSet::ALL,
            known,
        }
        .within(Release::new(0, 0), Release::LAST)
    }

    /// The set without the releases before `major.minor`. For generated code.
    #[doc(hidden)]
    pub const fn since(self, major: u16, minor: u16) -> Self {
        self.within(Release::new(major, minor), Release::LAST)
    }

    /// The set without the releases after `major.minor`. For generated code.
    #[doc(hidden)]
    pub const fn until(self, major: u16, minor: u16) -> Self {
        self.within(Release::new(0, 0), Release::new(major, minor))
    }

    /// The union of two sets. For generated code.
    #[doc(hidden)]
    pub const fn and(self, other: Self) -> Self {
        self.with_set(self.set.with(other.set))
    }

    const fn within(self, first: Release, last: Release) -> Self {
        let mut kept = ReleaseSet::NONE;
        let mut index = 0;
        while index < self.known.len() {
            let release = self.known[index];
            if self.set.meets(ReleaseSet::at(index))
                && !release.is_before(first)
                && !last.is_before(release)
            {
                kept = kept.with(ReleaseSet::at(index));
            }
            index += 1;
        }
        self.with_set(kept)
    }

    /// Whether `release` is in the set.
    #[inline]
    pub fn contains(self, release: Release) -> bool {
        let index = self.known.iter().rposition(|known| *known == release);
        index.is_some_and(|index| self.set.meets(ReleaseSet::at(index)))
    }

    /// Whether the set has no release.
    pub fn is_empty(self) -> bool {
        self.set.is_empty()
    }

    /// The releases, oldest first.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Release> {
        self.indices().map(move |index| self.known[index])
    }

    fn indices(self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.known.len()).filter(move |index| self.set.meets(ReleaseSet::at(*index)))
    }

    pub(crate) const fn with_set(self, set: ReleaseSet) -> Self {
        Self { set, ..self }
    }
}

/// Writes consecutive releases as ranges, as in `1.2, 1.4 to 1.6`.
impl fmt::Display for Releases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indices: Vec<usize> = self.indices().collect();
        let runs: Vec<String> = indices
            .chunk_by(|a, b| a + 1 == *b)
            .map(|run| match run {
                [first, .., last] => format!("{} to {}", self.known[*first], self.known[*last]),
                _ => self.known[run[0]].to_string(),
            })
            .collect();
        if runs.is_empty() {
            f.pad("none")
        } else {
            f.pad(&runs.join(", "))
        }
    }
}

impl fmt::Debug for Releases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Releases({self})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Releases = Releases::all(&[
        Release::new(1, 2),
        Release::new(1, 10),
        Release::new(2, 0),
        Release::new(2, 1),
    ]);

    #[test]
    fn sets_are_built_from_the_names_of_their_ends() {
        assert_eq!(ALL.since(1, 10).until(2, 0).to_string(), "1.10 to 2.0");
        assert_eq!(
            ALL.until(1, 2).and(ALL.since(2, 0)).to_string(),
            "1.2, 2.0 to 2.1"
        );
        assert_eq!(ALL.since(1, 2), ALL);
        assert!(ALL.since(2, 2).is_empty());
    }

    #[test]
    fn a_version_may_have_more_parts_than_a_release() {
        assert_eq!(Release::parse_version("2.0.1.7"), Some(Release::new(2, 0)));
        for text in ["2", "2.x", "2.0.beta", "+2.0", "2.0."] {
            assert_eq!(Release::parse_version(text), None, "{text}");
        }
    }
}
