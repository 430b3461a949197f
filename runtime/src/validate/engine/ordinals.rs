//! Numbers the items of a list by their names, for paths such as `Samples/Load[3]`.

use foldhash::HashMap;

use crate::value::name_index::is_same_name;

/// How many items of each name a list has had. Items of one name mostly come in a row, so the latest name is kept
/// outside the map.
#[derive(Default)]
pub struct Ordinals {
    latest_name: Vec<u8>,
    latest_count: u64,
    earlier: HashMap<Vec<u8>, u64>,
}

impl Ordinals {
    /// Counts an item, and returns its number among the items of its name.
    #[inline]
    pub fn count_another(&mut self, name: &[u8]) -> u64 {
        if !is_same_name(name, &self.latest_name) {
            self.switch_to(name);
        }
        self.latest_count += 1;
        self.latest_count
    }

    fn switch_to(&mut self, name: &[u8]) {
        match self.earlier.get_mut(&self.latest_name) {
            Some(count) => *count = self.latest_count,
            None => {
                self.earlier
                    .insert(self.latest_name.clone(), self.latest_count);
            }
        }
        self.latest_count = self.count_of(name);
        name.clone_into(&mut self.latest_name);
    }

    pub fn count_of(&self, name: &[u8]) -> u64 {
        if name == self.latest_name {
            self.latest_count
        } else {
            self.earlier.get(name).copied().unwrap_or(0)
        }
    }

    pub fn clear(&mut self) {
        self.latest_count = 0;
        self.earlier.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_is_counted_on_its_own_until_the_list_ends() {
        let mut ordinals = Ordinals::default();
        let numbers =
            [b"a", b"a", b"b", b"a", b"c", b"b", b"a"].map(|name| ordinals.count_another(name));
        assert_eq!(numbers, [1, 2, 1, 3, 1, 2, 4]);
        assert_eq!(
            [b"a", b"b", b"d"].map(|name| ordinals.count_of(name)),
            [4, 2, 0]
        );
        ordinals.clear();
        assert_eq!(
            [b"a", b"b"].map(|name| ordinals.count_another(name)),
            [1, 1]
        );
    }
}
