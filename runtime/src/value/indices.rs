//! Sets of edge numbers, such as `1-4,6`.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::error::ParseError;

/// A non-empty set of indices, held as the ranges that were written. No range is ever expanded.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Indices {
    // The first range. Most sets have only one, which then needs no allocation.
    first: (u64, u64),
    rest: Box<[(u64, u64)]>,
}

impl Indices {
    /// The ranges, in their written order.
    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<u64>> {
        std::iter::once(&self.first)
            .chain(&self.rest)
            .map(|(low, high)| *low..=*high)
    }

    /// Whether `index` is in the set.
    pub fn contains(&self, index: u64) -> bool {
        self.ranges().any(|range| range.contains(&index))
    }

    /// How many different indices there are, up to `u64::MAX`.
    pub fn count(&self) -> u64 {
        let mut ranges: Vec<(u64, u64)> = self.ranges().map(RangeInclusive::into_inner).collect();
        ranges.sort_unstable();
        union_size(ranges.into_iter())
    }
}

/// The number of indices in ranges that come sorted by their start.
pub(crate) fn union_size(sorted: impl Iterator<Item = (u64, u64)>) -> u64 {
    let mut size = 0_u128;
    let mut next = 0_u128;
    for (low, high) in sorted {
        let end = u128::from(high) + 1;
        size += end.saturating_sub(next.max(low.into()));
        next = next.max(end);
    }
    u64::try_from(size).unwrap_or(u64::MAX)
}

/// Each range of `text`, with `None` in the place of a faulty one.
pub(crate) fn parse_ranges(text: &str) -> impl Iterator<Item = Option<(u64, u64)>> {
    fn number(digits: &[u8]) -> Option<u64> {
        let append = |sum: u64, byte: &u8| {
            sum.checked_mul(10)?
                .checked_add(char::from(*byte).to_digit(10)?.into())
        };
        if digits.is_empty() {
            return None;
        }
        digits.iter().try_fold(0, append)
    }
    text.as_bytes().split(|byte| *byte == b',').map(|part| {
        match part.iter().position(|byte| *byte == b'-') {
            Some(dash) => Some((number(&part[..dash])?, number(&part[dash + 1..])?))
                .filter(|(low, high)| low <= high),
            None => number(part).map(|index| (index, index)),
        }
    })
}

impl From<u64> for Indices {
    fn from(index: u64) -> Self {
        Self {
            first: (index, index),
            rest: Box::default(),
        }
    }
}

impl FromStr for Indices {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut ranges = parse_ranges(text);
        let parsed = ranges.next().flatten().and_then(|first| {
            Some(Self {
                first,
                rest: ranges.collect::<Option<_>>()?,
            })
        });
        parsed.ok_or_else(|| ParseError::new(text, "a list of indices such as 1-4,6"))
    }
}

impl fmt::Display for Indices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, (low, high)) in self.ranges().map(RangeInclusive::into_inner).enumerate() {
            let comma = if position == 0 { "" } else { "," };
            if low == high {
                write!(f, "{comma}{low}")?
            } else {
                write!(f, "{comma}{low}-{high}")?
            }
        }
        Ok(())
    }
}

crate::serde_as_text!(Indices);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlapping_and_huge_ranges_are_counted_without_expansion() {
        let count = |text: &str| text.parse::<Indices>().unwrap().count();
        assert_eq!(count("6-10,1-7,22"), 11);
        assert_eq!(count("1-4000000000"), 4_000_000_000);
        assert_eq!(count("0-18446744073709551615"), u64::MAX);
    }

    #[test]
    fn faulty_lists_are_refused() {
        for text in [
            "",
            "1,",
            "1, 2",
            "4-2",
            "1-2-3",
            "+1",
            "1.5",
            "-1",
            "99999999999999999999",
        ] {
            assert!(text.parse::<Indices>().is_err(), "{text}");
        }
    }
}
