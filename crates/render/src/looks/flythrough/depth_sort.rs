//! The painter's sort: far to near, and among equals in the order given.

use crate::math::radix;

/// A polygon in the sort.
#[derive(Clone, Copy, Default)]
pub(super) struct SortEntry {
    /// Rises as the distance falls.
    key: u32,
    pub object: u32,
    pub facet: u32,
}

#[derive(Default)]
pub(super) struct DepthSort {
    entries: Vec<SortEntry>,
    scratch: Vec<SortEntry>,
}

impl DepthSort {
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    pub fn entries(&self) -> &[SortEntry] {
        &self.entries
    }

    pub fn push(&mut self, distance: f32, object: u32, facet: u32) {
        self.entries.push(SortEntry { key: descending_key(distance), object, facet });
    }

    /// Sorts the entries from `first` on among themselves, and keeps them together at `distance`.
    pub fn group_from(&mut self, first: usize, distance: f32) {
        let group = &mut self.entries[first..];
        group.sort_unstable_by_key(|entry| (entry.key, entry.facet));
        for entry in group {
            entry.key = descending_key(distance);
        }
    }

    pub fn sort(&mut self) {
        radix::sort_by_key(&mut self.entries, &mut self.scratch, |entry| entry.key);
    }
}

/// An integer that rises as `distance` falls. A float's bits rise with its magnitude, so a positive one's are inverted.
fn descending_key(distance: f32) -> u32 {
    let magnitude_bits = u32::MAX >> 1;
    if distance.is_sign_negative() { distance.to_bits() } else { distance.to_bits() ^ magnitude_bits }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn far_comes_first_and_a_group_stays_together() {
        let mut sort = DepthSort::default();
        for (facet, distance) in (0..).zip([2.0, -1.0, f32::INFINITY, 2.0, -3.0, 0.5, 9.0]) {
            sort.push(distance, 0, facet);
        }
        sort.group_from(5, 1.0);
        sort.sort();
        assert_eq!(sort.entries().iter().map(|entry| entry.facet).collect::<Vec<_>>(), [2, 0, 3, 6, 5, 1, 4]);
    }
}
