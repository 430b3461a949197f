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
    /// The release `major.minor`.
    pub const fn new(major: u16, minor: u16) -> Self {
        Self { major, minor }
    }

    /// The release that a version such as `2.0` or `2.0.1` belongs to.
    pub(crate) fn parse_version(text: &str) -> Option<Self> {
        let end = text.match_indices('.').nth(1).map_or(text.len(), |(index, _)| index);
        let (release, revision) = text.split_at(end);
        let is_number = |part: &str| part.parse::<u32>().is_ok();
        release.parse().ok().filter(|_| revision.split('.').skip(1).all(is_number))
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
        let number = |part: &str| part.parse().ok().filter(|_| !part.starts_with('+'));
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
    pub const NONE: Self = Self::from_bits(&[], 0);

    #[doc(hidden)]
    pub const fn from_bits(known: &'static [Release], bits: u64) -> Self {
        let mut set = ReleaseSet::NONE;
        let mut place = 0;
        while place < known.len() {
            if bits >> place & 1 == 1 {
                set = set.with(ReleaseSet::at(place));
            }
            place += 1;
        }
        Self { set, known }
    }

    /// Whether `release` is in the set.
    pub fn contains(self, release: Release) -> bool {
        self.iter().any(|member| member == release)
    }

    /// Whether the set has no release.
    pub fn is_empty(self) -> bool {
        self.set.is_empty()
    }

    /// The releases, oldest first.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Release> {
        self.places().map(move |place| self.known[place])
    }

    fn places(self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.known.len()).filter(move |place| self.set.meets(ReleaseSet::at(*place)))
    }

    pub(crate) fn with_set(self, set: ReleaseSet) -> Self {
        Self { set, ..self }
    }
}

/// Runs of neighbours, as in `1.2, 1.4 to 1.6`.
impl fmt::Display for Releases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indices: Vec<usize> = self.places().collect();
        let runs: Vec<String> = indices
            .chunk_by(|a, b| a + 1 == *b)
            .map(|run| match run {
                [first, .., last] => format!("{} to {}", self.known[*first], self.known[*last]),
                _ => self.known[run[0]].to_string(),
            })
            .collect();
        if runs.is_empty() { f.pad("none") } else { f.pad(&runs.join(", ")) }
    }
}

impl fmt::Debug for Releases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Releases({self})")
    }
}
