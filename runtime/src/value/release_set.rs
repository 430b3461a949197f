//! Sets of releases, small enough to be asked about for every element.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// A set of releases, by their indices in a list that is kept elsewhere and has the oldest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct ReleaseSet(u64);

impl ReleaseSet {
    /// The most releases that a list may have.
    pub const CAPACITY: usize = u64::BITS as usize;
    /// No release.
    pub const NONE: Self = Self(0);
    /// Every release, however long the list is.
    pub const ALL: Self = Self(u64::MAX);

    /// Only the release at `index`.
    pub const fn at(index: usize) -> Self {
        Self(1 << index)
    }

    /// The union of two sets. Unlike `|`, this can be used in a constant.
    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether the set has no release.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether the set has exactly one release.
    pub fn is_single(self) -> bool {
        self.0.is_power_of_two()
    }

    /// Whether some release is in both sets.
    #[inline]
    pub const fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether `other` has every release of this set.
    #[inline]
    pub fn is_within(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    /// The set of only the newest release.
    #[inline]
    pub fn newest(self) -> Self {
        self.0
            .checked_ilog2()
            .map_or(Self::NONE, |index| Self(1 << index))
    }

    /// The set of only the oldest release.
    pub fn oldest(self) -> Self {
        Self(self.0 & self.0.wrapping_neg())
    }

    /// The index of each release, oldest first.
    pub fn indices(self) -> impl DoubleEndedIterator<Item = usize> {
        let first = self.0.trailing_zeros() as usize;
        let end = Self::CAPACITY - self.0.leading_zeros() as usize;
        (first..end).filter(move |index| self.meets(Self::at(*index)))
    }

    /// Each release as a set of its own, oldest first.
    pub fn each(self) -> impl DoubleEndedIterator<Item = Self> {
        self.indices().map(Self::at)
    }
}

impl BitAnd for ReleaseSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for ReleaseSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.with(other)
    }
}

impl BitOrAssign for ReleaseSet {
    fn bitor_assign(&mut self, other: Self) {
        *self = self.with(other);
    }
}

impl Sub for ReleaseSet {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// The union of the sets.
impl FromIterator<Self> for ReleaseSet {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::NONE, Self::with)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(indices: &[usize]) -> ReleaseSet {
        indices.iter().copied().map(ReleaseSet::at).collect()
    }

    #[test]
    fn the_ends_are_found_across_gaps() {
        let gapped = set(&[2, 5, 63]);
        assert_eq!(gapped.oldest(), set(&[2]));
        assert_eq!(gapped.newest(), set(&[63]));
        assert_eq!(gapped.indices().collect::<Vec<_>>(), [2, 5, 63]);
        assert!(ReleaseSet::NONE.newest().is_empty());
        assert!(ReleaseSet::NONE.oldest().is_empty());
    }

    #[test]
    fn meeting_a_set_is_less_than_being_within_it() {
        assert!(set(&[1, 2]).meets(set(&[2, 3])));
        assert!(!set(&[1, 2]).is_within(set(&[2, 3])));
        assert!(set(&[2]).is_within(set(&[2, 3])));
        assert!(!set(&[1]).meets(set(&[2, 3])));
        assert_eq!(set(&[1, 2]) - set(&[2, 3]), set(&[1]));
    }
}
