//! A set of integers that lie close together, such as the sequence numbers of a document.

use foldhash::HashMap;

/// A bit for each of [`PAGE_BITS`] consecutive numbers.
type Page = [u8; 32];
const PAGE_BITS: u64 = 8 * size_of::<Page>() as u64;

#[derive(Default)]
pub struct NumberSet {
    pages: Vec<Page>,
    /// The index in `pages` of each page that has a member, by the number of that page.
    indices: HashMap<u64, usize>,
    /// The latest entry of `indices` that was needed. The next member is mostly on the same page.
    latest: Option<(u64, usize)>,
}

/// Returns the index of the byte, and the bit in it, that a number has in its page.
fn place_in_page(number: u64) -> (usize, u8) {
    ((number % PAGE_BITS / 8) as usize, 1 << (number % 8))
}

impl NumberSet {
    /// Adds a number. Returns false if it was a member already.
    #[inline]
    pub fn insert(&mut self, number: u64) -> bool {
        let index = match self.latest {
            Some((page, index)) if page == number / PAGE_BITS => index,
            _ => self.turn_to(number / PAGE_BITS),
        };
        let (byte, bit) = place_in_page(number);
        let is_new = self.pages[index][byte] & bit == 0;
        self.pages[index][byte] |= bit;
        is_new
    }

    /// Makes a page the latest one, and returns its index.
    fn turn_to(&mut self, page: u64) -> usize {
        let index = *self.indices.entry(page).or_insert(self.pages.len());
        if index == self.pages.len() {
            self.pages.push(Page::default());
        }
        self.latest = Some((page, index));
        index
    }

    /// Counts the members that are greater than `limit`.
    pub fn count_above(&self, limit: u64) -> u64 {
        let mut count: u64 = 0;
        for (page, index) in &self.indices {
            for number in (0..PAGE_BITS).map(|offset| page * PAGE_BITS + offset) {
                let (byte, bit) = place_in_page(number);
                count += u64::from(number > limit && self.pages[*index][byte] & bit != 0);
            }
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_number_is_new_once_whatever_page_it_is_on() {
        let numbers = [7, 8, 7 + PAGE_BITS, 0, u64::MAX, PAGE_BITS - 1, PAGE_BITS];
        let mut set = NumberSet::default();
        assert_eq!(numbers.map(|number| set.insert(number)), [true; 7]);
        assert_eq!(numbers.map(|number| set.insert(number)), [false; 7]);
        assert_eq!(
            [0, 8, PAGE_BITS, u64::MAX].map(|limit| set.count_above(limit)),
            [6, 4, 2, 0]
        );
    }
}
