//! Finds one of the model's names, mostly without comparing texts.

/// The first and the last eight bytes of a name. Together with its length, they identify a name of
/// up to sixteen bytes.
#[derive(Clone, Copy, PartialEq, Default)]
struct Ends(u64, u64);

impl Ends {
    const COVER: usize = 16;

    #[inline(always)]
    fn of(name: &[u8]) -> Self {
        if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
            Self(u64::from_le_bytes(*first), u64::from_le_bytes(*last))
        } else if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
            Self(
                u32::from_le_bytes(*first).into(),
                u32::from_le_bytes(*last).into(),
            )
        } else {
            let short = name.iter().fold(0, |all, byte| all << 8 | u64::from(*byte));
            Self(short, 0)
        }
    }

    /// A cheap hash. It need not be strong, since only the model's own names are ever inserted.
    #[inline(always)]
    fn hash(self) -> usize {
        let mixed = self.0 ^ self.1.rotate_left(29);
        (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as usize
    }
}

/// Whether two names are equal. For short names this is faster than `==`, which calls `memcmp`.
#[inline(always)]
pub fn is_same_name(a: &[u8], b: &[u8]) -> bool {
    match a.len() {
        length if length != b.len() => false,
        17..=32 => {
            a.first_chunk::<16>() == b.first_chunk() && a.last_chunk::<16>() == b.last_chunk()
        }
        8..=16 => a.first_chunk::<8>() == b.first_chunk() && a.last_chunk::<8>() == b.last_chunk(),
        4..8 => a.first_chunk::<4>() == b.first_chunk() && a.last_chunk::<4>() == b.last_chunk(),
        _ => a == b,
    }
}

#[derive(Clone, Copy)]
struct Bucket {
    ends: Ends,
    name: &'static [u8],
    position: usize,
}

const VACANT: usize = usize::MAX;

/// A hash table from names to their indices in a list. It uses open addressing, and is at most half
/// full.
pub struct NameIndex(Box<[Bucket]>);

impl NameIndex {
    /// Builds the table from pairs of a name and an index. A name or an index may come several
    /// times.
    pub fn new(names: &[(&'static str, usize)]) -> Self {
        let vacant = Bucket {
            ends: Ends::default(),
            name: &[],
            position: VACANT,
        };
        let mut buckets = vec![vacant; (names.len() * 2).next_power_of_two()];
        for &(name, position) in names {
            let name = name.as_bytes();
            let ends = Ends::of(name);
            let mut next = ends.hash() % buckets.len();
            while buckets[next].position != VACANT {
                next = (next + 1) % buckets.len();
            }
            buckets[next] = Bucket {
                ends,
                name,
                position,
            };
        }
        Self(buckets.into())
    }

    /// The first index of `name`.
    #[inline(always)]
    pub fn get(&self, name: &[u8]) -> Option<usize> {
        self.find(name, Some)
    }

    /// The first result of `accept` that is `Some`, over the indices of `name`.
    #[inline(always)]
    pub(crate) fn find<T>(&self, name: &[u8], accept: impl Fn(usize) -> Option<T>) -> Option<T> {
        let ends = Ends::of(name);
        let mut next = ends.hash();
        loop {
            let bucket = self.0.get(next & (self.0.len() - 1))?;
            if bucket.position == VACANT {
                return None;
            }
            if bucket.ends == ends
                && bucket.name.len() == name.len()
                && (name.len() <= Ends::COVER || bucket.name == name)
                && let Some(accepted) = accept(bucket.position)
            {
                return Some(accepted);
            }
            next += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_told_from_one_that_differs_in_any_byte_or_in_length() {
        const LONGEST: &str = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa";
        let names: Vec<_> = (0..LONGEST.len()).map(|n| (&LONGEST[..n], n)).collect();
        let index = NameIndex::new(&names);
        for (name, position) in names {
            assert_eq!(index.get(name.as_bytes()), Some(position));
            assert!(is_same_name(name.as_bytes(), name.as_bytes()));
            assert!(!is_same_name(name.as_bytes(), LONGEST.as_bytes()));
            for changed in 0..name.len() {
                let mut other = name.as_bytes().to_vec();
                other[changed] = b'b';
                assert_eq!(index.get(&other), None);
                assert!(!is_same_name(&other, name.as_bytes()));
            }
        }
        assert_eq!(index.get(LONGEST.as_bytes()), None);
        assert_eq!(NameIndex::new(&[]).get(b""), None);
    }

    #[test]
    fn the_places_of_one_name_are_offered_in_order() {
        let index = NameIndex::new(&[("a", 7), ("b", 1), ("a", 2), ("a", 4)]);
        assert_eq!(index.get(b"a"), Some(7));
        assert_eq!(index.find(b"a", |n| (n < 5).then_some(n)), Some(2));
    }
}
