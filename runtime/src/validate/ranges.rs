//! Finds the indices that two members of a list both claim.

/// A range of indices, with the node that claims it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct IndexRange {
    pub low: u64,
    pub high: u64,
    pub node: usize,
}

/// Two nodes that claim one index.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Overlap {
    pub later: usize,
    pub earlier: usize,
    pub index: u64,
}

/// The overlaps among sorted ranges, with at most one for each later node.
pub fn overlaps(ranges: &[IndexRange]) -> Vec<Overlap> {
    let mut found: Vec<Overlap> = Vec::new();
    let Some((mut furthest, rest)) = ranges.split_first() else {
        return found;
    };
    for range in rest {
        if range.low <= furthest.high && range.node != furthest.node {
            found.push(Overlap {
                later: range.node.max(furthest.node),
                earlier: range.node.min(furthest.node),
                index: range.low,
            });
        }
        if (range.high, range.node) > (furthest.high, furthest.node) {
            furthest = range;
        }
    }
    found.sort_unstable();
    found.dedup_by_key(|overlap| overlap.later);
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn among(ranges: &[(u64, u64, usize)]) -> Vec<Overlap> {
        overlaps(
            &ranges
                .iter()
                .map(|&(low, high, node)| IndexRange { low, high, node })
                .collect::<Vec<_>>(),
        )
    }

    #[test]
    fn a_long_range_meets_all_that_it_covers() {
        let expected = [
            Overlap {
                later: 2,
                earlier: 1,
                index: 3,
            },
            Overlap {
                later: 3,
                earlier: 1,
                index: 9,
            },
        ];
        assert_eq!(
            among(&[(1, 9, 1), (3, 4, 2), (6, 6, 2), (9, 12, 3)]),
            expected
        );
    }

    #[test]
    fn neighbours_and_a_nodes_own_ranges_do_not_overlap() {
        assert_eq!(among(&[(1, 2, 1), (2, 3, 1), (4, 4, 2)]), []);
    }
}
